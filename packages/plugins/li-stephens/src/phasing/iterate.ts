import {
  counted,
  deriveSeed,
  evenSpans,
  Random,
  range,
  sharedArray,
  sum,
  type CommandContext,
  type GenotypeLikelihoods,
  type Phasing,
} from 'weft/plugin-kit';
import type { PhaseOptions } from '../options.ts';
import type { Reference } from '../panel/reference.ts';
import { statesForCalls, type Effort } from '../sample/draws.ts';
import { callsOf, gatherReference, phaseSamples, type CalledWindow } from './steps.ts';
import { callBits } from './twins.ts';

/** Of a cohort without a panel; the last few of them trust its rare alleles. Tuned on the development panels. */
const COHORT_ITERATIONS = 10;
const TRUSTING_ITERATIONS = 4;
/** A cohort smaller than this share of the panel adds little to it. */
const HELPING_SHARE = 0.1;
/** A panel that has the sites of fewer of the heterozygotes leaves too much unphased to start from. */
const LEAST_KNOWN = 0.5;
/** Below this, a cohort is warned that it tells little of its own phase. */
export const FEW_SAMPLES = 50;
const SAMPLES_PER_STEP = 16;

export const iterationsOf = ({ iterations }: PhaseOptions, samples: number, panelHaplotypes: number) =>
  panelHaplotypes === 0
    ? samples > 1
      ? iterations || COHORT_ITERATIONS
      : 0
    : (iterations ?? Number(samples > 1 && 2 * samples >= HELPING_SHARE * panelHaplotypes));

export const tooFew = (samples: number) =>
  `${counted(samples, 'sample')} tell little of each other's phase, and the confidences will be too high.`;

const inParts = (samples: readonly number[], most: number) =>
  evenSpans(samples.length, most).map(({ from, to }) => samples.slice(from, to));

type Context = CommandContext<PhaseOptions, GenotypeLikelihoods>;

/** The window's panels, unless it has none or they lack most of what is to be phased. */
async function usablePanel(
  window: CalledWindow,
  { options, run, warn }: Context,
): Promise<Reference | undefined> {
  if ((window.compactPanels ?? window.panels).length === 0) return undefined;
  const reference = await run(gatherReference, { options, hasPanel: true });
  const [calls, { contig, positions }, samples] = [callsOf(window), window.sites, window.samples.length];
  const counts = [0, 0];
  for (let cell = 0; cell < calls.length; cell++)
    if (calls[cell] === 1)
      counts[Number(reference.altCounts[reference.firstBit + (cell % positions.length)] >= 0)]++;
  if (counts[1] >= LEAST_KNOWN * sum(counts)) return reference;
  const remedy =
    samples === 1
      ? 'they stay unphased.'
      : `the samples are phased against each other.${samples < FEW_SAMPLES ? ` ${tooFew(samples)}` : ''}`;
  warn(
    `On all or part of ${contig}, the panel lacks the sites of most heterozygotes. There it is not used, and ${remedy}`,
  );
  return undefined;
}

/** Phases a window against its panels, which is iteration 0, and then the samples against each other. */
export async function phaseWindow(window: CalledWindow, context: Context): Promise<Phasing> {
  const { options, seed, run, progress } = context;
  const [calls, sites, samples] = [callsOf(window), window.sites.positions.length, window.samples.length];
  const phasing = {
    altFirst: sharedArray(Uint8Array, calls.length),
    confidence: sharedArray(Float32Array, calls.length).fill(NaN),
  };
  const panel = await usablePanel(window, context);
  const last = iterationsOf(options, samples, panel?.haplotypeCount ?? 0);
  const random = new Random(seed);
  if (!panel) for (let i = 0; i < calls.length; i++) phasing.altFirst[i] = random.below(2);
  const firstBit = panel?.firstBit ?? 0;
  const cohortBits = last > 0 ? callBits(calls, sites, firstBit) : undefined;
  const unphased =
    panel &&
    Uint8Array.from(window.sites.positions, (_, site) => Number(panel.altCounts[firstBit + site] < 0));

  const iterations = range(panel ? 0 : 1, last + 1);
  for (const [done, iteration] of iterations.entries()) {
    const rounds = iteration === last ? options.rounds : 1;
    const effort: Effort = {
      method: 'gibbs',
      searches: 1,
      rounds,
      roundsPerChoice: 2,
      ages: options.ages,
      wantsPhase: true,
    };
    const trustsRare = !!panel || iteration > last - TRUSTING_ITERATIONS;
    const request = {
      hasPanel: !!panel,
      trustsRare,
      phasing,
      seed: deriveSeed(seed, iteration),
      ...(iteration > 0 && { cohortBits }),
    };
    const phaseAll = (reference: Reference, turn: readonly number[]) =>
      Promise.all(
        inParts(turn, SAMPLES_PER_STEP).map((part) =>
          run(phaseSamples, {
            ...request,
            reference,
            effort: { ...effort, states: statesForCalls(reference, options.states) },
            samples: part,
          }),
        ),
      );
    if (panel && iteration === 0) await phaseAll(panel, range(0, samples));
    else {
      // The rate of a cohort alone falls as its phase improves, so it is learnt again in each iteration.
      let switchRate = panel?.switchRate;
      // Two samples that copy each other would only exchange their phases if both moved at once, so half wait for the others.
      for (const turn of inParts(random.shuffled(range(0, samples)), Math.ceil(samples / 2))) {
        const cohort = { altFirst: phasing.altFirst, unphased };
        const reference = await run(gatherReference, { options, hasPanel: !!panel, cohort, switchRate });
        ({ switchRate } = reference);
        await phaseAll(reference, turn);
      }
    }
    progress((done + 1) / iterations.length);
  }
  return phasing;
}
