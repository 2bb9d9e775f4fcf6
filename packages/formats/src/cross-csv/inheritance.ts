// What the calls of a cross show of its making, and what they must be on the X chromosome.
import { counted, range, type Warn } from '@weft/core';
import type { CrossFacts } from '../genotypes/source.ts';
import type { CodeTable } from './code-table.ts';
import type { CrossMarkers } from './markers.ts';
import { BOTH, FIRST, SECOND, UNCALLED } from './qtl2-codes.ts';

/** A homozygote this much rarer than the other genotypes is a slip, and no class of the cross. */
const STRAY_SHARE = 0.02;

/** The columns of the markers that are on `contigs`, and those of the others. */
export function splitColumns({ places }: CrossMarkers, contigs: readonly string[]) {
  const isOn = (i: number) => contigs.includes(places[i]?.contig ?? '');
  const all = range(0, places.length);
  return { x: all.filter(isOn), autosomal: all.filter((i) => !isOn(i)) };
}

/** How often the first homozygote, the heterozygote and the second homozygote occur. */
export function countGenotypes(rows: readonly Uint8Array[], columns: readonly number[]): number[] {
  const counts = new Float64Array(256);
  for (const row of rows) for (const column of columns) counts[row[column]]++;
  return [counts[FIRST], counts[BOTH], counts[SECOND]];
}

/** The two founders that the codes stand for. The second comes first if the cross went back to it. */
export function codedParents(
  [a, b]: readonly string[],
  [first, , second]: readonly number[],
): CrossFacts['parents'] {
  const parents = [{ name: a, allele: 'REF' } as const, { name: b, allele: 'ALT' } as const];
  return first < STRAY_SHARE * second ? parents.reverse() : parents;
}

/** A backcross or an F2, if the autosomes' genotypes have such shares. */
export function guessDesign([first, both, second]: readonly number[]): Pick<CrossFacts, 'design' | 'guess'> {
  const total = first + both + second;
  if (!(Math.abs(both / total - 0.5) <= 0.15)) return {};
  const shares = [first, both, second].map((count) => Math.round((100 * count) / total));
  const guess = `its genotypes are in the ratio ${shares.join(':')}`;
  const rarer = Math.min(first, second) / total;
  return rarer < STRAY_SHARE ? { design: 'bc', guess } : rarer > 0.15 ? { design: 'f2', guess } : {};
}

/** What is known of the offspring, by name. */
export interface Offspring {
  readonly sexes: ReadonlyMap<string, string>;
  /** In an F2, the allele of the father's mother: 0 for the first, 1 for the second. */
  readonly grandmothers?: ReadonlyMap<string, number>;
}

/**
 * Mends the males' calls on X, in place. In a cross of two founders, males that have heterozygotes but only one of
 * the homozygotes are coded as a backcross's females are. Any other heterozygote is an error, and becomes missing.
 */
export function settleMales(
  path: string,
  { rowNames, rows }: CodeTable,
  columns: readonly number[],
  { sexes, isTwoWay }: Offspring & { readonly isTwoWay: boolean },
  warn: Warn,
): void {
  const males = rows.filter((_, i) => sexes.get(rowNames[i]) === 'male');
  const [first, both, second] = countGenotypes(males, columns);
  if (both === 0) return;
  const meansOther = isTwoWay && (first === 0) !== (second === 0) && 4 * both > first + second;
  const call = !meansOther ? UNCALLED : first === 0 ? FIRST : SECOND;
  for (const row of males) for (const column of columns) if (row[column] === BOTH) row[column] = call;
  const seen = `${path} has ${counted(both, 'heterozygote')} on the X of males`;
  warn(
    meansOther
      ? `${seen}, and only one kind of homozygote. They are read as the other kind; code them so to be sure.`
      : `${seen}, which are taken as missing. Check the sexes.`,
  );
}

/** Warns of females whose X cannot have come from their father's mother. */
export function checkFemales(
  path: string,
  { rowNames, rows }: CodeTable,
  columns: readonly number[],
  { sexes, grandmothers }: Offspring,
  warn: Warn,
): void {
  const daughters = (allele: number) =>
    rows.filter((_, i) => sexes.get(rowNames[i]) === 'female' && grandmothers?.get(rowNames[i]) === allele);
  const [forward, reverse] = [0, 1].map((allele) => countGenotypes(daughters(allele), columns));
  // Which letter is R/qtl's first allele cannot be told from codes such as CC, CB and BB.
  const odd = Math.min(forward[2] + reverse[0], forward[0] + reverse[2]);
  if (odd === 0) return;
  warn(
    `${path} has ${counted(odd, 'genotype')} on the X of females that the direction of their cross rules out. They are kept; check the sexes and directions.`,
  );
}
