// A plugin names its own columns, so they are known here only by what they declare.
import type { FindingCells, FindingColumn } from '@weft/core';
import type { Cell } from '@weft/formats/tables';
import type { Table } from '../section.ts';

/** A table on the page leaves out the shares of a stack of more than this. */
const MOST_SHARES = 8;

/** One plot of a plugin's table: a column alone, or a stack of shares. */
export interface ColumnPlot {
  readonly title: string;
  readonly note: string;
  readonly marksFlags: boolean;
  readonly threshold?: number;
  readonly labels: readonly string[];
  /** Indices into the columns. */
  readonly columns: readonly number[];
}

export function plotsOf(columns: readonly FindingColumn[]): ColumnPlot[] {
  const plotted = columns.flatMap(({ plot }, column) => (plot ? { ...plot, column } : []));
  return [...new Set(plotted.map(({ title }) => title))].map((title) => {
    const own = plotted.filter((plot) => plot.title === title);
    const [labels, indices] = [own.map(({ label }) => label), own.map(({ column }) => column)];
    return {
      title,
      note: own[0].note ?? '',
      marksFlags: !own[0].ignoresFlags,
      threshold: own[0].threshold,
      labels,
      columns: indices,
    };
  });
}

/** A plugin's columns and its flag, for `tableOf`. One whose name is `taken` gets a prefix. */
export function cellsOf<Item>(
  columns: readonly FindingColumn[],
  taken: object,
  rowOf: (item: Item) => FindingCells | undefined,
): Record<string, (item: Item) => Cell> {
  const free = (name: string) => (Object.hasOwn(taken, name) || name === 'FLAG' ? `MODEL_${name}` : name);
  const own = columns.map(
    ({ name }, i) => [free(name), (item: Item) => rowOf(item)?.cells[i] ?? undefined] as const,
  );
  return { ...Object.fromEntries(own), FLAG: (item) => rowOf(item)?.flag };
}

/** The columns of `table` that a page has room for. */
export function shownColumns(
  table: Table,
  columns: readonly FindingColumn[],
  mostShares = MOST_SHARES,
): string[] {
  const crowded = plotsOf(columns).filter((plot) => plot.columns.length > mostShares);
  const left = new Set(crowded.flatMap((plot) => plot.columns.map((column) => columns[column].name)));
  return table.columns.filter((name) => !left.has(name));
}
