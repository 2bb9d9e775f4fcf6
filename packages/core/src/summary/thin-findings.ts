import { argmax, evenSpans, thinned } from '../arrays.ts';
import type { FindingCells, FindingColumn } from './model-findings.ts';

/** At most `most` of the flagged rows and as many others, in order. Under a threshold, each is the peak of its stretch. */
export function thinFindings<Row extends FindingCells>(
  columns: readonly FindingColumn[],
  rows: readonly Row[],
  most: number,
): Row[] {
  const scores = columns.flatMap(({ plot }, column) => (plot?.threshold === undefined ? [] : column));
  const heightOf = ({ cells }: Row) => Math.max(...scores.map((column) => Number(cells[column] ?? NaN) || 0));
  const choose = (some: readonly Row[]) =>
    scores.length === 0 || some.length <= most
      ? thinned(some, most)
      : evenSpans(some.length, Math.ceil(some.length / most)).map(
          ({ from, to }) => some[from + argmax(some.slice(from, to).map(heightOf))],
        );
  const kept = new Set(
    [true, false].flatMap((isFlagged) => choose(rows.filter(({ flag }) => !!flag === isFlagged))),
  );
  return rows.filter((row) => kept.has(row));
}
