import { range } from 'weft/plugin-kit';

/** A genotyped person. */
export interface Typed {
  readonly sample: number;
  readonly ploidy: number;
}

/** The independent haplotypes of one person, a duo or a trio, and who carries them. */
export interface Layout {
  /** From 1 to 4. */
  readonly haplotypes: number;
  /** For each diploid parent, the haplotype that it transmits. The next is the one that it does not. */
  readonly transmitted: readonly number[];
  /** The child, then its parents. */
  readonly members: readonly { readonly sample: number; readonly carries: readonly number[] }[];
}

/** The layout of a child with no, one or two parents: no more than its ploidy. */
export function layoutOf(child: Typed, parents: readonly Typed[] = []): Layout {
  let haplotypes = 0;
  const take = (count: number) => range(haplotypes, (haplotypes += count));
  const elders = parents.map(({ sample, ploidy }) => ({ sample, carries: take(ploidy) }));
  const carries = [...elders.map((elder) => elder.carries[0]), ...take(child.ploidy - parents.length)];
  return {
    haplotypes,
    transmitted: elders.filter((elder) => elder.carries.length === 2).map((elder) => elder.carries[0]),
    members: [{ sample: child.sample, carries }, ...elders],
  };
}

/** A haplotype's allele in a combination, whose bits are the alleles with the first haplotype's highest. */
export function alleleIn({ haplotypes }: Layout, combination: number, haplotype: number): number {
  return (combination >> (haplotypes - 1 - haplotype)) & 1;
}

/** `[member][combination]`: the member's ALT count, 0 or 2 for a haploid. */
export function genotypesByCombination(layout: Layout): number[][] {
  return layout.members.map(({ carries }) =>
    range(0, 1 << layout.haplotypes).map(
      (combination) =>
        alleleIn(layout, combination, carries[0]) +
        alleleIn(layout, combination, carries[carries.length - 1]),
    ),
  );
}
