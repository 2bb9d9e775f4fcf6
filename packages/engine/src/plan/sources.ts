import { isGenotypeForm, listSome, UsageError, type Region } from '@weft/core';
import {
  matchRecords,
  openGenotypes,
  ownSites,
  type GenotypeSource,
  type RecordMatch,
} from '@weft/formats/genotypes';
import type { SiteList, SiteLog } from '@weft/formats/sites';
import { areCellsDeep, surveyCells } from '@weft/reads';
import {
  checkUnchanged,
  CHUNK_VERSION,
  digest,
  EVIDENCE,
  fingerprintOf,
  readExtraction,
  storedIn,
  type Cohort,
  type EvidenceFile,
  type Stored,
  type WorkFolder,
} from '@weft/store';
import { chunkSitesFor, convertGenotypes } from '../reading/convert.ts';
import { convertImputed, genotypeChunkSites } from '../reading/convert-imputed.ts';
import type { Session } from '../session/session.ts';
import { assignSamples, checkRegion, filtersOf, matchHeaders, planReading } from './alignments.ts';
import { checkNotReplaced } from './paths.ts';
import { withHaploids } from './ploidy-layout.ts';
import { withPloidyOfSex } from './relatives.ts';
import { chooseSamples, type SampleRequest } from './samples.ts';
import { listAlignments, scanAlignments, withoutRepeats } from './scan-alignments.ts';
import { onlyAligned, storedSiteList } from './site-lists.ts';
import { warnOfMatch } from './site-notes.ts';

/** Raise it when the same cells would give other evidence, so that what is stored of them is made again. */
const CELL_RULES = 5;

/** What planning a cohort is given. */
export interface Planning {
  readonly request: SampleRequest & {
    readonly fillMissing?: boolean;
    readonly ungenotyped?: boolean;
    readonly command?: string;
  };
  readonly form: EvidenceFile['form'];
  /** Whether likelihoods may take the place of fragments. */
  readonly takesLikelihoods?: boolean;
  /** Whether the sites are the genotype file's own, of every kind, whatever a panel has. */
  readonly takesEveryVariant?: boolean;
  readonly seed: number;
  /** With its buffer. */
  readonly region: string | Region | undefined;
  readonly work: WorkFolder;
  readonly session: Session;
}

/** Where the evidence comes from, once it has been laid against the sites. */
export interface Source extends Pick<Cohort, 'samples'> {
  readonly list: SiteList;
  /** If the sites are stored already. */
  readonly sites?: Stored;
  readonly lengths: ReadonlyMap<string, number | undefined>;
  /** The sites that the source has in another way than the list. */
  readonly log?: SiteLog;
  readonly genotypes?: GenotypeSource;
  /** The records of `genotypes` against the list. */
  readonly match?: RecordMatch;
  /** `sitesKey` is the name of the list. */
  plan(sitesKey: string): Pick<Cohort, 'evidence' | 'reading' | 'calls' | 'filters'>;
  /** Reads what must be read while planning. */
  convert?(cohort: Cohort, isInbred?: boolean): Promise<Cohort>;
}

/** Opens the evidence. `given` is the list of sites, if something other than the evidence decides it. */
export function openSource(planning: Planning, given: Promise<SiteList | undefined>): Promise<Source> {
  const { alignments, genotypes, extracted = '' } = planning.request;
  if (alignments?.length) return alignmentSource(alignments, planning, given);
  return genotypes
    ? genotypeSource(genotypes, planning, given)
    : Promise.resolve(extractedSource(extracted, planning));
}

async function alignmentSource(
  alignments: readonly string[],
  { request, seed, work, session }: Planning,
  given: Promise<SiteList | undefined>,
): Promise<Source> {
  const { warn } = session;
  const filters = filtersOf(request, seed);
  const listed = await listAlignments(alignments);
  const paths = request.sampleNames?.length === listed.length ? listed : withoutRepeats(listed, warn);
  checkNotReplaced(request, paths);
  // The workers read the headers while this thread reads the sites.
  const [wanted, scan] = await Promise.all([given, scanAlignments(paths, session)]);
  if (!wanted) throw new UsageError('Reads need --sites. `weft sites` can find them.');
  if (request.region !== undefined) checkRegion(request.region, scan);
  const { samples, inputs } = assignSamples(scan, request, seed, warn);
  const matched = matchHeaders(scan, wanted, warn);
  const list = onlyAligned(wanted, matched.lengths, warn);
  const spellings = matched.spellings.map((names) =>
    list.contigs.map(({ contig }) => names.get(contig) ?? null),
  );
  return {
    samples,
    list,
    lengths: matched.lengths,
    plan(sitesKey) {
      const reading = planReading(
        inputs,
        { filters, spellings, reference: request.reference },
        sitesKey,
        work,
      );
      return { reading, filters, evidence: reading.batches };
    },
  };
}

async function genotypeSource(
  path: string,
  { request, seed, region, work, session, ...planning }: Planning,
  given: Promise<SiteList | undefined>,
): Promise<Source> {
  const { warn } = session;
  const wanted = await given;
  const source = await openGenotypes(path, {
    region,
    warn,
    map: request.map,
    mapUnit: request.mapUnit,
    founderGenotypes: request.founderGenotypes,
  });
  checkNotReplaced(request, source.files);
  const files = source.files.map(fingerprintOf);
  const { samples, indices } = chooseSamples(source.samples, request, seed);
  // The user who lists sites means to leave out the others; one who gives a panel may not know that it lacks them.
  const logUnused = !request.sites;
  const match = wanted
    ? await matchRecords(source, wanted, warn, { logUnused })
    : await ownSites(
        source,
        isGenotypeForm(planning.form) || planning.takesEveryVariant ? 'imputed' : undefined,
      );
  warnOfMatch(match, warn);
  const declared = new Map(source.contigs.map(({ name, length }) => [name, length]));
  // A command that looks at calls has an error model of its own.
  const learn = request.command === undefined;
  const cells = {
    ...request.cells,
    maxDepth: request.filters?.maxDepth,
    learn,
    keepsCalls: request.fillMissing,
  };
  const survey = planning.takesLikelihoods ? await surveyCells(match, cells) : undefined;
  const form = survey && (await areCellsDeep(match, cells, survey)) ? 'likelihoods' : planning.form;
  const keptCalls = { field: 'GT', asDiploid: cells.asDiploid } as const;
  const chunkSites = isGenotypeForm(form)
    ? genotypeChunkSites(source.samples.length, form)
    : chunkSitesFor(source.samples.length);
  const fileOf = (sitesKey: string, kind: EvidenceFile['form'], options: object): EvidenceFile => ({
    ...storedIn(
      work,
      digest(EVIDENCE.version, CHUNK_VERSION, CELL_RULES, chunkSites, sitesKey, files, kind, options),
      'evidence',
    ),
    form: kind,
    chunkSites,
    inputs: [{ ...files[0], samples: indices }],
  });
  return {
    samples,
    list: match.sites,
    log: match.log,
    genotypes: source,
    match,
    lengths: new Map(
      [...match.contigs].map(([name, i]) => [match.sites.contigs[i].contig, declared.get(name)]),
    ),
    plan: (sitesKey) => ({
      evidence: [fileOf(sitesKey, form, cells)],
      ...(request.fillMissing && { calls: fileOf(sitesKey, 'likelihoods', keptCalls) }),
    }),
    async convert(cohort, isInbred) {
      const { warnings, lossWarning, ploidies } = await (
        isGenotypeForm(form) ? convertImputed : convertGenotypes
      )(cohort.evidence[0], match, { ...cells, survey }, session);
      for (const warning of warnings) warn(warning);
      if (lossWarning && !isInbred) warn(lossWarning);
      if (cohort.calls) await convertGenotypes(cohort.calls, match, keptCalls, session);
      files.forEach(checkUnchanged);
      if (request.ploidy !== undefined) return cohort;
      const irregular = cohort.contigs.filter((_, contig) => ploidies[contig].isIrregular);
      if (irregular.length > 0) {
        warn(
          `On ${listSome(irregular.map(({ name }) => name))}, samples of ${source.path} change between haploid and diploid calls too often to follow, ` +
            'so each that has both is modelled as diploid. Give --ploidy and --sexes to say where they are haploid.',
        );
      }
      const chosen = (ploidy: Uint8Array) => ploidy.filter((_, sample) => indices[sample] >= 0);
      const called = ploidies.map(({ stretches }) =>
        stretches.map(({ to, ploidy }) => ({ to, ploidy: chosen(ploidy) })),
      );
      return withPloidyOfSex(withHaploids(cohort, called));
    },
  };
}

function extractedSource(path: string, { request, seed }: Planning): Source {
  const extracted = readExtraction(path);
  const { contigs, sites, filters } = extracted;
  const { samples, indices } = chooseSamples(extracted.samples, request, seed);
  const evidence = extracted.evidence.map((file) => ({
    ...file,
    inputs: file.inputs.map((input) => ({
      ...input,
      samples: input.samples.map((sample) => indices[sample] ?? -1),
    })),
  }));
  return {
    samples,
    sites,
    list: storedSiteList(path, extracted),
    lengths: new Map(contigs.map(({ name, length }) => [name, length])),
    plan: () => ({ evidence, filters }),
  };
}
