import { listSome, resolveOptions, UsageError, type Region, type Usage } from '@weft/core';
import type { RunListeners, RunRequest } from '@weft/engine';
import {
  assignSamples,
  checkFiles,
  checkNotReplaced,
  defineTask,
  filtersOf,
  inOrder,
  listAlignments,
  open,
  provenanceOf,
  scanAlignments,
  shown,
  warnOfEnding,
  withAbsolutePaths,
  withoutRepeats,
  withSession,
  writingOutputs,
  type Scan,
  type Session,
  type Shared,
} from '@weft/engine/parts';
import { Fasta } from '@weft/formats/fasta';
import type { Records } from '@weft/formats/posteriors';
import { matchContigs, parseRegion } from '@weft/formats/sites';
import { encodeLines, siteColumns, VcfJoiner } from '@weft/formats/vcf/writer';
import {
  CANDIDATE_FIELDS,
  candidateInfo,
  discoverSites,
  DISCOVERY_OPTIONS,
  discoveryRegions,
  SITE_FILTERS,
  type Discovery,
  type Review,
} from '@weft/reads';
import { ReviewTotals } from './review-totals.ts';

/** What {@link findSites} is told. `out` is a VCF without samples. */
export interface SitesRequest extends Pick<
  RunRequest,
  'out' | 'region' | 'filters' | 'threads' | 'memory' | 'seed' | 'version' | 'commandLine'
> {
  readonly alignments: readonly string[];
  readonly reference: string;
  /** The least phred-scaled confidence that a site is polymorphic. */
  readonly minQuality?: number;
  /** The least minor allele frequency. */
  readonly minFrequency?: number;
}

/** What {@link findSites} tells of itself. */
export interface SitesSummary {
  readonly samples: number;
  readonly sites: number;
  /** How many of them have each FILTER other than PASS, if any have. */
  readonly marked: Readonly<Record<string, number>>;
  /** The bases that were searched. */
  readonly bases: number;
  readonly outputs: readonly string[];
  readonly warnings: readonly string[];
  readonly usage: Usage;
}

/** A region's pooled bases, those of the one before until they are collected, and a reader. */
const THREAD_BYTES = { base: 70, bam: 25 * 2 ** 20, cram: 120 * 2 ** 20 };

/** The records of one region's candidates, on a worker. */
async function discoverRegion({
  common,
  region,
}: {
  common: Shared<Omit<Discovery, 'region'>>;
  region: Region;
}): Promise<{ records: Records; review: Review }> {
  const candidates = await discoverSites({ ...open(common), region });
  const { sites, filters, bases, conversionsPerSite, strayRateOfSites } = candidates;
  const marked = { ...sites, filters: Array.from(filters, (filter) => SITE_FILTERS[filter].id) };
  const records = encodeLines(sites, (i) => siteColumns(marked, i, candidateInfo(candidates, i)));
  return { records, review: { filters, bases, conversionsPerSite, strayRateOfSites } };
}

export const discoverRegionTask = defineTask('discoverRegion', discoverRegion);

/** The FASTA's contigs that some alignment file has, and their regions. */
function regionsOf({ reference, region: text }: SitesRequest, { headers }: Scan, { warn }: Session) {
  const fasta = new Fasta(reference);
  fasta.close();
  const names = fasta.contigs.map(({ name }) => name);
  const aligned = new Set(
    headers.flatMap(({ path, contigs }) => [
      ...matchContigs(
        names,
        contigs.map(({ name }) => name),
        { wantedIn: reference, availableIn: path, warn },
      ).keys(),
    ]),
  );
  const contigs = fasta.contigs.filter(({ name }) => aligned.has(name));
  const region = text === undefined ? undefined : parseRegion(text, names);
  if (region && !aligned.has(region.contig)) {
    throw new UsageError(
      `The region '${text}' is on no contig that both ${reference} and the alignments have: ${listSome([...aligned])}.`,
    );
  }
  return { contigs, regions: discoveryRegions(contigs, region) };
}

/** Finds candidate SNPs in the pooled reads of all samples, a region to a thread. */
export function findSites(given: SitesRequest, listeners: RunListeners = {}): Promise<SitesSummary> {
  const request = withAbsolutePaths(given);
  const { reference, minQuality, minFrequency, seed = 1 } = request;
  return withSession(request, listeners, async (session) => {
    const { pool, warn } = session;
    resolveOptions({ name: 'weft sites', options: DISCOVERY_OPTIONS }, { minQuality, minFrequency });
    checkFiles(request);
    warnOfEnding(request.out, session.warn);
    const paths = withoutRepeats(await listAlignments(request.alignments), warn);
    checkNotReplaced(request, paths);
    const scan = await session.timed('reading', () => scanAlignments(paths, session));
    const names = assignSamples(scan, {}, seed, warn).samples;
    const samples = names.length;
    const { contigs, regions } = regionsOf(request, scan, session);
    const lengths = regions.map(({ start, end }) => end - start + 1);
    const format = scan.files.some((file) => file.format === 'cram') ? 'cram' : 'bam';
    await session.makeRoom({
      subject: 'Finding sites',
      remedy: 'take a short --region at a time',
      fixedBytes: 0,
      windowBytes: 0,
      threadBytes: THREAD_BYTES[format] + THREAD_BYTES.base * lengths.reduce((a, b) => Math.max(a, b), 0),
    });
    const progress = session.progress('reading', lengths);
    let sites = 0;
    const reviews = new ReviewTotals(names);
    await session.timed('reading', () =>
      writingOutputs((outputs) =>
        pool.sharing(async (share) => {
          const header = {
            samples: [],
            contigs,
            fields: CANDIDATE_FIELDS,
            filters: SITE_FILTERS.slice(1),
            meta: provenanceOf(request),
          };
          const file = outputs.add(new VcfJoiner(request.out, header));
          const common = share({
            paths,
            samples,
            reference,
            minQuality,
            minFrequency,
            filters: filtersOf(request, seed),
          });
          const found = inOrder(regions, 4 * pool.threads, (region, i) => {
            const doing = `while it searched ${region.contig}:${region.start}-${region.end}`;
            return pool
              .run(discoverRegionTask, { common, region }, { phase: 'reading', doing })
              .finally(() => progress(i));
          });
          for await (const { records, review } of found) {
            reviews.add(review);
            file.append(records);
            sites += records.sites.positions.length;
          }
        }),
      ),
    );
    if (sites === 0)
      warn('No site was found. Check that the reads cover the region, or lower --min-quality.');
    for (const message of reviews.warnings()) warn(message);
    const bases = lengths.reduce((a, b) => a + b, 0);
    return {
      samples,
      sites,
      marked: reviews.marked,
      bases,
      outputs: [shown(request.out)],
      warnings: session.warnings,
      usage: session.usage(),
    };
  });
}
