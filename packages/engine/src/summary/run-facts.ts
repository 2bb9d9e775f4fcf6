import { isAbsolute, relative } from 'node:path';
import type { Analysis, ContigSummary, Options, RunFacts, SampleSummary } from '@weft/core';
import { readCellFindings, skippedSitesPath } from '@weft/store';
import { reportedSites, type Job } from '../job/job.ts';
import { outputsOf } from '../plan/paths.ts';
import { Survey } from '../reading/survey.ts';
import type { Session } from '../session/session.ts';

const MOST_CONTIGS = 200;

/** A summary, but for what is known only when the process is done. */
export type Unclosed<Summary> = Omit<Summary, 'usage' | 'warnings' | 'reused' | 'work'>;

/** A path as short as it can be without `..`. */
export function shown(path: string): string {
  const short = isAbsolute(path) ? relative('.', path) : path;
  return short.startsWith('..') || short === '' ? path : short;
}

function contigsOf({ cohort, windows }: Job): ContigSummary[] {
  const contigs = new Map<number, ContigSummary>();
  for (const { contig, core, start, end } of windows) {
    const known = contigs.get(contig) ?? { name: cohort.contigs[contig].name, sites: 0, start };
    contigs.set(contig, { ...known, sites: known.sites + core.to - core.from, end });
  }
  const all = [...contigs.values()];
  const largest = new Set(all.toSorted((a, b) => b.sites - a.sites).slice(0, MOST_CONTIGS));
  return all.filter((contig) => largest.has(contig));
}

/** What the summaries of models and commands share. It also gives the warnings of the planning and the reading. */
export function runFacts(
  job: Job,
  analysis: Analysis,
  options: Options,
  session: Session,
): Omit<Unclosed<RunFacts<SampleSummary>>, 'mosaics'> {
  const { request, cohort, seed, skippedSites } = job;
  const survey = Survey.of(cohort);
  for (const message of job.warnings) session.warn(message);
  survey.warn(session.warn);
  const cells = cohort.filters ? undefined : readCellFindings(cohort.evidence[0])?.summary;
  const skipped = job.hasNotes ? [skippedSitesPath(request.out)] : [];
  const given = Object.entries(options).flatMap(([name, value]) => {
    const used = analysis.options?.[name]?.type === 'file' ? request.options?.[name] : value;
    return used === undefined ? [] : [[name, used]];
  });
  const shortFlags = Object.entries(analysis.options ?? {}).flatMap(([name, { short }]) =>
    short ? [[name, short] as const] : [],
  );
  return {
    plugin: job.analysis.plugin,
    name: analysis.name,
    seed,
    skippedSites,
    options: Object.fromEntries(given) as Options,
    ...(shortFlags.length > 0 && { shortFlags: Object.fromEntries(shortFlags) }),
    source: cohort.filters ? 'alignments' : 'genotypes',
    ...(cells && { cells }),
    samples: survey.samples(),
    sites: reportedSites(job),
    contigs: contigsOf(job),
    windows: job.windows.length,
    outputs: [...outputsOf(request), ...skipped].map(shown),
  };
}

/** Adds what the process spent, and where its work is kept. */
export function closeSummary<Summary extends object>(
  summary: Summary,
  session: Session,
  work: string | undefined,
) {
  const { warnings, reused } = session;
  return {
    ...summary,
    warnings,
    reused,
    ...(work !== undefined && { work: shown(work) }),
    usage: session.usage(),
  };
}
