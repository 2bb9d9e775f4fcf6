import { countOf, evenSpans, range, WeftError } from '@weft/core';
import { withinRegion, type ReadOptions } from '../sites/region.ts';
import type { Variant } from '../sites/site-log.ts';
import type { AllelePair, Cells } from './cells.ts';
import type { GenotypeRecord } from './source.ts';

const NO_CALL_CODE = 0xff;
const MOST_GENOTYPES = 2e9;

/** Throws if a file that is held in memory has too many genotypes. */
export function checkMatrixSize(path: string, genotypes: number): void {
  if (genotypes <= MOST_GENOTYPES) return;
  throw new WeftError(
    `${path} has over ${countOf(MOST_GENOTYPES)} genotypes, which is the limit for its format. Split it by chromosome, or give a VCF.`,
  );
}

/** A call in one byte: each allele is an index below 14, or -1 if missing. */
export const packCall = (first: number, last: number) => ((first + 1) << 4) | (last + 1);

/** A dominant marker errs as often as any call does by default. */
const RULED_OUT = Math.log10(0.005);
/** By the first half of a packed call: the log10 likelihoods of a cell that shows that allele. */
const DOMINANT = [undefined, Float64Array.of(0, 0, RULED_OUT), Float64Array.of(RULED_OUT, 0, 0)];

/** One sample's cells, in a format that gives a row to each sample. */
export interface SampleRow {
  /** `[marker]`, from {@link packCall}. */
  readonly calls?: Uint8Array;
  /** `[marker][2]`: the reads of the first and the second allele. */
  readonly depths?: Uint16Array;
  /** Whether a half call only rules out the other homozygote, as at a dominant marker. */
  readonly isDominant?: boolean;
}

/** A row's calls before any is set: they hold no GT at all. */
export const emptyCalls = (markers: number) => new Uint8Array(markers).fill(NO_CALL_CODE);

/**
 * The `records` of a file with a row for each sample, which has to be held in memory. `order` lists the markers'
 * columns in the order to give them.
 */
export function matrixRecords(
  markers: readonly Variant[],
  rows: readonly SampleRow[],
  { region }: ReadOptions,
  order: readonly number[] = range(0, markers.length),
): () => AsyncIterable<GenotypeRecord[]> {
  const reads = new Float64Array(2);
  const record = (marker: number): GenotypeRecord => {
    const { contig, position, id, alleles } = markers[marker];
    const decode = (cells: Cells, pair: AllelePair) => {
      const wantsDepths = cells.fields.includes('AD');
      const wantsLikelihoods = cells.fields.includes('GL');
      cells.reset(alleles.length, pair);
      for (let sample = 0; sample < rows.length; sample++) {
        const { calls, depths, isDominant } = rows[sample];
        const call = calls ? calls[marker] : NO_CALL_CODE;
        if (call !== NO_CALL_CODE) cells.setCall(sample, (call >> 4) - 1, (call & 15) - 1, 2, false);
        const logs = isDominant && wantsLikelihoods && (call & 15) === 0 && DOMINANT[call >> 4];
        if (logs) cells.setNumbers(sample, 'GL', logs, 3);
        if (!depths || !wantsDepths) continue;
        reads[0] = depths[2 * marker];
        reads[1] = depths[2 * marker + 1];
        cells.setNumbers(sample, 'AD', reads, 2);
      }
    };
    return { contig, position, id, alleles, decode };
  };
  function* batches() {
    for (const { from, to } of evenSpans(order.length, 1024)) yield order.slice(from, to).map(record);
  }
  return () => withinRegion(batches(), region);
}
