import { clamp, range, type Context, type Evidence, type Window } from 'weft/plugin-kit';
import { placeEvidence, type BinFragments, type Binning } from '../bin-fragments.ts';
import type { Method } from '../chain.ts';

/** Runs a step on the engine's threads. */
export type Run = Context<unknown>['run'];

const SAMPLES_PER_BLOCK = 128;
const MOST_SAMPLES_PER_BLOCK = 1024;
/** Cross-fitting hides one block at a time, so few would hide too much; each of many costs memory. */
const [FEWEST_BLOCKS, MOST_BLOCKS] = [8, 32];

/**
 * A window of so few sites, as a RAD locus is, has no founders to lose or to swap. It does as well with one block, one
 * start and four founders, on simulated loci of three sites.
 */
export const isLocus = (sites: number) => sites <= 6;

/** How many blocks a cohort is cut into. It never depends on the threads, so neither does the order of any sum. */
export function blockCount(samples: number, sites: number): number {
  if (isLocus(sites)) return Math.ceil(samples / MOST_SAMPLES_PER_BLOCK);
  const wanted = clamp(Math.ceil(samples / SAMPLES_PER_BLOCK), FEWEST_BLOCKS, MOST_BLOCKS);
  return Math.min(samples, Math.max(wanted, Math.ceil(samples / MOST_SAMPLES_PER_BLOCK)));
}

/** A step. It is handed the evidence, which may be a panel's and not the window's. */
export function placeBlock(input: {
  evidence: Evidence;
  ploidy: Uint8Array;
  samples: number[];
  placement: Binning;
  method: Method;
}): BinFragments {
  return placeEvidence(input, input.samples, input.placement, input.method);
}

interface Placed extends Binning {
  readonly method: Method;
  readonly blocks: Promise<BinFragments[]>;
}

/** The starts of a fit share their evidence and their two grids, and so can share its blocks. */
const placed = new WeakMap<Evidence, Placed[]>();
const GRIDS_KEPT = 2;

const same = (a: Uint32Array, b: Uint32Array) =>
  a === b || (a.length === b.length && a.every((value, i) => value === b[i]));

/** The window's fragments in blocks. Each takes every n-th sample, as cohorts are often sorted by family or batch. */
export function placeBlocks(
  { evidence, ploidy }: Window,
  { binStarts, reach, skipped }: Binning,
  method: Method,
  run: Run,
): Promise<BinFragments[]> {
  const known = placed.get(evidence) ?? [];
  // Which sites are skipped, if any, depends on the evidence alone.
  const match = known.find(
    (other) =>
      other.method === method &&
      same(other.binStarts, binStarts) &&
      same(other.reach, reach) &&
      !other.skipped === !skipped,
  );
  if (match) return match.blocks;
  const count = blockCount(ploidy.length, reach.length);
  const placing = range(0, count).map((first) => {
    const samples = range(0, Math.ceil((ploidy.length - first) / count)).map((i) => first + i * count);
    return run(placeBlock, { evidence, ploidy, samples, method, placement: { binStarts, reach, skipped } });
  });
  const blocks = Promise.all(placing);
  placed.set(evidence, [...known, { binStarts, reach, skipped, method, blocks }].slice(-GRIDS_KEPT));
  return blocks;
}
