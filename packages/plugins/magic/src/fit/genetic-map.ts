import { clamp, sum, type Span, type Window } from 'weft/plugin-kit';

// These constants were tuned on the development crosses.
/** Where a fitted map starts, in cM per Mb. */
const USUAL_RATE = 1;
/** Few chromosomes are longer than this, in Morgans, whatever their size. */
const LONGEST_START = 3;
/** The most that a blank starts at. EM lengthens a step at once, but hardly shortens one whose ends seem unlinked. */
export const BLANK_START = 0.1;
/** A fitted rate rests on at least so many junctions, around its own step. */
const JUNCTIONS_POOLED = 15;
/** The junctions that a prior is worth: the last map for the whole, and the whole for each part. */
const PRIOR_JUNCTIONS = 1;
const MOST_CHANGE = 10;

/** The Morgans from each site to the next, by the user's map or else at `rate` cM per Mb. */
export function givenGaps({ sites, centimorgans }: Window, rate = USUAL_RATE): Float64Array {
  const places = centimorgans ?? Float64Array.from(sites.positions, (position) => (position * rate) / 1e6);
  return places.subarray(1).map((place, site) => Math.max(0, place - places[site]) / 100);
}

/** Where a fitted map starts, from gaps that follow the physical distances. */
export function startingGaps(physical: Float64Array, blanks: readonly Span[]): Float64Array {
  const gaps = physical.slice();
  const limit = (part: Float64Array, most: number) => {
    const factor = Math.min(1, most / sum(part));
    part.forEach((gap, i) => (part[i] = factor * gap));
  };
  for (const { from, to } of blanks) limit(gaps.subarray(from, to), BLANK_START);
  limit(gaps, LONGEST_START);
  return gaps;
}

/** The gaps with runs of close sites drawn together, so that no step is shorter than `least` Morgans. */
export function coarsen(gaps: Float64Array, least: number): Float64Array {
  let pending = 0;
  return gaps.map((gap) => {
    pending += gap;
    if (pending < least) return 0;
    const step = pending;
    pending = 0;
    return step;
  });
}

/** The junctions in each step: those that the map leads one to expect, and those that the data suggest. */
export interface JunctionCounts {
  readonly expected: Float64Array;
  readonly found: Float64Array;
}

/** The factor by which the data stretch a map. */
export function stretch(found: number, expected: number): number {
  return clamp((found + PRIOR_JUNCTIONS) / (expected + PRIOR_JUNCTIONS), 1 / MOST_CHANGE, MOST_CHANGE);
}

/**
 * One round of EM for the map. Each step's new rate against `first` is that of the nearest stretch with enough
 * junctions in it. A blank has one rate of its own, as it may be a centromere. `counts` belong to the steps that
 * `coarsen` made of `gaps`.
 */
export function refitGaps(
  first: Float64Array,
  gaps: Float64Array,
  counts: JunctionCounts,
  blanks: readonly Span[],
): Float64Array {
  const { expected, found } = counts;
  const steps: { from: number; to: number; found: number; first: number }[] = [];
  const blankOf = new Int32Array(gaps.length).fill(-1);
  blanks.forEach(({ from, to }, blank) => blankOf.fill(blank, from, to));
  const inBlanks = blanks.map(() => 0);
  let morgans = 0;
  for (let site = 0, from = 0; site < gaps.length; site++) {
    if (expected[site] === 0) continue;
    const length = sum(gaps.subarray(from, site + 1));
    const step = { from: steps.at(-1)?.to ?? 0, to: site + 1, found: 0, first: 0 };
    // A step may reach into a blank, and its junctions are then shared by length.
    for (; from <= site; from++) {
      const share = (found[site] * gaps[from]) / length;
      if (blankOf[from] >= 0) inBlanks[blankOf[from]] += share;
      else [step.found, step.first] = [step.found + share, step.first + first[from]];
    }
    if (step.first > 0) steps.push(step);
    morgans += length;
  }
  if (morgans === 0) return gaps;
  const perMorgan = sum(expected) / morgans;
  const overall = (stretch(sum(found), sum(expected)) * sum(gaps)) / sum(first);
  if (steps.length > 0) steps[steps.length - 1].to = gaps.length;
  const factorOf = (junctions: number, length: number) =>
    (junctions + PRIOR_JUNCTIONS) / (perMorgan * length + PRIOR_JUNCTIONS / overall);

  const result = gaps.slice();
  steps.forEach((step, centre) => {
    let [junctions, length] = [step.found, step.first];
    for (let reach = 1; junctions < JUNCTIONS_POOLED && reach < steps.length; reach++) {
      for (let other = centre - reach; other <= centre + reach; other += 2 * reach) {
        if (other < 0 || other >= steps.length) continue;
        junctions += steps[other].found;
        length += steps[other].first;
      }
    }
    const factor = factorOf(junctions, length);
    for (let site = step.from; site < step.to; site++) result[site] = factor * first[site];
  });
  blanks.forEach(({ from, to }, blank) => {
    const factor = factorOf(inBlanks[blank], sum(first.subarray(from, to)));
    for (let site = from; site < to; site++) result[site] = factor * first[site];
  });
  return result;
}
