import type { Score } from '@weft/core';
import type { Outcome } from './contenders.ts';

/** One run of one program. */
export interface Row {
  readonly cohort: string;
  readonly run: string;
  /** In CPU seconds, measured beside this run. */
  readonly floor: number;
  readonly outcome: Outcome;
  readonly r2: number | null;
  readonly low: number | null;
  readonly score?: Score;
}

const fixed = (value: number | null | undefined, digits: number) =>
  typeof value === 'number' && Number.isFinite(value) ? value.toFixed(digits) : '';

const stage = (name: 'reading' | 'fitting' | 'writing') => (row: Row) =>
  fixed(row.outcome.stages && row.outcome.stages[name].cpuSeconds / row.floor, 2);

function calibration({ score }: Row): string {
  const bin = score?.calibration.find(({ from, to }) => from === 0.9 && to === 0.99);
  return bin ? `${fixed(bin.shareRight, 3)} / ${fixed(bin.meanProbability, 3)}` : '';
}

const COLUMNS: Record<string, (row: Row) => string> = {
  Cohort: ({ cohort }) => cohort,
  Run: ({ run }) => run,
  'r²': ({ r2 }) => fixed(r2, 4),
  low: ({ low }) => fixed(low, 3),
  'Floor, s': ({ floor }) => fixed(floor, 2),
  'CPU, s': ({ outcome }) => fixed(outcome.cpuSeconds, 1),
  'CPU, floors': ({ outcome, floor }) => fixed(outcome.cpuSeconds / floor, 2),
  Reading: stage('reading'),
  Fitting: stage('fitting'),
  Writing: stage('writing'),
  Coordinating: ({ outcome: { stages, cpuSeconds } }) =>
    stages?.coordinatingSeconds ? `${fixed((100 * stages.coordinatingSeconds) / cpuSeconds, 0)}%` : '',
  'Wall, s': ({ outcome }) => fixed(outcome.wallSeconds, 1),
  'CPU / wall': ({ outcome }) => fixed(outcome.cpuSeconds / outcome.wallSeconds, 2),
  'Peak, MB': ({ outcome }) => fixed(outcome.peakMemoryBytes / 1e6, 0),
  'GP 0.9-0.99: right / claimed': calibration,
  'Switch error': ({ score }) => fixed(score?.phase?.switchError, 4),
};

/** A Markdown table, without the columns that no row fills. */
export const markdownTable = (rows: readonly Row[]) =>
  alignedTable(Object.entries(COLUMNS).map(([title, cell]) => [title, ...rows.map(cell)]));

/** The same of any columns, each of which begins with its title. */
export function alignedTable(given: readonly (readonly string[])[]): string {
  const columns = given
    .map((cells) => cells.map((cell) => cell.replace(/[\\|<]/g, '\\$&')))
    .filter((cells) => cells.slice(1).some(Boolean))
    .map(([title, ...cells]) => {
      const width = Math.max(3, title.length, ...cells.map(({ length }) => length));
      return [title, '-'.repeat(width), ...cells].map((cell) => cell.padEnd(width));
    });
  return columns[0].map((_, line) => `| ${columns.map((cells) => cells[line]).join(' | ')} |`).join('\n');
}
