import { BgzfWriter } from '../bgzf/writer/index.ts';
import { OutputFile } from '../files/index.ts';
import { formatCell, type Cell } from './cell.ts';

const FLUSH_CHARACTERS = 1 << 16;

/** How a table is laid out. */
export interface TableOptions {
  /** Makes the header a comment, as BED needs. */
  readonly bed?: boolean;
}

/** Writes a tab-separated table with a header row, as BGZF if its name ends in `.gz`. */
export class TableWriter {
  readonly #file: OutputFile | BgzfWriter;
  #waiting: string;

  constructor(path: string, columns: readonly string[], { bed = false }: TableOptions = {}) {
    this.#file = /\.b?gz$/i.test(path) ? new BgzfWriter(path) : new OutputFile(path);
    this.#waiting = (bed ? '#' : '') + tableLine(columns);
  }

  add(row: readonly Cell[]): void {
    this.#waiting += tableLine(row);
    if (this.#waiting.length >= FLUSH_CHARACTERS) this.#flush();
  }

  /** Adds rows that {@link tableLine} made. */
  addLines(text: Uint8Array | string): void {
    this.#flush();
    this.#file.write(text);
  }

  /** Gives the file its name. */
  finish(): void {
    this.#flush();
    this.#file.commit();
  }

  abort(): void {
    this.#file.abort();
  }

  #flush(): void {
    this.#file.write(this.#waiting);
    this.#waiting = '';
  }
}

/** Writes a whole table at once. */
export function writeTable(path: string, columns: readonly string[], rows: Iterable<readonly Cell[]>): void {
  const table = new TableWriter(path, columns);
  try {
    for (const row of rows) table.add(row);
    table.finish();
  } finally {
    table.abort();
  }
}

/** The columns of a BED file that has `more` after the interval. */
export function bedColumns(more: readonly string[]): string[] {
  return ['CHROM', 'START', 'END', ...more];
}

/** The row of the positions `start` to `end`, 1-based and both included, in BED's own coordinates. */
export function bedRow(contig: string, start: number, end: number, more: readonly Cell[]): Cell[] {
  return [contig, start - 1, end, ...more];
}

/** One row's text, with its line end. */
export function tableLine(cells: readonly Cell[]): string {
  return `${cells.map(formatCell).join('\t')}\n`;
}
