import type { Cells } from '@weft/formats/genotypes';
import { compareWithCalls, reverse, type ComparedField } from './contradictions.ts';
import type { CallOptions } from './options.ts';

/** Puts one field of a record in the order of its calls, where evidence that is read with these options is. */
export function alignWithCalls(
  cells: Cells,
  compared: ComparedField,
  { field, keepsCalls }: CallOptions,
): void {
  if (field === 'GT' || (field && !keepsCalls)) return;
  const unheard = { reversedSites: 0, cells: 0, conflicts: 0 };
  if (compareWithCalls(cells, compared, unheard, () => '')) reverse(cells, compared);
}
