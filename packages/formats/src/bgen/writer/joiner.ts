import { UsageError } from '@weft/core';
import { OutputFile } from '../../files/index.ts';
import type { Joiner, Piece } from '../../posteriors/index.ts';
import { StatisticsTable, variantId } from '../../posteriors/statistics-table.ts';
import { withLength, unsigned } from './fields.ts';

const HEADER_BYTES = 20;
const VARIANT_COUNT_AT = 8;
const ZLIB = 1;
const LAYOUT_2 = 2 << 2;
const HAS_SAMPLE_NAMES = 2 ** 31;

/** Joins variants into a BGEN 1.2 file. It has no place for their statistics, so they go in a table beside it. */
export class BgenJoiner implements Joiner {
  readonly #file: OutputFile;
  readonly #statistics: StatisticsTable;
  #variants = 0;

  constructor(path: string, samples: readonly string[]) {
    const header = headerOf(samples);
    this.#file = new OutputFile(path);
    try {
      if (this.#file.isStream) throw new UsageError(`BGEN cannot go to ${path}. Give the name of a file.`);
      this.#file.write(header);
      this.#statistics = new StatisticsTable(path);
    } catch (error) {
      this.#file.abort();
      throw error;
    }
  }

  append(piece: Piece): void {
    this.#file.write(piece.bytes);
    this.#variants += piece.sites.positions.length;
    this.#statistics.append(piece, variantId);
  }

  finish(): void {
    try {
      this.#file.overwrite(VARIANT_COUNT_AT, unsigned(this.#variants, 4));
      this.#file.seal();
      this.#statistics.finish();
      this.#file.commit();
    } finally {
      this.abort();
    }
  }

  abort(): void {
    this.#file.abort();
    this.#statistics.abort();
  }
}

function headerOf(samples: readonly string[]): Buffer {
  const names = Buffer.concat(samples.map((name) => withLength(name, 2)));
  const namesBlockBytes = 8 + names.length;
  const words = (...values: number[]) => values.map((value) => unsigned(value, 4));
  return Buffer.concat([
    ...words(HEADER_BYTES + namesBlockBytes, HEADER_BYTES, 0, samples.length),
    Buffer.from('bgen'),
    ...words(ZLIB + LAYOUT_2 + HAS_SAMPLE_NAMES, namesBlockBytes, samples.length),
    names,
  ]);
}
