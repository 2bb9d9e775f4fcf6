import { counted, countOf, flagOf, type RunSummary } from '@weft/core';
import { spaced } from './words.ts';

/** What was run, on what, and at what cost, as pairs of label and text. */
export function runFacts(summary: RunSummary, command?: string): [string, string][] {
  const { name, plugin, options, seed, usage, outputs, windows, reused } = summary;
  const settings = Object.entries(options)
    .filter(([, value]) => value !== undefined)
    .map(([option, value]) => `${flagOf(option).slice(2)} ${value}`);
  const made = (mean?: number) => (mean ? ` at most (${Number(mean.toFixed(1))} made for a window)` : '');
  const starts = summary.kind === 'impute' ? [`starts ${summary.starts}${made(summary.meanStarts)}`] : [];
  const skipped = Object.entries(summary.skippedSites)
    .filter(([, sites]) => sites > 0)
    .map(([cause, sites]) => `${spaced(cause)}: ${countOf(sites)}`);
  const stages = (['reading', 'fitting', 'writing'] as const).map(
    (stage) => `${stage} ${duration(usage[stage].cpuSeconds)}`,
  );
  const facts: [string, string | undefined][] = [
    ['Command', command],
    [
      summary.kind === 'impute' ? 'Model' : 'Analysis',
      name === plugin ? name : `${name}, of the plugin ${plugin}`,
    ],
    ['Options', [...settings, ...starts, `seed ${seed}`].join(', ')],
    ['Imputed by', summary.kind === 'command' ? summary.imputation?.name : undefined],
    ['Skipped sites', skipped.join(', ')],
    [
      'Windows',
      countOf(windows) +
        (reused.windows > 0 ? `, of which an earlier run finished ${countOf(reused.windows)}` : ''),
    ],
    ['Time', `${duration(usage.total.wallSeconds)} on ${counted(usage.threads, 'thread')}`],
    ['CPU time', `${duration(usage.total.cpuSeconds)} (${stages.join(', ')})`],
    ['Peak memory', `${countOf(usage.peakMemoryBytes / 1e6)} MB`],
    ['Outputs', outputs.join('\n')],
  ];
  return facts.filter((fact): fact is [string, string] => Boolean(fact[1]));
}

function duration(seconds: number): string {
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  return seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
