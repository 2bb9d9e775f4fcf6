import {
  counted,
  flagOf,
  type CellSummary,
  type CommandRunSummary,
  type FillingSummary,
  type ImputeSummary,
  type Options,
  type RunSummary,
  type Score,
  type TuningSummary,
  type Usage,
} from '@weft/core';
import { columns, duration, size } from './lines.ts';

type Imputation = Omit<ImputeSummary, 'usage' | 'reused'>;

/** The closing lines of a run. */
export function summaryLines(summary: RunSummary & { readonly score?: Score }): string[] {
  const { reused } = summary;
  const imputation = summary.kind === 'command' ? summary.imputation : undefined;
  const reusedLine =
    reused.samples + reused.windows > 0 &&
    `Reused from an earlier run: the evidence of ${counted(reused.samples, 'sample')}` +
      (reused.windows > 0 ? ` and ${counted(reused.windows, 'finished window')}.` : '.');
  const lines = [
    ...inputLines(imputation ?? summary),
    reusedLine,
    ...(imputation ? [...imputationLines(imputation), `Analysed those genotypes with ${summary.name}.`] : []),
    ...(summary.kind === 'impute'
      ? imputationLines(summary)
      : [...summary.lines, summary.verdict && `${summary.verdict.headline}.`]),
    summary.score && scoreLine(summary.score),
    wroteLine(summary),
    summary.work && `${summary.work} keeps what a rerun can reuse; it is safe to delete.`,
  ];
  return lines.filter((line) => typeof line === 'string');
}

function inputLines(summary: Imputation | CommandRunSummary): (string | false | undefined)[] {
  const cohort = `${counted(summary.samples.length, 'sample')} at ${counted(summary.sites, 'site')}`;
  const skipped = Object.entries(summary.skippedSites).filter(([, count]) => count > 0);
  return [
    summary.kind === 'impute' ? `Imputed ${cohort} with the model ${summary.name}.` : `Analysed ${cohort}.`,
    summary.source === 'alignments' && readsLine(summary),
    summary.cells && cellsLine(summary.cells),
    skipped.length > 0 &&
      `Sites skipped: ${skipped.map(([cause, count]) => `${count} ${cause}`).join(', ')}.`,
  ];
}

function imputationLines(summary: Imputation): (string | false | undefined)[] {
  return [
    ...(summary.modelFindings?.lines ?? []),
    ...(summary.tuning ? tuningLines(summary.tuning, summary.shortFlags) : []),
    summary.filling && fillingLine(summary.filling),
    summary.sites > 0 && accuracyLine(summary),
    ...allowanceLines(summary),
  ];
}

export function spent({ total, threads, peakMemoryBytes }: Usage): string {
  const cpu = `${duration(total.cpuSeconds)} of CPU on ${counted(threads, 'thread')}`;
  return [duration(total.wallSeconds), cpu, size(peakMemoryBytes)].join('; ');
}

export function wroteLine({ outputs, usage }: Pick<RunSummary, 'outputs' | 'usage'>): string {
  return `Wrote ${outputs.join(', ')} (${spent(usage)}).`;
}

function readsLine({ samples }: Pick<RunSummary, 'samples'>): string {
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

function cellsLine({ fields, calls }: CellSummary): string | undefined {
  const used = Object.entries(fields).map(([field, count]) => `${field} in ${counted(count, 'cell')}`);
  const isSound = calls?.isChecked && calls.homozygoteError + calls.lostHeterozygotes === 0;
  return used.length > 0
    ? `Evidence: ${used.join('; ')}.${isSound ? ' Linkage shows no further errors in the calls.' : ''}`
    : undefined;
}

function tuningLines({ chosen, trials }: TuningSummary, shortFlags: RunSummary['shortFlags']): string[] {
  if (Object.keys(chosen).length === 0) return [];
  const typed = (options: Options) =>
    Object.keys(chosen)
      .filter((name) => options[name] !== undefined)
      .map((name) => `${shortFlags?.[name] ? `-${shortFlags[name]}` : flagOf(name)} ${options[name]}`)
      .join(' ');
  if (trials.length === 0) return [`Chose ${typed(chosen)}.`];
  const rows = trials.map(({ changes, score }) => [
    typed(changes),
    score.toFixed(5),
    typed(changes) === typed(chosen) ? 'chosen' : '',
  ]);
  return [
    `Chose ${typed(chosen)}, by the log-likelihood of held-out evidence (a slightly higher one may be passed over, as noise):`,
    ...columns(rows, '  '),
  ];
}

function fillingLine({ kept, missing, filled, rightShare }: FillingSummary): string {
  const right =
    rightShare === undefined || filled === 0
      ? ''
      : `, of which about ${(100 * rightShare).toFixed(1)}% should be right`;
  return `Kept ${counted(kept, 'call')}, and filled ${counted(filled, 'gap')} of ${missing.toLocaleString('en')}${right}.`;
}

function accuracyLine({ accuracy, noEstimate }: Imputation): string | undefined {
  if (!accuracy) return noEstimate && `The accuracy cannot be estimated: ${noEstimate.reason}.`;
  const [low, high] = accuracy.interval ?? [0, 1];
  // Rounded outwards, so that it always holds the estimate.
  const interval = `${(Math.floor(100 * low) / 100).toFixed(2)} to ${(Math.ceil(100 * high) / 100).toFixed(2)}`;
  const basis = counted(accuracy.heldOutObservations, 'held-out observation');
  return `Estimated r2 at common sites: ${accuracy.r2.toFixed(3)} (95% interval ${interval}), checked on ${basis}.`;
}

/** Imputation adds little if it closes less than this share of what single sites leave open. */
const LITTLE = 0.15;

function allowanceLines({ accuracy, faults, filling }: Imputation): (string | false | undefined)[] {
  const { r2 = 1, singleSiteR2 = 0 } = accuracy ?? {};
  const { referenceBias, temperedShare = 0 } = faults ?? {};
  return [
    !filling &&
      r2 < 0.9 &&
      r2 - singleSiteR2 < LITTLE * (1 - singleSiteR2) &&
      `Imputation added little: each site alone, from its own reads and allele frequency, would give about ${singleSiteR2.toFixed(2)}.`,
    temperedShare > 0 &&
      `At ${Math.ceil(100 * temperedShare)}% of the sites the haplotypes told less than the model believed, so each site's frequency was given more weight.`,
    referenceBias?.isClear &&
      `Heterozygotes show ALT in ${(100 * referenceBias.altShare).toFixed(1)}% of their reads; the genotypes allow for that bias.`,
  ];
}

function scoreLine({ r2, common, concordance, bySample, sites }: Score): string {
  const [shownR2, shownConcordance] = [r2 ?? common, concordance].map(
    (value) => value?.toFixed(3) ?? 'unknown',
  );
  const compared = `${counted(bySample.length, 'sample')}, ${counted(sites, 'site')}`;
  const pooled =
    r2 === undefined && common !== undefined
      ? ' (pooled, as the samples are too few for each site to have its own)'
      : '';
  return `Against the truth (${compared}): r2 ${shownR2} at common sites${pooled}, concordance ${shownConcordance}.`;
}
