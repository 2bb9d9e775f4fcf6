import { NO_CALL } from '@weft/core';
import { Cells } from '@weft/formats/genotypes';
import type { CallOptions, EvidenceField } from './options.ts';

/** Where a cell's evidence comes from. A call is `UNSUPPORTED` if the rest of its cell says that there are no data. */
export const [
  NOTHING,
  UNSUPPORTED,
  DEPTHS,
  LIKELIHOODS,
  PROBABILITIES,
  DOSAGE,
  CALL_AND_DEPTH,
  CALL_AND_QUALITY,
  CALL,
] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
export const KIND_COUNT = CALL + 1;

export const isEvidence = (kind: number) => kind > UNSUPPORTED;
export const isCall = (kind: number) => kind >= CALL_AND_DEPTH;

/** Cells that read all that can bear on the evidence. A fault is an error only in a field that is sure to be used. */
export function evidenceCells(samples: number, { field, asDiploid = false }: CallOptions): Cells {
  const skipped = field === 'GL' ? 'PL' : field === 'PL' ? 'GL' : undefined;
  const fields = (['AD', 'PL', 'GL', 'GP', 'DS', 'DP', 'GQ'] as const).filter((each) => each !== skipped);
  const cells = new Cells(samples, fields);
  cells.strictFields = field ? fields.filter((each) => each === field) : ['AD', 'PL', 'GL'];
  cells.asDiploid = asDiploid;
  return cells;
}

/** The ALT count that a cell calls, or `NO_CALL`. */
export function calledGenotype({ alleles }: Cells, sample: number): number {
  const first = alleles[2 * sample];
  const last = alleles[2 * sample + 1];
  return first < 0 || last < 0 ? NO_CALL : first + last;
}

const hasCall = ({ alleles }: Cells, sample: number) =>
  alleles[2 * sample] >= 0 || alleles[2 * sample + 1] >= 0;

/** Thirds that were rounded to two decimals differ by this much. */
const ROUNDING = 0.011;

const isFlat = (values: Float32Array, at: number) =>
  Math.abs(values[at] - values[at + 1]) < ROUNDING && Math.abs(values[at] - values[at + 2]) < ROUNDING;

/** Whether a cell says that it has no data. Its call, if it has one, is then only the caller's default. */
export function lacksData(cells: Cells, sample: number): boolean {
  if (cells.depths[2 * sample] + cells.depths[2 * sample + 1] > 0) return false;
  if (cells.lacksReads(sample)) return true;
  if (cells.hasLikelihoods[sample]) return isFlat(cells.likelihoods, 3 * sample);
  if (cells.probabilities[3 * sample] >= 0) return isFlat(cells.probabilities, 3 * sample);
  return cells.qualities[sample] === 0 && cells.totalDepths[sample] < 0;
}

/** What was found out about a whole file that bears on the choice. */
export interface KindRules {
  readonly field?: EvidenceField;
  /** Whether calls count although their cells show no data, as when another program made them. */
  readonly keepsUnsupported?: boolean;
  /** Whether GQ is on some other scale than the phred of a wrong call. */
  readonly ignoresQualities?: boolean;
}

/** The best evidence that a cell has. */
export function kindOf(cells: Cells, sample: number, rules: KindRules): number {
  const { field } = rules;
  if (cells.ploidy[sample] > 2 && !cells.asDiploid) return NOTHING;
  if (cells.depths[2 * sample] + cells.depths[2 * sample + 1] > 0 && (field ?? 'AD') === 'AD') return DEPTHS;
  if (lacksData(cells, sample))
    return !hasCall(cells, sample) ? NOTHING : rules.keepsUnsupported ? CALL : UNSUPPORTED;
  if (cells.hasLikelihoods[sample] && (!field || field === 'PL' || field === 'GL')) return LIKELIHOODS;
  if (cells.probabilities[3 * sample] >= 0 && (field ?? 'GP') === 'GP') return PROBABILITIES;
  if (cells.dosages[sample] >= 0 && (field ?? 'DS') === 'DS') return DOSAGE;
  if (!hasCall(cells, sample) || (field ?? 'GT') !== 'GT') return NOTHING;
  if (field) return CALL;
  if (cells.totalDepths[sample] > 0) return CALL_AND_DEPTH;
  return cells.qualities[sample] > 0 && !rules.ignoresQualities ? CALL_AND_QUALITY : CALL;
}
