import type { Cells } from '@weft/formats/genotypes';
import { calledGenotype } from './cell-kinds.ts';

/** Where a field disagrees with the calls. */
export interface Contradiction {
  /** The sites at which most homozygous calls are of the other allele. */
  reversedSites: number;
  /** At the other sites: the cells that have both, and those whose call the field all but rules out. */
  cells: number;
  conflicts: number;
  /** The first of each, as `CONTIG:POSITION`. */
  firstReversed?: string;
  firstConflict?: string;
}

export type ComparedField = 'AD' | 'PL';

/** One stray call in a record of few samples is no reversal. */
const LEAST_REVERSED_CALLS = 2;
/** What a field says against a call, in phreds, before they conflict; a read is taken to be of quality 20. */
const CONFLICT = 30;
const [WRONG_READ, HALF_READ] = [20, 3];

const phreds = new Float64Array(3);

/** The field's phreds of the three genotypes; undefined if the cell lacks it. The next call reuses them. */
function phredsOf(cells: Cells, sample: number, field: ComparedField): Float64Array | undefined {
  if (field === 'PL') {
    for (let g = 0; g < 3; g++) phreds[g] = cells.likelihoods[3 * sample + g];
    return cells.hasLikelihoods[sample] ? phreds : undefined;
  }
  const ref = cells.depths[2 * sample];
  const alt = cells.depths[2 * sample + 1];
  phreds[0] = WRONG_READ * alt;
  phreds[1] = HALF_READ * (ref + alt);
  phreds[2] = WRONG_READ * ref;
  return ref + alt > 0 ? phreds : undefined;
}

/** Compares a field with the calls of a record, and tells whether it has REF and ALT in the other order. */
export function compareWithCalls(
  cells: Cells,
  field: ComparedField,
  tally: Contradiction,
  place: () => string,
): boolean {
  let [agreeing, opposed, compared, conflicts] = [0, 0, 0, 0];
  for (let sample = 0; sample < cells.ploidy.length; sample++) {
    const call = calledGenotype(cells, sample);
    const own = call < 0 || cells.ploidy[sample] > 2 ? undefined : phredsOf(cells, sample, field);
    if (!own) continue;
    compared++;
    if (own[call] - Math.min(own[0], own[1], own[2]) >= CONFLICT) conflicts++;
    if (own[call] < own[2 - call]) agreeing++;
    else if (own[call] > own[2 - call]) opposed++;
  }
  if (opposed >= LEAST_REVERSED_CALLS && opposed > 2 * agreeing) {
    tally.reversedSites++;
    tally.firstReversed ??= place();
    return true;
  }
  tally.cells += compared;
  tally.conflicts += conflicts;
  if (conflicts > 0) tally.firstConflict ??= place();
  return false;
}

/** Exchanges REF and ALT in one field of every cell. */
export function reverse(cells: Cells, field: ComparedField): void {
  const [values, width] = field === 'AD' ? [cells.depths, 2] : [cells.likelihoods, 3];
  for (let at = 0; at < values.length; at += width) values.subarray(at, at + width).reverse();
}
