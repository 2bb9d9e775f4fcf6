import {
  counted,
  defineCommand,
  deriveSeed,
  evenSpans,
  Random,
  range,
  sharedArray,
  sum,
  UsageError,
  type CommandContext,
  type CommandSummary,
  type GenotypeLikelihoods,
  type OptionSchema,
  type OptionsOf,
  type Phasing,
  type Span,
} from 'weft/plugin-kit';
import { COPYING_OPTIONS } from '../options.ts';
import type { Effort } from '../sample/draws.ts';
import { estimateCost, windowSize } from '../size.ts';
import { callsOf, gatherReference, phaseSamples, type CalledWindow } from './steps.ts';

const OPTIONS = {
  rounds: {
    type: 'integer',
    min: 1,
    max: 1000,
    default: 6,
    summary: 'the pairs of chains that are averaged in the last iteration',
  },
  iterations: {
    type: 'integer',
    min: 0,
    max: 100,
    summary:
      'how often the samples are phased against each other: 10 without a panel; with one, 1 if they are a tenth as many, and else 0',
  },
  ...COPYING_OPTIONS,
} as const satisfies OptionSchema;

type Options = OptionsOf<typeof OPTIONS>;

/** Of a cohort without a panel; the last few of them trust its rare alleles. Tuned on the development panels. */
const COHORT_ITERATIONS = 10;
const TRUSTING_ITERATIONS = 4;
/** A cohort smaller than this share of the panel adds little to it. */
const HELPING_SHARE = 0.1;
/** Below this, a cohort is warned that it tells little of its own phase. */
const FEW_SAMPLES = 50;
const SAMPLES_PER_STEP = 16;
/** The genotypes that a window holds. */
const MOST_GENOTYPES = 20e6;
const SURE = 0.95;

const iterationsOf = ({ iterations }: Options, samples: number, panelHaplotypes: number) =>
  iterations ??
  (panelHaplotypes === 0
    ? COHORT_ITERATIONS
    : Number(samples > 1 && 2 * samples >= HELPING_SHARE * panelHaplotypes));

const inParts = (samples: readonly number[], most: number) =>
  evenSpans(samples.length, most).map(({ from, to }) => samples.slice(from, to));

interface Tally {
  /** The heterozygotes that follow another of their sample. */
  pairs: number;
  switches: number;
  unsure: number;
}

function tallyOf(window: CalledWindow, { confidence }: Phasing, core: Span): Tally {
  const [calls, sites] = [callsOf(window), window.sites.positions.length];
  const tally = { pairs: 0, switches: 0, unsure: 0 };
  for (let row = 0; row < calls.length; row += sites) {
    const first = row + calls.subarray(row, row + sites).indexOf(1);
    for (let at = Math.max(first + 1, row + core.from); at < row + core.to; at++) {
      if (calls[at] !== 1) continue;
      tally.pairs++;
      tally.switches += 1 - confidence[at];
      tally.unsure += Number(confidence[at] < SURE);
    }
  }
  return tally;
}

async function analyse(
  window: CalledWindow,
  { options, seed, run, progress, core }: CommandContext<Options, GenotypeLikelihoods>,
) {
  const { length } = callsOf(window);
  const phasing = {
    altFirst: sharedArray(Uint8Array, length),
    confidence: sharedArray(Float32Array, length),
  };
  const panelHaplotypes = sum(
    (window.compactPanels ?? window.panels).map(({ haplotypeSamples }) => haplotypeSamples.length),
  );
  const last = iterationsOf(options, window.samples.length, panelHaplotypes);
  const random = new Random(seed);
  if (panelHaplotypes === 0) for (let i = 0; i < length; i++) phasing.altFirst[i] = random.below(2);

  // Iteration 0 is against the panel alone.
  const iterations = range(Number(panelHaplotypes === 0), last + 1);
  for (const [done, iteration] of iterations.entries()) {
    const hasCohort = iteration > 0;
    const rounds = iteration === last ? options.rounds : 1;
    const effort: Effort = {
      method: 'gibbs',
      searches: 1,
      rounds,
      roundsPerChoice: 2,
      ages: options.ages,
      wantsPhase: true,
    };
    const trustsRare = panelHaplotypes > 0 || iteration > last - TRUSTING_ITERATIONS;
    const request = { hasCohort, trustsRare, effort, phasing, seed: deriveSeed(seed, iteration) };
    let switchRate: number | undefined;
    // Two samples that copy each other would only exchange their phases if both moved at once, so half wait for the others.
    const samples = random.shuffled(range(0, window.samples.length));
    for (const turn of hasCohort ? inParts(samples, Math.ceil(samples.length / 2)) : [samples]) {
      const reference = await run(gatherReference, {
        options,
        switchRate,
        altFirst: hasCohort ? phasing.altFirst : undefined,
      });
      ({ switchRate } = reference);
      await Promise.all(
        inParts(turn, SAMPLES_PER_STEP).map((part) =>
          run(phaseSamples, { ...request, reference, samples: part }),
        ),
      );
    }
    progress((done + 1) / iterations.length);
  }
  return { phasing, tally: tallyOf(window, phasing, core) };
}

const percent = (share: number) => `${(100 * share).toFixed(share < 0.001 ? 3 : 1)}%`;

function summaryOf({ pairs, switches, unsure }: Tally): CommandSummary {
  if (pairs === 0)
    return { lines: ['No sample has two heterozygotes on one contig, so there is no phase to find.'] };
  return {
    lines: [
      `Phased ${counted(pairs, 'pair')} of neighbouring heterozygotes; ${percent(unsure / pairs)} have a confidence under ${SURE}.`,
      `The confidences expect ${percent(switches / pairs)} of them to be switched. That is the model's own claim, and real rates are higher.`,
    ],
  };
}

export const phase = defineCommand({
  name: 'phase',
  summary: 'Phase called genotypes, against a panel or against each other',
  options: OPTIONS,
  needs: { evidence: 'likelihoods', panel: 'optional', compactPanels: true, map: 'optional' },
  output: 'genotypes',
  phases: true,
  steps: { gatherReference, phaseSamples },
  defaults(_, { panelNames, samples }, warn) {
    if (panelNames.length === 0 && samples.length > 1 && samples.length < FEW_SAMPLES)
      warn(
        `${counted(samples.length, 'sample')} tell little of each other's phase, and the confidences will be too high. Give a --panel.`,
      );
    return {};
  },
  check({ iterations }, { panelNames, samples }) {
    if (panelNames.length > 0) return;
    if (samples.length < 2)
      throw new UsageError('One sample cannot be phased against itself. Give a phased --panel.');
    if (iterations === 0) throw new UsageError('Without --panel, --iterations must be at least 1.');
  },
  windowSize: (_, shape) => windowSize(shape, MOST_GENOTYPES / shape.samples),
  cost(options, shape) {
    const { samples, sites, panelHaplotypes } = shape;
    const iterations = iterationsOf(options, samples, panelHaplotypes);
    const cost = estimateCost(
      options,
      shape,
      panelHaplotypes + (iterations > 0 ? 2 * samples : 0),
      2 * (iterations + options.rounds),
    );
    return { ...cost, windowBytes: cost.windowBytes + 7 * samples * sites };
  },
  analyse,
  merge: (total, next) => ({
    pairs: total.pairs + next.pairs,
    switches: total.switches + next.switches,
    unsure: total.unsure + next.unsure,
  }),
  summarise: (tallies) => summaryOf(tallies.at(0) ?? { pairs: 0, switches: 0, unsure: 0 }),
});
