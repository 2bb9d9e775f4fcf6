import { dirname } from 'node:path';
import { sum, type Fragments } from '@weft/core';
import {
  addReadCounts,
  emptyReadCounts,
  extractFragments,
  SiteWatch,
  type BaseCounts,
  type PackedSites,
  type ReadCounts,
} from '@weft/reads';
import {
  BASES_RECORD,
  checkUnchanged,
  chunkName,
  chunksOf,
  encodeChunk,
  EVIDENCE,
  isWhole,
  observationsByChunk,
  readAt,
  Scratch,
  writeRecords,
  type AlignmentInput,
  type EvidenceTotals,
  type Extent,
  type FragmentChunk,
  type Reading,
  type StoredBases,
} from '@weft/store';
import { collectGarbage } from '../pool/collect.ts';
import { open, type Shared } from '../pool/share.ts';
import { defineTask } from '../pool/task.ts';

/** What every batch of a run is extracted with. */
export interface Extraction extends Reading {
  readonly sites: readonly Omit<PackedSites, 'contig'>[];
}

/** Fragments are in shared memory, which nothing but a collection frees. */
const COLLECT_OBSERVATIONS = 2_000_000;
let uncollected = 0;

/** Reads each file of a batch once, unless its evidence file is there and whole. It tells whether it was. */
async function extractBatch({
  shared,
  batch,
}: {
  shared: Shared<Extraction>;
  batch: number;
}): Promise<{ reused: boolean }> {
  const extraction = open(shared);
  const stored = extraction.batches[batch];
  const { inputs, chunkSites } = stored;
  if (isWhole(EVIDENCE, stored)) return { reused: true };

  // Files come one after another, but a window wants one chunk of them all, so the chunks wait on the disk.
  const scratch = new Scratch(dirname(stored.path));
  const waiting = new Map<string, (Extent | null)[]>();
  const observations: Record<string, number> = {};
  function keep(input: number, contig: number, fragments: Fragments) {
    const siteCount = extraction.sites[contig].positions.length;
    const counts = observationsByChunk(fragments, siteCount, chunkSites);
    for (const { index, from, to } of chunksOf({ from: 0, to: siteCount }, chunkSites)) {
      if (counts[index] === 0) continue;
      const name = chunkName(contig, index);
      const extents = waiting.get(name) ?? inputs.map(() => null);
      extents[input] = scratch.append(encodeChunk([fragments], { from, to: Math.min(to, siteCount) }));
      waiting.set(name, extents);
      observations[name] = (observations[name] ?? 0) + counts[index];
    }
    if ((uncollected += fragments.sites.length) < COLLECT_OBSERVATIONS) return;
    uncollected = 0;
    collectGarbage();
  }
  try {
    const reads: ReadCounts[][] = [];
    const bases: BaseCounts[][] = [];
    const watch = new SiteWatch(sum(extraction.sites.map(({ positions }) => positions.length)));
    for (const [index, input] of inputs.entries()) {
      const counts = await readFile(extraction, input, watch, (contig, fragments) =>
        keep(index, contig, fragments),
      );
      reads.push(counts.reads);
      bases.push(counts.bases);
    }
    await writeRecords(EVIDENCE, stored, (file) => {
      for (const [name, extents] of waiting) {
        const parts = extents.map((part) => part && readAt(scratch.descriptor, part.offset, part.length));
        file.add(name, parts satisfies FragmentChunk);
      }
      const bySample = reads.map((own) => own.map((counts) => counts.observations));
      file.add('totals', { observations, bySample, reads } satisfies EvidenceTotals);
      file.add(BASES_RECORD, { bySample: bases, watched: watch.counts } satisfies StoredBases);
    });
    return { reused: false };
  } finally {
    scratch.close();
  }
}

export const extractBatchTask = defineTask('extractBatch', extractBatch);

async function readFile(
  { sites, spellings, filters, reference }: Extraction,
  input: AlignmentInput,
  watched: SiteWatch,
  keep: (contig: number, fragments: Fragments) => void,
): Promise<{ reads: ReadCounts[]; bases: BaseCounts[] }> {
  const { path, oneSample } = input;
  const present = spellings[input.spelling].flatMap((name, contig) =>
    name === null ? [] : { name, contig },
  );
  const targets = present.map(({ name, contig }) => ({ ...sites[contig], contig: name }));
  const firstSites = [0];
  for (const { positions } of sites) firstSites.push(firstSites[firstSites.length - 1] + positions.length);
  const watch = { sites: watched, firstSites: present.map(({ contig }) => firstSites[contig]) };
  let basesSoFar = (): BaseCounts[] => [];
  let totals = input.samples.map(emptyReadCounts);
  checkUnchanged(input);
  const request = { path, sites: targets, filters, reference, watch, ...(oneSample && { oneSample }) };
  for await (const { target, fragments, counts, bases } of extractFragments(request)) {
    keep(present[target].contig, fragments);
    basesSoFar = bases;
    totals = totals.map((total, sample) => addReadCounts(total, counts[sample]));
  }
  checkUnchanged(input);
  return { reads: totals, bases: basesSoFar() };
}
