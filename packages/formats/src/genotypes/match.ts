import { counted, sum, UsageError, type Warn } from '@weft/core';
import { MOST_ROWS } from '../sites/builder.ts';
import type { Kept } from '../sites/choose-alts.ts';
import {
  canonicalContig,
  matchContigs,
  matchPseudoAutosomal,
  UNNAMED_CONTIG,
} from '../sites/contig-names.ts';
import type { SiteList } from '../sites/contig-sites.ts';
import { gatherSites } from '../sites/site-list.ts';
import { SiteLog, type Variant } from '../sites/site-log.ts';
import {
  ABSENT,
  DIFFERENT,
  FITS,
  FLIPPED,
  FLIPPED_AND_SWAPPED,
  isAsGood,
  isPalindromic,
  SAME,
} from './compare-alleles.ts';
import { sitesAt, type SiteRecords } from './locate.ts';
import type { GenotypeSource } from './source.ts';

export { recordLocator } from './locate.ts';

/** How a match's log lists a site that has several records. */
export const REPEATED = 'repeated';

/** Which records of a source stand for each site of a list. */
export interface RecordMatch extends SiteRecords {
  readonly source: GenotypeSource;
  /** The number of sites that have a record. */
  readonly matched: number;
  /** The sites whose record is swapped, flipped, different or repeated, and on request the records that have no site. */
  readonly log: SiteLog;
  /** The sites that have no record at their position. */
  readonly absent: SiteLog;
}

const isUnnamed = ({ contigs }: GenotypeSource) => contigs[0]?.name === UNNAMED_CONTIG;

const unknownContig = ({ files }: GenotypeSource) =>
  new UsageError(
    `${files.join(' and ')} do not say which contig they are of. Give the contig with --region.`,
  );

/** Lists the sites that have several records. */
function logRepeats({ sites, counts }: SiteRecords, log: SiteLog): void {
  const repeated = sum(counts.map((own) => own.reduce((total, count) => total + Number(count > 1), 0)));
  log.addMany(REPEATED, repeated, function* () {
    for (const [contig, own] of counts.entries()) {
      for (const [site, count] of own.entries()) if (count > 1) yield sites.contigs[contig].variant(site);
    }
  });
}

/** The source's own biallelic SNPs as a site list, each matched to its records. */
export async function ownSites(source: GenotypeSource, kept?: Kept): Promise<RecordMatch> {
  if (isUnnamed(source)) throw unknownContig(source);
  const usual = source.format.startsWith('PLINK') ? 'markers' : 'snps';
  const { sites, counts, overlaps } = await gatherSites(source, kept ?? usual, true);
  const contigs = new Map(sites.contigs.map(({ contig }, i) => [contig, i]));
  const match = {
    source,
    sites,
    matched: sites.count,
    log: new SiteLog(),
    absent: new SiteLog(),
    contigs,
    fits: sites.contigs.map(({ positions }) => new Uint8Array(positions.length).fill(SAME)),
    counts: overlaps
      ? (await compareRecords(source, sites, (name) => contigs.get(name), false)).counts
      : counts,
  };
  logRepeats(match, match.log);
  return match;
}

async function compareRecords(
  source: GenotypeSource,
  sites: SiteList,
  contigOf: (name: string) => number | undefined,
  logUnused: boolean,
) {
  const fits = sites.contigs.map(({ positions }) => new Uint8Array(positions.length).fill(ABSENT));
  const counts = fits.map(({ length }) => new Uint8Array(length));
  const seen = new Map<string, number | undefined>();
  const log = new SiteLog();
  for await (const batch of source.records()) {
    for (const record of batch) {
      if (!seen.has(record.contig)) seen.set(record.contig, contigOf(record.contig));
      const located = sitesAt(sites, seen.get(record.contig), record);
      if (logUnused && located.length === 0) log.add('not among the sites', record);
      for (const { contig, site, pair } of located) {
        const best = fits[contig][site];
        if (isAsGood(pair.fit, best)) counts[contig][site] = Math.min(MOST_ROWS, counts[contig][site] + 1);
        else if (pair.fit < Math.min(best, DIFFERENT)) counts[contig][site] = 1;
        fits[contig][site] = Math.min(best, pair.fit);
      }
    }
  }
  return { fits, counts, seen, log };
}

function* sitesWithFit(sites: SiteList, fits: readonly Uint8Array[], fit: number): Generator<Variant> {
  for (const [contig, own] of fits.entries()) {
    for (let site = own.indexOf(fit); site >= 0; site = own.indexOf(fit, site + 1)) {
      yield sites.contigs[contig].variant(site);
    }
  }
}

function warnOfStrands({ source, sites, fits }: RecordMatch, flipped: number, warn: Warn): void {
  let palindromic = 0;
  sites.contigs.forEach((own, contig) =>
    fits[contig].forEach((fit, site) => {
      if (fit < DIFFERENT && isPalindromic(own.allele(site, 0), own.allele(site, 1))) palindromic++;
    }),
  );
  if (palindromic === 0) return;
  warn(
    `${source.path} has ${counted(flipped, 'site')} on the other strand from ${sites.path}, which weft flips. At its ${counted(palindromic, 'A/T or C/G site')} a flip cannot be seen, and the strand is taken as given. Align the strands first, or remove those sites.`,
  );
}

/**
 * Finds the records for each site of a list, in one pass that parses no cell. The file need not be sorted.
 * `logUnused` suits an array's few records; a panel's many would fill the memory.
 */
export async function matchRecords(
  source: GenotypeSource,
  sites: SiteList,
  warn: Warn,
  { logUnused = false } = {},
): Promise<RecordMatch> {
  const names = sites.contigs.map(({ contig }) => contig);
  const indices = new Map(names.map((name, i) => [name, i]));
  const bySpelling = new Map(names.map((name, i) => [canonicalContig(name), i]));
  if (isUnnamed(source) && names.length > 1) throw unknownContig(source);
  if (names.length === 1) indices.set(UNNAMED_CONTIG, 0);
  // The source's contigs are known only after a pass. So that pass guesses, and is repeated if it was wrong.
  let pass = await compareRecords(
    source,
    sites,
    (name) => indices.get(name) ?? bySpelling.get(canonicalContig(name)),
    logUnused,
  );
  const available = [...pass.seen.keys()];
  const declared = source.contigs.map(({ name }) => name);
  const options = { wantedIn: sites.path, availableIn: source.path, warn, declared };
  const pseudoAutosomal = matchPseudoAutosomal(names, available, options);
  const optional = available.length === 0 || pseudoAutosomal.length > 0;
  const matches = isUnnamed(source)
    ? names.map((name) => [name, UNNAMED_CONTIG])
    : [...pseudoAutosomal, ...matchContigs(names, available, { ...options, optional })];
  const contigs = new Map(matches.map(([ours, theirs]) => [theirs, indices.get(ours) ?? -1]));
  if ([...pass.seen].some(([name, guess]) => contigs.get(name) !== guess)) {
    pass = await compareRecords(source, sites, (name) => contigs.get(name), logUnused);
  }

  const { fits, log } = pass;
  const counts = FITS.map(() => 0);
  for (const own of fits) for (const fit of own) counts[fit]++;
  const absent = new SiteLog();
  for (let fit = SAME + 1; fit <= ABSENT; fit++) {
    (fit === ABSENT ? absent : log).addMany(FITS[fit], counts[fit], () => sitesWithFit(sites, fits, fit));
  }
  const matched = sites.count - counts[DIFFERENT] - counts[ABSENT];
  const match = { source, sites, matched, log, absent, contigs, fits, counts: pass.counts };
  logRepeats(match, log);
  const flipped = counts[FLIPPED] + counts[FLIPPED_AND_SWAPPED];
  if (flipped > 0) warnOfStrands(match, flipped, warn);
  if (matched === 0 && sites.count > 0) {
    warn(`${source.path} has none of the sites of ${sites.path}. Check that they are of one assembly.`);
  }
  return match;
}
