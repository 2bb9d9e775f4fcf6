import { sum, type CommandRunSummary, type SummaryTable } from '@weft/core';

// A command's tables are a plugin's own, so what to draw of them is told from their columns.

/** The column by which samples and sites are judged. */
export const SCORE_COLUMN = 'ERROR_RATE';

/** Each sample's share of each origin. */
export interface Shares {
  readonly origins: readonly string[];
  readonly samples: readonly { readonly name: string; readonly shares: readonly number[] }[];
}

/** The values of a column, as numbers; NaN where there is none. */
export function numbersOf({ columns, rows }: SummaryTable, column: string): number[] {
  const index = columns.indexOf(column);
  return rows.map((row) => (row[index] === '' ? NaN : Number(row[index])));
}

export function textsOf({ columns, rows }: SummaryTable, column: string): string[] {
  const index = columns.indexOf(column);
  return rows.map((row) => String(row[index]));
}

/** For each row, whether its verdict says that a parent is not the child's, or is a copy of it. */
export function doubtsOf(table: SummaryTable): boolean[] {
  return textsOf(table, 'VERDICT').map((verdict) => verdict === 'not-parent' || verdict === 'duplicate');
}

/** The first table that has all of `columns`. */
export function tableWith({ tables }: CommandRunSummary, ...columns: string[]): SummaryTable | undefined {
  return Object.values(tables).find((table) => columns.every((column) => table.columns.includes(column)));
}

/** Each sample's error rate, if the command gives one. */
export function errorRatesOf(summary: CommandRunSummary): Map<string, number> | undefined {
  const table = tableWith(summary, 'SAMPLE', SCORE_COLUMN);
  if (!table) return undefined;
  const rates = numbersOf(table, SCORE_COLUMN);
  return new Map(textsOf(table, 'SAMPLE').map((name, row) => [name, rates[row]]));
}

/** The first table by sample whose columns of shares sum to 1 in every row, as ancestry's do. */
export function sharesOf({ tables }: CommandRunSummary): Shares | undefined {
  for (const table of Object.values(tables).filter(({ columns }) => columns[0] === 'SAMPLE')) {
    const origins = table.columns
      .slice(1)
      .filter((column) => numbersOf(table, column).every((value) => value <= 1));
    const columns = origins.map((origin) => numbersOf(table, origin));
    const samples = textsOf(table, 'SAMPLE').map((name, row) => ({
      name,
      shares: columns.map((values) => values[row]),
    }));
    const isWhole = samples.every(({ shares }) => Math.abs(sum(shares) - 1) < 0.01);
    if (origins.length > 1 && samples.length > 0 && isWhole) return { origins, samples };
  }
  return undefined;
}
