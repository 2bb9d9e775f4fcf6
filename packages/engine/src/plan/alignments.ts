import { countOf, listSome, sum, UsageError, WeftError, type Warn } from '@weft/core';
import { matchContigs, parseRegion, type SiteList } from '@weft/formats/sites';
import { DEFAULT_READ_FILTERS, type ReadFilters } from '@weft/reads';
import {
  CHUNK_VERSION,
  digest,
  EVIDENCE,
  fingerprintOf,
  storedIn,
  type AlignmentInput,
  type Reading,
  type WorkFolder,
} from '@weft/store';
import type { EvidenceRequest } from '../request.ts';
import { chooseSamples } from './samples.ts';
import type { Scan } from './scan-alignments.ts';

const CHUNK_SITES = 8192;
/** Raise it when the same reads come to give other fragments or counts, so that older evidence is not reused. */
const READING_REVISION = 4;
/** Enough batches to keep many threads busy, but so few that a window opens few files. */
const BATCHES = 128;
/** Where every window is a small contig, opening the files is most of its cost. */
const OF_MANY_CONTIGS = { contigs: 1000, batches: 16 };
const MOST_BATCH_FILES = 64;
/** What a sequenced base takes on the disk. */
const BYTES_PER_BASE = { bam: 0.45, cram: 0.2 };

/** The request's filters, with the defaults filled in. */
export function filtersOf({ filters = {} }: EvidenceRequest, seed: number): ReadFilters {
  const given = Object.entries<unknown>(filters).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    const standard: unknown = DEFAULT_READ_FILTERS[name as keyof ReadFilters];
    if (typeof value !== typeof standard || (typeof value === 'number' && !(value >= 0))) {
      throw new UsageError(`There is no read filter '${name}' that takes ${JSON.stringify(value)}.`);
    }
  }
  const all = { ...DEFAULT_READ_FILTERS, ...Object.fromEntries(given) };
  // Else the seed has no effect, and another one need not read the files again.
  return all.keepFraction < 1 ? { ...all, seed } : all;
}

/** A region on a contig that no file has is a mistake, and not just a region without sites. */
export function checkRegion(region: string, { headers }: Scan): void {
  const isIn = ({ contigs }: Scan['headers'][number]) => {
    const names = contigs.map(({ name }) => name);
    return names.includes(parseRegion(region, names).contig);
  };
  if (headers.some(isIn)) return;
  const [{ path, contigs }] = headers;
  const known = listSome(contigs.map(({ name }) => name)) || 'none';
  throw new UsageError(`The region '${region}' is on no contig of ${path}. Its contigs are: ${known}.`);
}

/** For each header, its name for each contig of the list; and each contig's length, on which all must agree. */
export function matchHeaders({ headers }: Scan, list: SiteList, warn: Warn) {
  const names = list.contigs.map(({ contig }) => contig);
  const lengths = new Map<string, { length: number; path: string }>();
  const spellings = headers.map(({ path, contigs }) => {
    const own = new Map(contigs.map(({ name, length }) => [name, length]));
    const matches = matchContigs(names, [...own.keys()], { wantedIn: list.path, availableIn: path, warn });
    for (const [name, spelling] of matches) {
      const length = own.get(spelling) ?? 0;
      const known = lengths.get(name) ?? { length, path };
      if (known.length !== length) {
        throw new WeftError(
          `The contig ${name} has ${countOf(known.length)} bases in ${known.path} and ${countOf(length)} in ` +
            `${path}. Align all samples to one assembly.`,
        );
      }
      lengths.set(name, known);
    }
    return matches;
  });
  return { spellings, lengths: new Map([...lengths].map(([name, { length }]) => [name, length])) };
}

/** The run's samples, and the files that hold them. */
export function assignSamples({ files, headers }: Scan, request: EvidenceRequest, seed: number, warn: Warn) {
  const byFile = request.sampleNames?.length === files.length ? request.sampleNames : undefined;
  const namesOf = files.map((file, i) => (byFile ? [byFile[i]] : file.samples));
  const found = new Map<string, number>();
  const merged = new Set<string>();
  for (const name of namesOf.flat()) {
    if (found.has(name)) merged.add(name);
    else found.set(name, found.size);
  }
  if (merged.size > 0)
    warn(`Files with the same sample name are merged into one sample: ${listSome([...merged])}.`);

  const { samples, indices } = chooseSamples(
    [...found.keys()],
    byFile ? { ...request, sampleNames: undefined } : request,
    seed,
  );
  const genomeBases = headers.map(({ contigs }) => Math.max(1, sum(contigs.map(({ length }) => length))));
  const inputs = files.map(({ path, size, modified, format, header, samples: own }, i): AlignmentInput => ({
    path,
    size,
    modified,
    format,
    spelling: header,
    depth: size / BYTES_PER_BASE[format] / genomeBases[header],
    oneSample: !!byFile && own.length > 1,
    samples: namesOf[i].map((name) => indices[found.get(name) ?? 0]),
  }));
  return { samples, inputs: inputs.filter((input) => input.samples.some((sample) => sample >= 0)) };
}

/** Groups the files into batches, each named after all that its evidence depends on. */
export function planReading(
  inputs: readonly AlignmentInput[],
  settings: Omit<Reading, 'batches'>,
  sitesKey: string,
  work: WorkFolder,
): Reading {
  const { filters, reference, spellings } = settings;
  const most =
    (settings.spellings[0]?.length ?? 0) >= OF_MANY_CONTIGS.contigs ? OF_MANY_CONTIGS.batches : BATCHES;
  // A power of two, so that adding files to the end of a list seldom moves the others to new batches.
  const size = Math.min(MOST_BATCH_FILES, 2 ** Math.max(0, Math.ceil(Math.log2(inputs.length / most))));
  const fasta = reference === undefined ? undefined : fingerprintOf(reference);
  const common = digest(
    EVIDENCE.version,
    CHUNK_VERSION,
    READING_REVISION,
    CHUNK_SITES,
    sitesKey,
    filters,
    fasta,
  );
  const spellingKeys = spellings.map((names) => digest(names));
  const batches = [];
  for (let from = 0; from < inputs.length; from += size) {
    const own = inputs.slice(from, from + size);
    const identities = own.map(({ path, size, modified, oneSample, spelling }) => [
      path,
      size,
      modified,
      oneSample,
      spellingKeys[spelling],
    ]);
    batches.push({
      ...storedIn(work, digest(common, identities), 'evidence'),
      form: 'fragments' as const,
      chunkSites: CHUNK_SITES,
      inputs: own.map((input) => ({
        ...input,
        depth: Math.min(input.depth, filters.maxDepth * input.samples.length),
      })),
    });
  }
  return { ...settings, batches };
}
