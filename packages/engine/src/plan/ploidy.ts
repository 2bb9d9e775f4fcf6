import { lowerBound, type Pedigree, type Warn } from '@weft/core';
import { readPloidy, suggestPloidyPreset } from '@weft/formats/ploidy';
import type { EvidenceRequest } from '../request.ts';
import { layOut, type PloidyLayout } from './ploidy-layout.ts';
import type { Source } from './sources.ts';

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
