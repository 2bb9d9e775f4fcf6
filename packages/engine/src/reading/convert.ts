// A genotype file can only be read from start to end, so planning turns it into chunks in one pass.
import {
  observationsOf,
  type CellSummary,
  type Evidence,
  type Fragments,
  type GenotypeLikelihoods,
} from '@weft/core';
import type { RecordMatch } from '@weft/formats/genotypes';
import { streamCalls, type SurveyedOptions } from '@weft/reads';
import {
  countsName,
  encodeChunk,
  EVIDENCE,
  packLikelihoods,
  piecesOf,
  writeRecords,
  type CellFindings,
  type EvidenceFile,
  type EvidenceTotals,
  type FragmentChunk,
} from '@weft/store';
import type { Session } from '../session/session.ts';
import { CalledPloidy } from './called-ploidy.ts';

const CELLS_PER_CHUNK = 2 ** 19;

/** The sites of a chunk of a file with so many columns. */
export function chunkSitesFor(columns: number): number {
  return Math.max(16, Math.min(8192, Math.floor(CELLS_PER_CHUNK / Math.max(1, columns))));
}

/** Stores a genotype file's evidence, unless it is there. */
export async function convertGenotypes(
  stored: EvidenceFile,
  match: RecordMatch,
  options: Omit<SurveyedOptions, 'warn'>,
  session: Session,
): Promise<CellFindings> {
  const called = new CalledPloidy(stored, match, options);
  const known = called.storedFindings();
  if (known) return known;
  const sampleCount = match.source.samples.length;
  const pieces = piecesOf(match.sites, stored.chunkSites);
  const progress = session.progress(
    'reading',
    pieces.map(({ span }) => span.to - span.from),
  );
  const observations: Record<string, number> = {};
  const bySample = new Array<number>(sampleCount).fill(0);
  const warnings: string[] = [];
  let summary: CellSummary | undefined;
  let lossWarning: string | undefined;

  return writeRecords(EVIDENCE, stored, async (file) => {
    const stream = streamCalls(match, pieces, {
      ...options,
      form: stored.form as Evidence['form'],
      warn: (message) => warnings.push(message),
      warnOfLoss: (message) => (lossWarning = message),
      summarise: (given) => (summary = given),
    });
    for await (const { piece, evidence, counts, ...ploidy } of stream) {
      const { contig, span, name } = pieces[piece];
      const siteCount = span.to - span.from;
      called.add(contig, ploidy);
      for (let sample = 0; sample < sampleCount; sample++) {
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
      ...called.result(),
    };
    file.add('totals', { observations, bySample: [bySample] } satisfies EvidenceTotals);
    file.add('cells', findings satisfies CellFindings);
    return findings;
  });
}

/** The chunks that may wait for a collection. */
export const CONVERTED_BYTES = 32 * 2 ** 20;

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
