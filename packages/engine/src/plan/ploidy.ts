import { lowerBound, type Pedigree, type Warn } from '@weft/core';
import { openGenotypes, ownSites, type Contig, type GenotypeSource } from '@weft/formats/genotypes';
import {
  numberedSexChromosomes,
  readPloidy,
  sexesOf,
  suggestPloidyPreset,
  undecidedContigs,
  type SexOptions,
} from '@weft/formats/ploidy';
import { readSiteList } from '@weft/formats/sites';
import type { EvidenceRequest } from '../request.ts';
import { layOut, type PloidyLayout } from './ploidy-layout.ts';
import type { Source } from './sources.ts';

/** For a second look at a file, which has been warned of. */
const quiet: Warn = () => undefined;

/** The genotypes outside the run's region too. */
async function wholeOf(genotypes: GenotypeSource, request: EvidenceRequest): Promise<GenotypeSource> {
  const { region, map, mapUnit, founderGenotypes } = request;
  if (region === undefined) return genotypes;
  return openGenotypes(genotypes.path, { warn: quiet, map, mapUnit, founderGenotypes });
}

/** The contigs of the run's input, whatever its region. */
async function allContigs(
  request: EvidenceRequest,
  genotypes: GenotypeSource | undefined,
): Promise<Contig[]> {
  const list = genotypes
    ? (await ownSites(await wholeOf(genotypes, request))).sites
    : request.sites && (await readSiteList(request.sites, { warn: quiet }));
  return list ? list.contigs.map(({ contig }) => ({ name: contig })) : [];
}

/** The usual preset for the run's contigs. It looks at the whole input, so that a region changes no genotype. */
async function usualPreset(
  request: EvidenceRequest,
  { list, lengths, genotypes }: Source,
  options: SexOptions,
): Promise<string | undefined> {
  const own = list.contigs.map(({ contig: name }) => ({ name, length: lengths.get(name) }));
  const preset = suggestPloidyPreset(own, false);
  const undecided = undecidedContigs(own);
  if (preset || !undecided) return preset;
  if (undecided === 'ZW')
    return suggestPloidyPreset(await allContigs(request, genotypes), false) === 'ZW' ? 'ZW' : undefined;
  if (
    !genotypes ||
    (genotypes.contigs.length > 0 && suggestPloidyPreset(genotypes.contigs, true) !== 'PLINK')
  )
    return undefined;
  const sexes = await sexesOf(options);
  const bySample = new Map(options.samples.map((name, i) => [name, sexes[i]]));
  const { found, against } = await numberedSexChromosomes(await wholeOf(genotypes, request), bySample);
  if (against) {
    options.warn(
      `Contigs 23 to 26 of ${genotypes.path} are taken for autosomes, as ${against}. If they are the human X, Y and MT, check the sexes and give --ploidy PLINK.`,
    );
  }
  return found ? 'PLINK' : undefined;
}

/** The rules of a run that was given none. */
async function impliedRules(request: EvidenceRequest, source: Source, options: SexOptions) {
  const { sexes, pedigree, stated, warn } = options;
  if (source.genotypes?.cross?.design === 'haploid') return 'haploid';
  if (sexes === undefined && !stated && !pedigree?.some(({ sex }) => sex !== 'unknown')) return undefined;
  if (source.genotypes?.xContigs?.length) return source.genotypes.xContigs;
  const name = await usualPreset(request, source, options);
  if (name) warn(`The sex chromosomes are modelled as with --ploidy ${name}. Give --ploidy to change that.`);
  return name;
}

/** The ploidy that the request's rules give; or, if only the samples' sexes are known, the usual rules. */
export async function planPloidy(
  request: EvidenceRequest,
  source: Source,
  known: { samples: readonly string[]; pedigree?: Pedigree; warn: Warn },
): Promise<PloidyLayout> {
  const { list, genotypes } = source;
  const options = { ...known, sexes: request.sexes, stated: genotypes?.sexes };
  const rules = request.ploidy ?? (await impliedRules(request, source, options));
  if (rules === undefined) {
    const ploidy = new Uint8Array(known.samples.length).fill(2);
    return layOut(list.contigs.map(({ positions }) => [{ to: positions.length, ploidy }]));
  }
  const copies = await readPloidy({ ...options, rules, contigs: list.contigs.map(({ contig }) => contig) });
  return layOut(
    list.contigs.map(({ contig, positions }) =>
      copies.stretches(contig).map(({ end, ploidy }) => ({ to: lowerBound(positions, end + 1), ploidy })),
    ),
  );
}
