import type { Cost, Shape, WindowSize } from 'weft/plugin-kit';
import { parseDesign } from './design/code.ts';
import { BLOCK_SITES } from './fit/learner.ts';
import { pairCount } from './hmm/markers.ts';
import type { MagicOptions } from './options.ts';

/** What one thread may hold of a window. */
const MOST_BYTES = 2 ** 29;
const LEAST_SITES = 2000;
/** A pedigree's families are not known here; most have no more haplotypes than this. */
const USUAL_HAPLOTYPES = 4;
const SECONDS_PER_GENOTYPE = 1e-7;
const SECONDS_PER_STATE = 4e-8;

/** The states of one offspring's chain. */
function statesOf({ design, founders, founderType }: MagicOptions): number {
  const parsed = design === undefined ? undefined : parseDesign(design, founders?.split(',').length);
  const count = parsed?.founderCount ?? founders?.split(',').length ?? USUAL_HAPLOTYPES;
  return pairCount(founderType === 'outbred' || parsed?.outbred ? 2 * count : count);
}

/** The likelihoods, the messages at the blocks' edges, and the markers. */
const bytesPerSite = (states: number, samples: number) =>
  samples * (12 + (4 * states) / BLOCK_SITES) + 8 * states;

/** Origins run for tens of centimorgans, so a contig is cut only when memory demands it. */
export function windowSizeOf(options: MagicOptions, { samples }: Shape): WindowSize {
  const most = Math.max(LEAST_SITES, MOST_BYTES / bytesPerSite(statesOf(options), samples));
  return { sites: Math.floor(0.7 * most), flank: Math.floor(0.15 * most) };
}

export function costOf(options: MagicOptions, { samples, sites, starts }: Shape & { starts: number }): Cost {
  const states = statesOf(options);
  return {
    windowBytes: starts * sites * (4 * states + 48),
    threadBytes: sites * bytesPerSite(states, samples) + 4 * (BLOCK_SITES + 5) * states * samples,
    cpuSeconds: starts * sites * samples * (SECONDS_PER_GENOTYPE + SECONDS_PER_STATE * states),
  };
}
