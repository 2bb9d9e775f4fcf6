import {
  counted,
  defineCommand,
  UsageError,
  type CommandSummary,
  type Phasing,
  type Span,
} from 'weft/plugin-kit';
import { PHASE_OPTIONS } from '../options.ts';
import { estimateCost, windowSize } from '../size.ts';
import { FEW_SAMPLES, iterationsOf, phaseWindow, tooFew } from './iterate.ts';
import { callsOf, gatherReference, phaseSamples, type CalledWindow } from './steps.ts';

/** The genotypes that a window holds. */
const MOST_GENOTYPES = 20e6;
const SURE = 0.95;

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
      if (calls[at] !== 1 || Number.isNaN(confidence[at])) continue;
      tally.pairs++;
      tally.switches += 1 - confidence[at];
      tally.unsure += Number(confidence[at] < SURE);
    }
  }
  return tally;
}

const percent = (share: number) => `${(100 * share).toFixed(share < 0.001 ? 3 : 1)}%`;

function summaryOf({ pairs, switches, unsure }: Tally): CommandSummary {
  if (pairs === 0) return { lines: ['No pair of heterozygotes was phased.'] };
  return {
    lines: [
      `Phased ${counted(pairs, 'pair')} of neighbouring heterozygotes; ${percent(unsure / pairs)} have a confidence under ${SURE}.`,
      `The confidences expect ${percent(switches / pairs)} of them to be switched. That is the model's own claim: real rates are up to twice as high.`,
    ],
  };
}

export const phase = defineCommand({
  name: 'phase',
  summary: 'Phase called genotypes, against a panel or against each other',
  options: PHASE_OPTIONS,
  needs: { evidence: 'likelihoods', panel: 'optional', compactPanels: true, map: 'optional' },
  output: 'genotypes',
  phases: true,
  steps: { gatherReference, phaseSamples },
  defaults(_, { panelNames, samples }, warn) {
    if (panelNames.length === 0 && samples.length > 1 && samples.length < FEW_SAMPLES)
      warn(`${tooFew(samples.length)} Give a --panel.`);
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
  async analyse(window, context) {
    const phasing = await phaseWindow(window, context);
    return { phasing, tally: tallyOf(window, phasing, context.core) };
  },
  merge: (total, next) => ({
    pairs: total.pairs + next.pairs,
    switches: total.switches + next.switches,
    unsure: total.unsure + next.unsure,
  }),
  summarise: (tallies) => summaryOf(tallies.at(0) ?? { pairs: 0, switches: 0, unsure: 0 }),
});
