import { digest, type Cohort, type PloidyStretch } from '@weft/store';

/** Each sample's ploidy at consecutive sites of a contig, up to the site `to`. */
type Stretch = { readonly to: number; readonly ploidy: Uint8Array };

/** The stretches of each contig, in the form that a cohort keeps: each distinct ploidy once. */
export interface PloidyLayout extends Pick<Cohort, 'ploidies'> {
  readonly stretches: readonly (readonly PloidyStretch[])[];
}

export function layOut(contigs: readonly (readonly Stretch[])[]): PloidyLayout {
  const ploidies: Uint8Array[] = [];
  const indices = new Map<string | Uint8Array, number>();
  function indexOf(ploidy: Uint8Array): number {
    const key = indices.has(ploidy) ? ploidy : digest(ploidy);
    const index = indices.get(key) ?? ploidies.push(ploidy) - 1;
    indices.set(key, index).set(ploidy, index);
    return index;
  }
  const stretches = contigs.map((given) => {
    const kept: PloidyStretch[] = [];
    for (const { to, ploidy: copies } of given) {
      const last = kept.at(-1);
      if (to === (last?.to ?? 0)) continue;
      const ploidy = indexOf(copies);
      if (last?.ploidy === ploidy) kept[kept.length - 1] = { ...last, to };
      else kept.push({ from: last?.to ?? 0, to, ploidy });
    }
    return kept;
  });
  return { ploidies, stretches };
}

/** The cohort with its samples haploid wherever `called[contig]` has them so. */
export function withHaploids(cohort: Cohort, called: readonly (readonly Stretch[])[]): Cohort {
  const { ploidies, stretches } = layOut(
    cohort.contigs.map((contig, index) => {
      const ends = new Set([...contig.stretches, ...called[index]].map(({ to }) => to));
      return [...ends]
        .sort((a, b) => a - b)
        .map((to) => {
          const planned = cohort.ploidies[contig.stretches.find((stretch) => stretch.to >= to)?.ploidy ?? 0];
          const own = called[index].find((stretch) => stretch.to >= to)?.ploidy;
          const ploidy = own?.includes(1)
            ? planned.map((copies, sample) => Math.min(copies, own[sample] || 2))
            : planned;
          return { to, ploidy };
        });
    }),
  );
  return {
    ...cohort,
    ploidies,
    contigs: cohort.contigs.map((contig, i) => ({ ...contig, stretches: stretches[i] })),
  };
}
