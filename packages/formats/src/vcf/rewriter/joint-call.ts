import type { SiteAlleles } from '../../genotypes/site-decoder.ts';

/** One of the sites that a record holds, with each sample's new ALT count there, or a negative number. */
export interface SiteEdit {
  readonly pair: SiteAlleles;
  readonly genotypes: ArrayLike<number>;
}

/** 0 for an allele that reads as REF at the site, 1 as ALT, and NaN as neither. */
function countAt({ ref, alt, asRef = [], asAlt = [] }: SiteAlleles, allele: number): number {
  return allele === alt || asAlt.includes(allele) ? 1 : allele === ref || asRef.includes(allele) ? 0 : NaN;
}

/**
 * The only two alleles of a record that give a sample its count at every site, if there are such. A site with no new
 * count keeps that of `before`, the cell's present alleles, of which the unknown are NaN.
 */
export function jointCall(
  sites: readonly SiteEdit[],
  sample: number,
  before: readonly number[],
  isHaploid: boolean,
): [number, number] | undefined {
  const named = sites.flatMap(({ pair: { ref, alt, asRef = [], asAlt = [] } }) => [
    ref,
    alt,
    ...asRef,
    ...asAlt,
  ]);
  const alleles = [...new Set(named)].filter((allele) => allele >= 0).sort((a, b) => a - b);
  if (before.some((allele) => allele >= 0 && !alleles.includes(allele))) return undefined;
  const countOf = (pair: SiteAlleles, first: number, last: number) =>
    countAt(pair, first) + countAt(pair, last);
  const wanted = sites.map(({ pair, genotypes }) =>
    genotypes[sample] >= 0 ? genotypes[sample] : countOf(pair, before[0], before[before.length - 1]),
  );
  const fitting = alleles
    .flatMap((first, i) =>
      alleles.slice(i, isHaploid ? i + 1 : undefined).map((last): [number, number] => [first, last]),
    )
    .filter((call) =>
      sites.every(({ pair }, i) => Number.isNaN(wanted[i]) || countOf(pair, ...call) === wanted[i]),
    );
  return fitting.length === 1 ? fitting[0] : undefined;
}
