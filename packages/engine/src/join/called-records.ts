import { lowerBound, type CalledRecord, type Warn } from '@weft/core';
import {
  matchRecords,
  openGenotypes,
  ownSites,
  recordLocator,
  type Cells,
  type GenotypeRecord,
  type RecordMatch,
} from '@weft/formats/genotypes';
import { ContigSites } from '@weft/formats/sites';
import { evidenceCells, lacksData } from '@weft/reads';
import { checkUnchanged } from '@weft/store';
import type { CommandJob } from '../job/job.ts';
import { planPloidy } from '../plan/ploidy.ts';
import { listOf, storedSiteList } from '../plan/site-lists.ts';

/** Planning has given its warnings. */
const warn: Warn = () => undefined;

/** Every record of a run's genotype file, whether or not it is a site. */
export interface CalledRecords {
  /** The contigs of the sites and of the records, in the order of the output. */
  readonly contigs: readonly string[];
  /** Reads the file; each batch must be gone through before the next. */
  batches(): AsyncIterable<Iterable<CalledRecord>>;
}

async function matchRegion({ request, cohort }: CommandJob): Promise<RecordMatch> {
  const { genotypes = '', region, map, mapUnit, founderGenotypes } = request;
  const source = await openGenotypes(genotypes, { warn, region, map, mapUnit, founderGenotypes });
  if (!request.sites && !request.panels?.length) return ownSites(source);
  return matchRecords(source, storedSiteList(genotypes, cohort), warn);
}

/** The name that the run has for a contig of the file. */
const nameOf = ({ sites, contigs }: RecordMatch, contig: string) =>
  sites.contigs[contigs.get(contig) ?? -1]?.contig ?? contig;

/** The places of all records as a list of sites, for which ploidy can be planned as for any other. */
async function placesOf(match: RecordMatch): Promise<ContigSites[]> {
  const found = new Map<string, ContigSites>();
  const last = { name: '', position: 0, isSorted: true };
  for await (const batch of match.source.records()) {
    for (const { contig, position } of batch) {
      const name = nameOf(match, contig);
      if (name === last.name ? position < last.position : found.has(name)) last.isSorted = false;
      [last.name, last.position] = [name, position];
      const places = found.get(name) ?? new ContigSites(name);
      found.set(name, places);
      places.push(position, 'N', 'N', '.');
    }
  }
  for (const places of found.values()) places.trim().positions.sort();
  // As in a list of sites, the contigs of an unsorted file go by name.
  const { compare } = new Intl.Collator('en', { numeric: true });
  return [...found.values()].sort((a, b) => (last.isSorted ? 0 : compare(a.contig, b.contig)));
}

/** The run's contigs in their order, and each of the others after the one that it follows in the file. */
function inOutputOrder(planned: readonly string[], inFile: readonly string[]): string[] {
  const followers = new Map(planned.map((name) => [name, [name]]));
  const first: string[] = [];
  let group = first;
  for (const name of inFile) {
    const own = followers.get(name);
    if (own) group = own;
    else group.push(name);
  }
  return [first, ...followers.values()].flat();
}

/** `columns` gives the run's sample for each of the file's. Cells tell two alleles apart at a time, so this takes turns. */
function readCalls(record: GenotypeRecord, cells: Cells, columns: readonly number[], rules: Uint8Array) {
  const calls = new Int32Array(2 * rules.length).fill(-1);
  const ploidy = rules.slice();
  const hasData = new Uint8Array(rules.length);
  for (let alt = 1; alt < Math.max(2, record.alleles.length); alt++) {
    record.decode(cells, { ref: 0, alt });
    columns.forEach((sample, column) => {
      if (sample >= 0 && !lacksData(cells, column)) hasData[sample] = 1;
    });
    for (let i = 0; i < cells.alleles.length; i++) {
      const sample = columns[i >> 1];
      if (sample < 0 || cells.alleles[i] < 0) continue;
      calls[2 * sample + (i & 1)] = alt * cells.alleles[i];
      ploidy[sample] = Math.min(ploidy[sample], cells.ploidy[i >> 1]);
    }
  }
  // Such a call is only the caller's default.
  hasData.forEach((has, sample) => has || calls.fill(-1, 2 * sample, 2 * sample + 2));
  return { calls, ploidy };
}

/** Opens the genotype file of a job again. It keeps 6 bytes for each record, and one batch of the file. */
export async function openCalledRecords(job: CommandJob): Promise<CalledRecords> {
  const { request, cohort } = job;
  const [input] = cohort.evidence[0].inputs;
  checkUnchanged(input);
  const match = await matchRegion(job);
  const { source } = match;
  const places = await placesOf(match);
  const { samples, pedigree } = cohort;
  const lengths = new Map([...source.contigs, ...cohort.contigs].map(({ name, length }) => [name, length]));
  const { ploidies, stretches } = await planPloidy(
    request,
    { samples, list: listOf(source.path, places), lengths, genotypes: source, plan: () => cohort },
    { samples, pedigree, warn },
  );
  const indices = new Map(places.map(({ contig }, i) => [contig, i]));
  function rulesAt(contig: string, position: number): Uint8Array {
    const index = indices.get(contig) ?? 0;
    const place = lowerBound(places[index].positions, position);
    return ploidies[stretches[index].find(({ to }) => place < to)?.ploidy ?? 0];
  }

  async function* batches() {
    const locate = recordLocator(match);
    const cells = evidenceCells(source.samples.length, { field: 'GT' });
    function* called(batch: readonly GenotypeRecord[]): Generator<CalledRecord> {
      for (const record of batch) {
        const { position, id, alleles } = record;
        const contig = nameOf(match, record.contig);
        const sitePositions = locate(record).map(
          ({ contig, site }) => match.sites.contigs[contig].positions[site],
        );
        const { calls, ploidy } = readCalls(record, cells, input.samples, rulesAt(contig, position));
        if (calls.some((allele) => allele >= 0))
          yield { contig, position, id, alleles, calls, ploidy, sitePositions };
      }
    }
    for await (const batch of source.records()) yield called(batch);
  }
  const planned = cohort.contigs.map(({ name }) => name);
  return { contigs: inOutputOrder(planned, [...indices.keys()]), batches };
}
