import { lowerBound, type Pedigree, type Warn } from '@weft/core';
import { readPloidy, suggestPloidyPreset } from '@weft/formats/ploidy';
import type { EvidenceRequest } from '../request.ts';
import { digest } from '../store/encoding.ts';
import type { Cohort, PloidyStretch } from './cohort.ts';
import type { Source } from './sources.ts';

/** Each sample's ploidy at consecutive sites of a contig, up to the site `to`. */
type Stretch = { readonly to: number; readonly ploidy: Uint8Array };

/** The stretches of each contig, in the form that a cohort keeps: each distinct ploidy once. */
export interface PloidyLayout extends Pick<Cohort, 'ploidies'> {
  readonly stretches: readonly (readonly PloidyStretch[])[];
}

function layOut(contigs: readonly (readonly Stretch[])[]): PloidyLayout {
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

/** The ploidy that the request's rules give; or, if only the samples' sexes are known, the usual rules. */
export async function planPloidy(
  request: EvidenceRequest,
  { list, lengths, genotypes }: Source,
  { samples, pedigree, warn }: { samples: readonly string[]; pedigree?: Pedigree; warn: Warn },
): Promise<PloidyLayout> {
  const { sexes } = request;
  const contigs = list.contigs.map(({ contig }) => contig);
  const knowsSexes = sexes !== undefined || pedigree?.some(({ sex }) => sex !== 'unknown');
  const known = contigs.map((name) => ({ name, length: lengths.get(name) }));
  const name =
    request.ploidy ??
    (knowsSexes ? suggestPloidyPreset(known, !!genotypes?.format.startsWith('PLINK')) : undefined);
  if (name === undefined) {
    const ploidy = new Uint8Array(samples.length).fill(2);
    return layOut(list.contigs.map(({ positions }) => [{ to: positions.length, ploidy }]));
  }
  if (request.ploidy === undefined)
    warn(`The sex chromosomes are modelled as with --ploidy ${name}. Give --ploidy to change that.`);
  const rules = await readPloidy({ rules: name, sexes, pedigree, samples, contigs, warn });
  return layOut(
    list.contigs.map(({ contig, positions }) =>
      rules.stretches(contig).map(({ end, ploidy }) => ({ to: lowerBound(positions, end + 1), ploidy })),
    ),
  );
}

/** The cohort with the samples haploid on the contigs where `haploid[contig][sample]` is set. */
export function withHaploids(cohort: Cohort, haploid: readonly Uint8Array[]): Cohort {
  const { ploidies, stretches } = layOut(
    cohort.contigs.map((contig, index) =>
      contig.stretches.map(({ to, ploidy }) => ({
        to,
        ploidy: haploid[index].includes(1)
          ? cohort.ploidies[ploidy].map((copies, sample) =>
              haploid[index][sample] ? Math.min(1, copies) : copies,
            )
          : cohort.ploidies[ploidy],
      })),
    ),
  );
  return {
    ...cohort,
    ploidies,
    contigs: cohort.contigs.map((contig, i) => ({ ...contig, stretches: stretches[i] })),
  };
}
