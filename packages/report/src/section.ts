import type { Cell } from '@weft/formats/tables';
import type { Figure } from './plots/figure.ts';

/** Numbers that go out as `NAME.tsv`. */
export interface Table {
  readonly name: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

/** A table whose first rows the page shows too. */
export interface ShownTable extends Table {
  readonly title: string;
  /** If given, the page holds every row, with these columns, for the reader to sort and search. */
  readonly sortable?: readonly string[];
}

/** One topic of a report. A figure with nothing to draw is `undefined`, and a topic with nothing is left out. */
export interface Section {
  readonly title: string;
  /** Sentences that come before its figures. */
  readonly lines?: readonly string[];
  readonly figures: readonly (Figure | undefined)[];
  readonly tables: readonly (Table | ShownTable)[];
}

/** A table with a row for each of `items`, and a column for each of `columns` that some row has a value in. */
export function tableOf<Item>(
  name: string,
  items: readonly Item[],
  columns: Readonly<Record<string, (item: Item) => Cell>>,
): Table {
  const used = Object.entries(columns).filter(([, cell]) => items.some((item) => cell(item) !== undefined));
  return {
    name,
    columns: used.map(([column]) => column),
    rows: items.map((item) => used.map(([, cell]) => cell(item))),
  };
}
