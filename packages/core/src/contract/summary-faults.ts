// What is wrong with what a plugin says of a whole run. It may have been written without types.
import type { Figures, ModelFindings } from '../summary/model-findings.ts';
import type { Command, CommandSummary } from './command.ts';

const isList = (value: unknown): value is readonly unknown[] => Array.isArray(value);
const areSentences = (value: unknown) => isList(value) && value.every((line) => typeof line === 'string');

function isTable(
  table: { columns?: unknown; rows?: unknown } | undefined,
  cellsOf = (row: unknown) => row,
): boolean {
  const { columns, rows } = table ?? {};
  const fits = (cells: unknown) => isList(columns) && isList(cells) && cells.length === columns.length;
  return isList(columns) && isList(rows) && rows.every((row) => fits(cellsOf(row)));
}

const RAGGED = 'a row of findings without a cell for each column';

function faultOfFigures({ bySample, bySite }: Figures, samples: readonly string[]): string | undefined {
  const cellsOf = (row: unknown) => (row as { cells?: unknown } | undefined)?.cells;
  if ([bySample, bySite].some((table) => table && !isTable(table, cellsOf))) return RAGGED;
  const columns = [bySample, bySite].flatMap((table) => table?.columns ?? []);
  if (columns.some(({ name }) => typeof name !== 'string'))
    return 'a column of findings that is not { name, plot }';
  const waiting = new Set(samples);
  const stray = bySample?.rows.find(({ sample }) => !waiting.delete(sample));
  if (stray) return `findings for '${stray.sample}', which is no sample or comes twice`;
  if (bySite?.rows.some(({ contig, position }) => typeof contig !== 'string' || !Number.isInteger(position)))
    return 'findings for a site without a contig and a position';
  return undefined;
}

export function faultOfFindings(
  findings: ModelFindings | undefined,
  samples: readonly string[],
): string | undefined {
  if (typeof findings?.title !== 'string') return 'findings without a title';
  const { tables = [], doubt } = findings;
  if (!tables.every((table) => isTable(table))) return RAGGED;
  if (doubt && !(['caution', 'poor'].includes(doubt.level) && doubt.reason && doubt.remedy))
    return "a doubt without a reason, a remedy, and the level 'caution' or 'poor'";
  return faultOfFigures(findings, samples);
}

export function faultOfSummary(
  { output, summaries = {} }: Command,
  summary: CommandSummary | undefined,
  samples: readonly string[],
): string | undefined {
  if (!summary || !isList(summary.lines)) return 'a summary that is not { lines: [SENTENCE, ...] }';
  const { tables = {}, verdict, figures = {} } = summary;
  const expected = [...Object.keys(tables), ...(Object.hasOwn(summaries, output) ? [output] : [])];
  const bad = expected.find((name) => !isTable(tables[name]));
  if (bad) {
    return `a summary whose table '${bad}' is not { columns: [NAME, ...], rows: [[CELL, ...], ...] }, with a cell for each column`;
  }
  if (verdict) {
    const { level, headline, grounds = [], next = [] } = verdict;
    if (
      !['good', 'caution', 'poor', 'unknown'].includes(level) ||
      ![[headline], grounds, next].every(areSentences)
    )
      return "a verdict that is not { level: 'good' | 'caution' | 'poor' | 'unknown', headline, grounds: [SENTENCE, ...], next: [SENTENCE, ...] }";
  }
  return faultOfFigures(figures, samples);
}
