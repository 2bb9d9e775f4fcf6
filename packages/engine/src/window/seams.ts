import { range, type Pedigree } from '@weft/core';
import { cheapestAssignment } from './cheapest-assignment.ts';

/** What one window believes of the sites around one of its joins. */
export interface Seam {
  readonly sites: number;
  /** The first site after the join. */
  readonly join: number;
  /** `[sample][site]`: the probability of a heterozygote, up to 127; negative if ALT is on the second haplotype. */
  readonly phase?: Int8Array;
  /** `[site][founder]`: the probability of ALT, if the founders have no names to go by. */
  readonly founderAlleles?: Float32Array;
}

/** How to rewrite a window's results so that they continue those before it. */
export interface Orientation {
  /** For each sample, 1 if its two haplotypes change places. */
  readonly flips?: Uint8Array;
  /** For each founder of the output, which of the window's it is. */
  readonly founderOrder?: readonly number[];
}

/** The orientation of the window on the right of a join, from that on the left. Give `pedigree` if phase is parental. */
export function carryAcross(
  before: Orientation,
  left: Seam,
  right: Seam,
  pedigree: Pedigree | undefined,
): Orientation {
  if (left.sites === 0) return {};
  return {
    flips: left.phase && right.phase && carryPhase(before.flips, left, left.phase, right.phase, pedigree),
    founderOrder:
      left.founderAlleles &&
      right.founderAlleles &&
      matchFounders(before.founderOrder, left.founderAlleles, right.founderAlleles, left.sites),
  };
}

function carryPhase(
  before: Uint8Array | undefined,
  { sites, join }: Seam,
  left: Int8Array,
  right: Int8Array,
  pedigree: Pedigree = [],
): Uint8Array {
  // Either window may have a switch error in the seam, so the heterozygotes nearest the join count most.
  const weights = Float64Array.from(range(0, sites), (site) => 1 / (10 + Math.abs(site + 0.5 - join)) ** 2);
  const flips = Uint8Array.from({ length: left.length / sites }, (_, sample) => {
    let agreement = 0;
    for (let site = 0, at = sample * sites; site < sites; site++, at++) {
      agreement += weights[site] * left[at] * right[at];
    }
    return (before?.[sample] ?? 0) ^ Number(agreement < 0);
  });
  // A child's haplotypes are ordered by parent in every window, and one wrong flip would undo that for good.
  for (const { sample, father, mother } of pedigree) {
    const anchored = father !== mother && [father, mother].some((at) => at >= 0 && pedigree[at].sample >= 0);
    if (sample >= 0 && anchored) flips[sample] = 0;
  }
  return flips;
}

function matchFounders(
  before: readonly number[] | undefined,
  left: Float32Array,
  right: Float32Array,
  sites: number,
): number[] | undefined {
  if (left.length !== right.length) return undefined;
  const count = left.length / sites;
  const distances = (before ?? range(0, count)).map((a) =>
    range(0, count).map((b) => {
      let distance = 0;
      for (let at = 0; at < left.length; at += count) distance += (left[at + a] - right[at + b]) ** 2 || 0;
      return distance;
    }),
  );
  return cheapestAssignment(distances);
}

/** A copy of `[row][founder]` values with the founders in `order`. */
export function reorderFounders(values: Float32Array, order: readonly number[] | undefined): Float32Array {
  if (!order) return values;
  const result = new Float32Array(values.length);
  for (let at = 0; at < values.length; at += order.length) {
    for (let k = 0; k < order.length; k++) result[at + k] = values[at + order[k]];
  }
  return result;
}
