import type { SummaryTable } from '@weft/core';
import { TableWriter } from '@weft/formats/tables';
import type { Unfinished } from './outputs.ts';

/** The file of a plugin's table. It is begun with its first rows, as until then a summary may take its place. */
export class TableFile implements Unfinished {
  readonly #path: string;
  readonly #headings: readonly string[];
  #writer?: TableWriter;

  constructor(path: string, headings: readonly string[] = []) {
    [this.#path, this.#headings] = [path, headings];
  }

  get isBegun(): boolean {
    return !!this.#writer;
  }

  addLines(text: Uint8Array): void {
    if (text.length > 0) (this.#writer ??= new TableWriter(this.#path, this.#headings)).addLines(text);
  }

  /** Only before it is begun. */
  fillWith({ columns, rows }: SummaryTable): void {
    this.#writer = new TableWriter(this.#path, columns);
    for (const row of rows) this.#writer.add(row);
  }

  finish(): void {
    (this.#writer ??= new TableWriter(this.#path, this.#headings)).finish();
  }

  abort(): void {
    this.#writer?.abort();
  }
}
