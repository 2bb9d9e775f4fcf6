import { WeftError, type CellSummary, type Evidence } from '@weft/core';
import { streamPieces, type Cells, type Collector, type RecordMatch } from '@weft/formats/genotypes';
import type { Piece } from '@weft/formats/sites';
import { PiecePloidy, type CalledStretch } from './call-ploidy.ts';
import { SiteCounts } from '../screen/site-counts.ts';
import { CellEvidence } from './cell-evidence.ts';
import { cellWarnings, evidenceCount, lossWarning, summariseCells, type Seen } from './cell-facts.ts';
import { DEPTHS, evidenceCells, KIND_COUNT } from './cell-kinds.ts';
import { compareWithCalls, reverse } from './contradictions.ts';
import { FragmentCollector } from './fragment-collector.ts';
import { surveyCells, type Survey } from './learn/survey.ts';
import { LikelihoodCollector } from './likelihood-collector.ts';
import { DEFAULT_CALL_OPTIONS, type CallOptions } from './options.ts';

/** The evidence of one piece, for all the source's samples. Its sites count from the start of the piece. */
export interface CalledPiece<E extends Evidence = Evidence> {
  /** An index into the pieces that were asked for. */
  readonly piece: number;
  readonly evidence: E;
  /** They cover the piece, with sites counted from the start of the contig. */
  readonly stretches: readonly CalledStretch[];
  /** By sample: its copies if most of its calls here have more than two alleles, and else 0. */
  readonly polyploids: Uint8Array;
  /** Of the cells whose evidence is their AD, if the evidence is likelihoods, which do not keep it. */
  readonly counts?: SiteCounts;
}

export interface SurveyedOptions extends CallOptions {
  /** Of the same file under the same options, if it has been made. */
  readonly survey?: Survey;
}

/** Puts a record's fields in the order of its calls, chooses each cell's evidence, and counts all that. */
function examine(cells: Cells, evidence: CellEvidence, seen: Seen, place: () => string): void {
  const { field, keepsCalls } = seen.options;
  for (const compared of field === 'GT' ? [] : (['AD', 'PL'] as const)) {
    const isReversed = compareWithCalls(cells, compared, seen.contradictions[compared], place);
    if (isReversed && (!field || keepsCalls)) reverse(cells, compared);
  }
  evidence.take(cells);
  for (let sample = 0; sample < cells.ploidy.length; sample++) {
    seen.kinds[evidence.kinds[sample]]++;
    if (cells.ploidy[sample] > 2) seen.polyploidCalls++;
  }
}

function countReads(counts: SiteCounts, site: number, { depths }: Cells, kinds: Uint8Array): void {
  for (let sample = 0; sample < kinds.length; sample++)
    if (kinds[sample] === DEPTHS) counts.addCell(site, depths[2 * sample], depths[2 * sample + 1]);
}

/** Surveys a genotype source and reads it, and gives the evidence of each piece as soon as it is whole. */
export async function* streamCalls<Form extends Evidence['form']>(
  match: RecordMatch,
  pieces: readonly Piece[],
  options: SurveyedOptions & { readonly form: Form; readonly summarise?: (summary: CellSummary) => void },
): AsyncGenerator<CalledPiece<Extract<Evidence, { form: Form }>>> {
  const { form, field, warn, maxDepth = DEFAULT_CALL_OPTIONS.maxDepth } = options;
  const { path, samples } = match.source;
  const survey = options.survey ?? (await surveyCells(match, options));
  const evidence = new CellEvidence(samples.length, options, survey);
  const none = () => ({ reversedSites: 0, cells: 0, conflicts: 0 });
  const seen: Seen = {
    path,
    options,
    survey,
    cells: evidenceCells(samples.length, options),
    kinds: new Float64Array(KIND_COUNT),
    polyploidCalls: 0,
    contradictions: { AD: none(), PL: none() },
  };

  const results = streamPieces(match, pieces, seen.cells, ({ contig, span, ploidy }) => {
    const sites = span.to - span.from;
    const collector: Collector<Evidence> =
      form === 'fragments'
        ? new FragmentCollector(evidence, ploidy ?? new Uint8Array(samples.length).fill(2), sites, maxDepth)
        : new LikelihoodCollector(evidence, samples.length, sites);
    const called = new PiecePloidy(span, samples.length);
    let counts: SiteCounts | undefined;
    const { contig: name, positions } = match.sites.contigs[contig];
    return {
      add(site, cells) {
        examine(cells, evidence, seen, () => `${name}:${positions[span.from + site]}`);
        collector.add(site, cells);
        called.add(site, cells);
        if (form === 'likelihoods' && evidence.kinds.includes(DEPTHS))
          countReads((counts ??= new SiteCounts(sites)), site, cells, evidence.kinds);
      },
      finish: () => ({
        evidence: collector.finish() as Extract<Evidence, { form: Form }>,
        ...called.finish(),
        counts,
      }),
    };
  });
  for await (const { piece, result } of results) yield { piece, ...result };

  for (const warning of cellWarnings(seen)) warn?.(warning);
  const loss = lossWarning(seen);
  if (loss) (options.warnOfLoss ?? warn)?.(loss);
  options.summarise?.(summariseCells(seen));
  if (seen.kinds.some(Boolean) && evidenceCount(seen) === 0) {
    if (field)
      throw new WeftError(
        `No cell of ${path} has a usable ${field}. Choose another field, or let weft choose.`,
      );
    warn?.(`No cell of ${path} has a usable AD, PL, GL, GP, DS or GT at the sites that were read.`);
  }
}
