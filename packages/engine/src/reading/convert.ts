// A genotype file or a panel can only be read from start to end, so planning turns each into chunks in one pass.
import {
  listSome,
  observationsOf,
  WeftError,
  type CellSummary,
  type Fragments,
  type GenotypeLikelihoods,
} from '@weft/core';
import type { RecordMatch } from '@weft/formats/genotypes';
import { streamPanel, type PanelSource } from '@weft/formats/panel';
import type { SiteList } from '@weft/formats/sites';
import { PloidyJoiner, streamCalls, type CallOptions } from '@weft/reads';
import {
  chunkName,
  chunksOf,
  countsName,
  encodeChunk,
  EVIDENCE,
  isWhole,
  packLikelihoods,
  PANEL,
  readCellFindings,
  writeRecords,
  type CellFindings,
  type EvidenceFile,
  type EvidenceTotals,
  type FragmentChunk,
  type PanelFile,
} from '@weft/store';
import type { Session } from '../session/session.ts';

const CELLS_PER_CHUNK = 2 ** 19;

/** The sites of a chunk of a file with so many columns. */
export function chunkSitesFor(columns: number): number {
  return Math.max(16, Math.min(8192, Math.floor(CELLS_PER_CHUNK / Math.max(1, columns))));
}

function piecesOf({ contigs }: SiteList, chunkSites: number) {
  return contigs.flatMap(({ positions }, contig) =>
    chunksOf({ from: 0, to: positions.length }, chunkSites).map(({ index, from, to }) => ({
      contig,
      span: { from, to: Math.min(to, positions.length) },
      name: chunkName(contig, index),
    })),
  );
}

function refusePolyploids(polyploids: Uint8Array, { inputs }: EvidenceFile, { source }: RecordMatch): void {
  const refused = [...polyploids.keys()].filter(
    (sample) => polyploids[sample] > 0 && inputs[0].samples[sample] >= 0,
  );
  if (refused.length === 0) return;
  const copies = polyploids[refused[0]];
  const word = ['triploid', 'tetraploid', 'pentaploid', 'hexaploid'][copies - 3] ?? 'polyploid';
  throw new WeftError(
    `${source.path} has ${word} samples, whose calls have ${copies} alleles: ${listSome(refused.map((sample) => source.samples[sample]))}. ` +
      'weft models one or two copies. Leave them out with --samples, or give --as-diploid to reduce them to diploids.',
  );
}

/** Stores a genotype file's evidence, unless it is there. */
export async function convertGenotypes(
  stored: EvidenceFile,
  match: RecordMatch,
  options: Omit<CallOptions, 'warn'>,
  session: Session,
): Promise<CellFindings> {
  const check = (polyploids: Uint8Array) => options.asDiploid || refusePolyploids(polyploids, stored, match);
  const known = isWhole(EVIDENCE, stored) && readCellFindings(stored);
  if (known) {
    check(known.polyploids);
    return known;
  }
  const sampleCount = match.source.samples.length;
  const pieces = piecesOf(match.sites, stored.chunkSites);
  const progress = session.progress(
    'reading',
    pieces.map(({ span }) => span.to - span.from),
  );
  const observations: Record<string, number> = {};
  const bySample = new Array<number>(sampleCount).fill(0);
  const joiners = match.sites.contigs.map(() => new PloidyJoiner(sampleCount));
  const polyploids = new Uint8Array(sampleCount);
  const warnings: string[] = [];
  let summary: CellSummary | undefined;
  let lossWarning: string | undefined;

  return writeRecords(EVIDENCE, stored, async (file) => {
    const stream = streamCalls(match, pieces, {
      ...options,
      form: stored.form,
      warn: (message) => warnings.push(message),
      warnOfLoss: (message) => (lossWarning = message),
      summarise: (given) => (summary = given),
    });
    for await (const { piece, evidence, counts, ...called } of stream) {
      const { contig, span, name } = pieces[piece];
      const siteCount = span.to - span.from;
      check(called.polyploids);
      joiners[contig].add(called.stretches);
      for (let sample = 0; sample < sampleCount; sample++) {
        polyploids[sample] ||= called.polyploids[sample];
        bySample[sample] +=
          evidence.form === 'fragments'
            ? observedSites(evidence, sample)
            : informedSites(evidence, sample, siteCount);
      }
      if (counts) file.add(countsName(name), counts.columns);
      if (evidence.form === 'likelihoods') file.add(name, packLikelihoods(evidence, siteCount));
      else {
        observations[name] = evidence.sites.length;
        const onContig = { ...evidence, sites: evidence.sites.map((site) => span.from + site) };
        file.add(name, [encodeChunk([onContig], span)] satisfies FragmentChunk);
      }
      session.pool.release(13 * sampleCount * siteCount);
      session.pool.tidy(CONVERTED_BYTES);
      progress(piece);
      await session.breathe();
    }
    const findings = {
      summary,
      warnings,
      lossWarning,
      polyploids,
      ploidies: joiners.map((joiner) => joiner.result()),
    };
    file.add('totals', { observations, bySample: [bySample] } satisfies EvidenceTotals);
    file.add('cells', findings satisfies CellFindings);
    return findings;
  });
}

/** The chunks that may wait for a collection. */
const CONVERTED_BYTES = 32 * 2 ** 20;

function observedSites(fragments: Fragments, sample: number): number {
  const { from, to } = observationsOf(fragments, sample);
  let count = 0;
  for (let i = from; i < to; i++)
    count += Number(i === from || fragments.sites[i] !== fragments.sites[i - 1]);
  return count;
}

function informedSites({ values }: GenotypeLikelihoods, sample: number, siteCount: number): number {
  let count = 0;
  for (let at = 3 * sample * siteCount, end = at + 3 * siteCount; at < end; at += 3) {
    count += Number(values[at] + values[at + 1] + values[at + 2] < 3);
  }
  return count;
}

/** Stores a panel's haplotypes, unless they are there. */
export async function convertPanel(
  stored: PanelFile,
  source: PanelSource,
  match: RecordMatch,
  session: Session,
) {
  if (isWhole(PANEL, stored)) return;
  const pieces = piecesOf(match.sites, stored.chunkSites);
  await writeRecords(PANEL, stored, async (file) => {
    for await (const { piece, panel } of streamPanel(source, match, pieces)) {
      file.addBytes(pieces[piece].name, panel.alleles);
      session.pool.release(panel.alleles.length);
      session.pool.tidy(CONVERTED_BYTES);
      await session.breathe();
    }
  });
}
