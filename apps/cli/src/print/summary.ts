import {
  flagOf,
  type Options,
  type OptionSchema,
  type RunSummary,
  type Score,
  type TuningSummary,
  type Usage,
} from '@weft/core';
import { columns, counted, duration, size } from './lines.ts';

/** The closing lines of a run. `schema` gives its options the flags that the user would type. */
export function summaryLines(
  summary: RunSummary & { readonly score?: Score },
  schema: OptionSchema = {},
): string[] {
  const { samples, sites, reused } = summary;
  const cohort = `${counted(samples.length, 'sample')} at ${counted(sites, 'site')}`;
  const skipped = Object.entries(summary.skippedSites).filter(([, count]) => count > 0);
  const lines = [
    summary.kind === 'impute' ? `Imputed ${cohort} with the model ${summary.name}.` : `Analysed ${cohort}.`,
    summary.source === 'alignments' && readsLine(summary),
    skipped.length > 0 &&
      `Sites skipped: ${skipped.map(([cause, count]) => `${count} ${cause}`).join(', ')}.`,
    reused.samples + reused.windows > 0 &&
      `Reused from an earlier run: the evidence of ${counted(reused.samples, 'sample')}` +
        (reused.windows > 0 ? ` and ${counted(reused.windows, 'finished window')}.` : '.'),
    ...(summary.kind === 'command' ? summary.lines : []),
    ...(summary.kind === 'impute' && summary.tuning ? tuningLines(summary.tuning, schema) : []),
    summary.kind === 'impute' &&
      summary.accuracy &&
      `Estimated r2 at common sites: ${summary.accuracy.r2.toFixed(3)}, ` +
        (summary.accuracy.heldOutObservations > 0
          ? `checked on ${counted(summary.accuracy.heldOutObservations, 'held-out observation')}.`
          : "by the model's own word, as nothing was held out."),
    summary.score && scoreLine(summary.score),
    wroteLine(summary),
    summary.work && `${summary.work} keeps what a rerun can reuse; it is safe to delete.`,
  ];
  return lines.filter((line) => typeof line === 'string');
}

export function spent({ total, threads, peakMemoryBytes }: Usage): string {
  const cpu = `${duration(total.cpuSeconds)} of CPU on ${counted(threads, 'thread')}`;
  return [duration(total.wallSeconds), cpu, size(peakMemoryBytes)].join('; ');
}

export function wroteLine({ outputs, usage }: Pick<RunSummary, 'outputs' | 'usage'>): string {
  return `Wrote ${outputs.join(', ')} (${spent(usage)}).`;
}

function readsLine({ samples }: RunSummary): string {
  let [depth, seen] = [0, 0];
  const lost = new Map<string, number>();
  for (const sample of samples) {
    depth += sample.depth / samples.length;
    seen += sample.reads?.seen ?? 0;
    for (const [filter, count] of Object.entries(sample.reads?.lost ?? {})) {
      if (count > 0) lost.set(filter, (lost.get(filter) ?? 0) + count);
    }
  }
  const words = (filter: string) => flagOf(filter).slice(2).replaceAll('-', ' ');
  const losses = [...lost].map(([filter, count]) => `${words(filter)} ${count}`).join(', ');
  return `Mean depth ${depth.toFixed(2)} from ${counted(seen, 'read')} that reach a site${losses && `; lost to filters: ${losses}`}.`;
}

function tuningLines({ chosen, trials }: TuningSummary, schema: OptionSchema): string[] {
  if (Object.keys(chosen).length === 0) return [];
  const typed = (options: Options) =>
    Object.keys(chosen)
      .filter((name) => options[name] !== undefined)
      .map((name) => `${schema[name]?.short ? `-${schema[name].short}` : flagOf(name)} ${options[name]}`)
      .join(' ');
  if (trials.length === 0) return [`Chose ${typed(chosen)}.`];
  const rows = trials.map(({ changes, score }) => [
    typed(changes),
    score.toFixed(5),
    typed(changes) === typed(chosen) ? 'chosen' : '',
  ]);
  return [
    `Chose ${typed(chosen)}, by the log-likelihood of held-out evidence (the smaller wins a near tie):`,
    ...columns(rows, '  '),
  ];
}

function scoreLine({ r2, concordance, bySample, sites }: Score): string {
  const [shownR2, shownConcordance] = [r2, concordance].map((value) => value?.toFixed(3) ?? 'unknown');
  const compared = `${counted(bySample.length, 'sample')}, ${counted(sites, 'site')}`;
  return `Against the truth (${compared}): r2 ${shownR2} at common sites, concordance ${shownConcordance}.`;
}
