import { thinned, type FindingRow } from '@weft/core';
import { MOST_POINTS } from '../job/most-points.ts';
import type { CommandHead } from './piece.ts';

/** Counts the rows of the main table, and keeps an even sample of them. */
export class RowSummary {
  readonly #bySample: number[];
  #count = 0;
  /** Each kept row stands for about this many. */
  #stride = 1;
  #rows: FindingRow[] = [];

  constructor(samples: number) {
    this.#bySample = new Array<number>(samples).fill(0);
  }

  add({ rowCount, rowsBySample, someRows }: CommandHead): void {
    rowsBySample.forEach((count, sample) => (this.#bySample[sample] += count));
    this.#keep(rowCount, someRows);
  }

  addOne(row: FindingRow, sample?: number): void {
    if (sample !== undefined) this.#bySample[sample]++;
    this.#keep(1, [row]);
  }

  #keep(rowCount: number, someRows: readonly FindingRow[]): void {
    this.#count += rowCount;
    for (; this.#count / this.#stride > 2 * MOST_POINTS; this.#stride *= 2) {
      this.#rows = this.#rows.filter((_, i) => i % 2 === 0);
    }
    this.#rows.push(...thinned(someRows, Math.round(this.#count / this.#stride) - this.#rows.length));
  }

  summary() {
    return { count: this.#count, countBySample: this.#bySample, rows: thinned(this.#rows, MOST_POINTS) };
  }
}
