import { evenSpans, range, type Region, type Score, type Warn } from '@weft/core';
import { Cells, matchRecords, openGenotypes, streamPieces, type RecordMatch } from '@weft/formats/genotypes';
import type { Piece } from '@weft/formats/sites';
import { PhaseHistory } from './phase-history.ts';
import { imputedRow, rowCollector, type ImputedRow } from './rows.ts';
import { Tally } from './tally.ts';
import { scanTruth } from './truth.ts';

/** What to compare. Each file may be in any format of genotypes that weft reads. */
export interface ScoreRequest {
  readonly truth: string;
  readonly imputed: string;
  /** The site list whose rows are those of the truth, if that is a STITCH genfile. */
  readonly sites?: string;
  /** Scores GT, even where there are DS and GP. */
  readonly calls?: boolean;
  /** Counts a true site that the imputed file lacks as missing. Otherwise it is left out, with a warning. */
  readonly allSites?: boolean;
  readonly region?: string | Region;
  readonly warn?: Warn;
}

const GENOTYPES_PER_PIECE = 200_000;
/** With fewer true samples, allele frequencies are better taken from the imputed cohort. */
const LEAST_FOR_FREQUENCIES = 20;

/** Compares imputed genotypes with true ones. Samples are matched by name, and sites by position and alleles. */
export async function scoreGenotypes(request: ScoreRequest): Promise<Score> {
  const { region, warn = () => undefined } = request;
  const imputed = await openGenotypes(request.imputed, { region, warn });
  const truth = await scanTruth(request.truth, { sites: request.sites, region, warn });
  const imputedColumns = new Map(imputed.samples.map((name, column) => [name, column]));
  const columns = range(0, truth.samples.length).filter((column) =>
    imputedColumns.has(truth.samples[column]),
  );
  const names = columns.map((column) => truth.samples[column]);
  const absentSamples = truth.samples.filter((name) => !imputedColumns.has(name));
  const match = await matchRecords(imputed, truth.sites, warn);
  const absentSites = truth.sites.count - match.matched;
  warnOfAbsences(request, absentSamples, absentSites, warn);

  const pieces = truth.sites.contigs.flatMap(({ positions }, contig) =>
    evenSpans(positions.length, Math.ceil(GENOTYPES_PER_PIECE / (names.length + 100))).map((span) => ({
      contig,
      span,
    })),
  );
  const isFew = truth.samples.length < Math.min(LEAST_FOR_FREQUENCIES, imputed.samples.length);
  const tally = new Tally(names);
  const trueRows = truth.open(pieces, columns);
  const histories: PhaseHistory[] = [];
  const wanted = names.map((name) => imputedColumns.get(name) ?? -1);
  try {
    for await (const { piece, rows } of imputedPieces(match, pieces, wanted, request.calls)) {
      (await trueRows.take(piece)).forEach((row, site) => {
        const other = rows.at(site);
        if (!other && !request.allSites) return;
        const fromImputed = isFew && other && !Number.isNaN(other.altFrequency);
        tally.addSite(row, other, (fromImputed ? other : row).altFrequency);
        if (other)
          tally.addPhase(row, other, (histories[pieces[piece].contig] ??= new PhaseHistory(names.length)));
      });
    }
  } finally {
    await trueRows.close();
  }
  return { ...tally.result(), absentSites, absentSamples, frequenciesFrom: isFew ? 'imputed' : 'truth' };
}

/** The imputed rows, with each contig's pieces in order whatever the file's, as switches need. */
async function* imputedPieces(
  match: RecordMatch,
  pieces: readonly Piece[],
  columns: readonly number[],
  calls = false,
) {
  const cells = new Cells(match.source.samples.length, calls ? ['PS'] : ['DS', 'GP', 'PS']);
  const waiting = new Map<number, ImputedRow[]>();
  const isDue = pieces.map(({ span }) => span.from === 0);
  const collector = () => rowCollector((filled) => imputedRow(filled, columns));
  for await (const { piece: arrived, result } of streamPieces(match, pieces, cells, collector)) {
    waiting.set(arrived, result);
    for (let piece = arrived, rows; isDue[piece] && (rows = waiting.get(piece)); piece++) {
      waiting.delete(piece);
      isDue[piece + 1] = true;
      yield { piece, rows };
    }
  }
}

function warnOfAbsences(
  { truth, imputed, allSites }: ScoreRequest,
  samples: readonly string[],
  sites: number,
  warn: Warn,
): void {
  if (samples.length > 0) {
    const names = samples.slice(0, 5).join(', ') + (samples.length > 5 ? ', …' : '');
    warn(`${imputed} lacks ${samples.length} of the samples of ${truth} (${names}); those are not scored.`);
  }
  if (sites > 0) {
    warn(
      `${imputed} lacks ${sites} of the sites of ${truth}; those ${allSites ? 'count as missing' : 'are not scored'}.`,
    );
  }
}
