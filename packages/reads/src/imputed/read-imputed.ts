import { UNKNOWN_ALLELE, UsageError, WeftError, type CellSummary, type Genotypes } from '@weft/core';
import { streamPieces, type RecordMatch } from '@weft/formats/genotypes';
import type { Piece } from '@weft/formats/sites';
import { founderNamesIn } from '@weft/formats/vcf/writer';
import { PiecePloidy } from '../calls/call-ploidy.ts';
import type { CallOptions } from '../calls/options.ts';
import type { CalledPiece } from '../calls/stream-calls.ts';
import { ImputedCellReader } from './cell-reader.ts';
import { reviewImputed } from './review.ts';

/** The genotypes of one piece, for all the source's samples. */
export interface ImputedPiece extends Pick<CalledPiece, 'piece' | 'stretches' | 'polyploids'> {
  /** `[site][sample][value]`; empty if the piece has no genotype. */
  readonly values: Genotypes['values'];
  /** Each site's FILTER, if any is not PASS. */
  readonly filters?: readonly string[];
}

/** What is known of an imputed file once it has been read. */
export interface ImputedFacts {
  readonly summary: CellSummary;
  readonly warnings: readonly string[];
  /** Only of origins. */
  readonly founderNames: readonly string[];
}

/** Reads an imputed file in one form, and gives each piece to `take` as soon as it is whole. */
export async function readImputed(
  match: RecordMatch,
  pieces: readonly Piece[],
  {
    form,
    field,
    asDiploid = false,
  }: Pick<CallOptions, 'field' | 'asDiploid'> & { readonly form: Genotypes['form'] },
  take: (piece: ImputedPiece) => Promise<void>,
): Promise<ImputedFacts> {
  const { path, samples, metaLines = [] } = match.source;
  if (samples.length === 0)
    throw new WeftError(`${path} is a sites-only file: it has no samples. Give genotypes.`);
  if (field === 'AD' || field === 'PL' || field === 'GL')
    throw new UsageError(`${field} is evidence, and no genotype. Give --model to impute from it.`);
  const reader = new ImputedCellReader(samples.length, form, field);
  const { cells, tally } = reader;
  cells.asDiploid = asDiploid;
  const unknown = (length: number) =>
    form === 'haplotypes' ? new Uint8Array(length).fill(UNKNOWN_ALLELE) : new Float32Array(length).fill(NaN);
  let records = 0;
  const results = streamPieces(match, pieces, cells, ({ span }) => {
    const sites = span.to - span.from;
    const called = new PiecePloidy(span, samples.length);
    let values = unknown(0);
    let filters: string[] | undefined;
    return {
      add(site) {
        const rowLength = samples.length * reader.width;
        if (values.length === 0) values = unknown(sites * rowLength);
        reader.read(values.subarray(site * rowLength, (site + 1) * rowLength));
        called.add(site, cells);
        if (!['', '.', 'PASS'].includes(cells.filter ?? ''))
          (filters ??= new Array<string>(sites).fill('PASS'))[site] = cells.filter ?? '';
        records++;
      },
      finish: () => ({ values, filters, ...called.finish() }),
    };
  });
  for await (const { piece, result } of results) await take({ piece, ...result });

  if (form === 'origins' && cells.misfit)
    throw new WeftError(
      `The cells of ${path} have different numbers of founders in HD. Analyse each fit by itself.`,
    );
  const stretches = match.sites.contigs.length * samples.length;
  const warnings = records > 0 ? reviewImputed({ path, stretches }, form, tally, field) : [];
  if (cells.misfit)
    warnings.push(
      `${path} has a DS or a GP whose length does not fit its record's alleles. Those are not used.`,
    );
  const named = founderNamesIn(metaLines);
  const numbered = Array.from({ length: form === 'origins' ? reader.width : 0 }, (_, k) => `founder${k + 1}`);
  return {
    summary: {
      fields: Object.fromEntries(Object.entries(tally.fields).filter(([, count]) => count > 0)),
      callsWithoutData: tally.callsWithoutData,
    },
    warnings,
    founderNames: named?.length === numbered.length ? named : numbered,
  };
}
