// Each cell's reads of REF and ALT, for the output. A genotype file's evidence is capped, or is likelihoods, so
// its AD is stored apart; that of alignments is counted from their fragments.
import { counted, observationsOf, UsageError, type Fragments, type Warn } from '@weft/core';
import { Cells, MISSING_ALLELE, streamPieces, type RecordMatch } from '@weft/formats/genotypes';
import { NO_DEPTH } from '@weft/formats/posteriors';
import { alignWithCalls, type CallOptions } from '@weft/reads';
import {
  chunkName,
  chunksOf,
  EVIDENCE,
  isWhole,
  loadEvidence,
  readRecords,
  writeRecords,
  type Cohort,
  type EvidenceFile,
  type Selection,
  type Stored,
} from '@weft/store';
import { open, type Shared } from '../pool/share.ts';
import { defineTask } from '../pool/task.ts';
import type { Session } from '../session/session.ts';

/** `[site][the file's sample][2]`, in the narrowest type that holds them. */
type DepthChunk = Int8Array | Int16Array | Int32Array;

/** How many cells there are, how many have AD, and how many show that they had reads but have no AD. */
interface DepthTally {
  cells: number;
  given: number;
  lacking: number;
}

/** Whether a cell without AD has anything that reads must have given it. */
function showsReads({ totalDepths, alleles, hasLikelihoods, likelihoods }: Cells, sample: number): boolean {
  if (totalDepths[sample] >= 0) return totalDepths[sample] > 0;
  const at = 3 * sample;
  if (hasLikelihoods[sample])
    return likelihoods[at] !== likelihoods[at + 1] || likelihoods[at] !== likelihoods[at + 2];
  return alleles[2 * sample] !== MISSING_ALLELE || alleles[2 * sample + 1] !== MISSING_ALLELE;
}

function takeDepths(cells: Cells, row: Int32Array, tally: DepthTally): void {
  const { depths, hasDepths } = cells;
  for (let at = 0; at < row.length; at++) row[at] = Math.max(0, depths[at]);
  tally.cells += hasDepths.length;
  for (let sample = 0; sample < hasDepths.length; sample++) {
    if (hasDepths[sample]) tally.given++;
    else if (showsReads(cells, sample)) {
      row.fill(NO_DEPTH, 2 * sample, 2 * sample + 2);
      tally.lacking++;
    }
  }
}

function narrowed(depths: Int32Array): DepthChunk {
  const most = depths.reduce((a, b) => Math.max(a, b), 0);
  return most < 2 ** 7 ? new Int8Array(depths) : most < 2 ** 15 ? new Int16Array(depths) : depths;
}

/** Stores the AD of a genotype file in the chunks of its `evidence`, unless it is there. */
export async function convertDepths(
  stored: Stored,
  { chunkSites, inputs }: EvidenceFile,
  match: RecordMatch,
  options: CallOptions,
  session: Session,
): Promise<void> {
  const tally = isWhole(EVIDENCE, stored)
    ? readRecords(EVIDENCE, stored, (file) => file.value('tally') as DepthTally)
    : await writeDepths(stored, chunkSites, match, options, session);
  reportDepths(inputs[0].path, tally, session.warn);
}

function writeDepths(
  stored: Stored,
  chunkSites: number,
  match: RecordMatch,
  options: CallOptions,
  session: Session,
) {
  const width = 2 * match.source.samples.length;
  const pieces = match.sites.contigs.flatMap(({ positions: { length } }, contig) =>
    chunksOf({ from: 0, to: length }, chunkSites).map(({ index, from, to }) => ({
      contig,
      index,
      span: { from, to: Math.min(to, length) },
    })),
  );
  const cells = new Cells(match.source.samples.length, ['AD', 'DP', 'PL', 'GL']);
  cells.asDiploid = options.asDiploid ?? false;
  const tally: DepthTally = { cells: 0, given: 0, lacking: 0 };
  const chunks = streamPieces(match, pieces, cells, ({ span }) => {
    const depths = new Int32Array((span.to - span.from) * width);
    return {
      add(site) {
        alignWithCalls(cells, 'AD', options);
        takeDepths(cells, depths.subarray(site * width, (site + 1) * width), tally);
      },
      finish: () => narrowed(depths),
    };
  });
  return writeRecords(EVIDENCE, stored, async (file) => {
    for await (const { piece, result } of chunks) {
      file.add(chunkName(pieces[piece].contig, pieces[piece].index), result);
      await session.breathe();
    }
    file.add('tally', tally);
    return tally;
  });
}

function reportDepths(path: string, { cells, given, lacking }: DepthTally, warn: Warn): void {
  if (cells > 0 && given === 0) {
    throw new UsageError(
      `No cell of ${path} counts the reads of each allele, so there is no AD to write. Leave out --allele-depths.`,
    );
  }
  if (lacking === 0) return;
  warn(
    `${path} has ${counted(lacking, 'cell')} with a genotype, likelihoods or DP but no count of each allele's reads. ` +
      'Their AD is written as missing: do not take it for 0.',
  );
}

/** Fills `[site][sample][2]` for a selection, in shared memory. `stored` is a genotype file's AD. */
function fillDepths(task: {
  cohort: Shared<Cohort>;
  stored?: Stored;
  selection: Selection;
  depths: Int32Array;
}): void {
  const { stored, selection, depths } = task;
  const { evidence } = open(task.cohort);
  if (stored) copyStored(stored, evidence[0], selection, depths);
  else countFragments(loadEvidence(evidence, selection) as Fragments, selection.samples.length, depths);
}

export const fillDepthsTask = defineTask('fillDepths', fillDepths);

function countFragments(fragments: Fragments, sampleCount: number, depths: Int32Array): void {
  const { sites, alleles } = fragments;
  for (let sample = 0; sample < sampleCount; sample++) {
    const { from, to } = observationsOf(fragments, sample);
    for (let i = from; i < to; i++) depths[2 * (sites[i] * sampleCount + sample) + alleles[i]]++;
  }
}

function copyStored(
  stored: Stored,
  { chunkSites, inputs: [input] }: EvidenceFile,
  { contig, span, samples }: Selection,
  depths: Int32Array,
): void {
  const columnOf = new Map(input.samples.map((sample, column) => [sample, column]));
  // A member of the pedigree without data has no column, and no reads.
  const columns = samples.map((sample) => columnOf.get(sample) ?? -1);
  let at = 0;
  readRecords(EVIDENCE, stored, (file) => {
    for (const { index, from, to } of chunksOf(span, chunkSites)) {
      const chunk = file.value(chunkName(contig, index)) as DepthChunk;
      for (let site = Math.max(from, span.from); site < Math.min(to, span.to); site++) {
        const row = (site - from) * input.samples.length;
        for (const column of columns) {
          depths[at++] = column < 0 ? 0 : chunk[2 * (row + column)];
          depths[at++] = column < 0 ? 0 : chunk[2 * (row + column) + 1];
        }
      }
    }
  });
}
