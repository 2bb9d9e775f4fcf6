import {
  relativeTo,
  thinned,
  WeftError,
  type DiagnosedWindow,
  type FindingCells,
  type FindingsSummary,
  type Model,
  type ModelFindings,
  type Options,
  type Warn,
} from '@weft/core';
import { loadSites, PIECE, readRecords } from '@weft/store';
import { storedPiece, type Job } from '../job/job.ts';
import { MOST_POINTS } from '../job/most-points.ts';
import { blaming } from '../plugins/blame.ts';
import type { DiagnosedFit } from '../window/describe-fit.ts';

const MOST_LINES = 20;
const MOST_TABLES = 20;

/** What a model says of a whole run, checked and cut to a summary's size. */
export async function modelFindingsOf(
  job: Job,
  model: Model,
  options: Options,
  warn: Warn,
): Promise<FindingsSummary | undefined> {
  const { windows, cohort } = job;
  const fitOf = (index: number) =>
    readRecords(PIECE, storedPiece(job, index), (piece) => piece.value('description') as DiagnosedFit);
  if (!model.summarise || windows.length === 0) return undefined;
  if (model.diagnose && !windows.every((_, index) => 'diagnosis' in fitOf(index))) return undefined;

  function* diagnosed(): Generator<DiagnosedWindow> {
    for (const [index, { contig, span, core }] of windows.entries()) {
      const sites = loadSites(cohort.sites, contig, span);
      yield { diagnosis: fitOf(index).diagnosis, sites, core: relativeTo(span.from, core) };
    }
  }
  return blaming(job.analysis.plugin, 'while it summarised', () => {
    const { samples } = cohort;
    const findings = model.summarise?.({ [Symbol.iterator]: diagnosed }, { options, samples, warn });
    const fault = faultOf(findings, samples);
    if (fault || !findings) throw new WeftError(`The model '${model.name}' gave ${fault}. Tell its author.`);
    if (findings.doubt) warn(`${findings.doubt.reason} ${findings.doubt.remedy}`);
    return bounded(findings);
  });
}

/** A plugin may have been written without types. */
function faultOf(findings: ModelFindings | undefined, samples: readonly string[]): string | undefined {
  if (typeof findings?.title !== 'string') return 'findings without a title';
  const { bySample, bySite, tables = [], doubt } = findings;
  const isRagged = (columns: readonly unknown[], rows: readonly FindingCells['cells'][]) =>
    rows.some((cells) => cells.length !== columns.length);
  const all = [
    ...[bySample, bySite].flatMap((own) =>
      own ? { columns: own.columns, rows: own.rows.map(({ cells }) => cells) } : [],
    ),
    ...tables,
  ];
  if (all.some(({ columns, rows }) => isRagged(columns, rows)))
    return 'a row of findings without a cell for each column';
  const waiting = new Set(samples);
  const stray = bySample?.rows.find(({ sample }) => !waiting.delete(sample));
  if (stray) return `findings for '${stray.sample}', which is no sample or comes twice`;
  if (bySite?.rows.some(({ contig, position }) => typeof contig !== 'string' || !Number.isInteger(position)))
    return 'findings for a site without a contig and a position';
  if (doubt && !(['caution', 'poor'].includes(doubt.level) && doubt.reason && doubt.remedy))
    return "a doubt without a reason, a remedy, and the level 'caution' or 'poor'";
  return undefined;
}

function bounded(findings: ModelFindings): FindingsSummary {
  const { lines, bySite, tables } = findings;
  const [flagged, others] = [true, false].map(
    (isFlagged) => bySite?.rows.filter(({ flag }) => Boolean(flag) === isFlagged) ?? [],
  );
  const kept = new Set([...thinned(flagged, MOST_POINTS), ...thinned(others, MOST_POINTS)]);
  return {
    ...findings,
    ...(lines && { lines: lines.slice(0, MOST_LINES) }),
    ...(bySite && { bySite: { ...bySite, rows: bySite.rows.filter((row) => kept.has(row)) } }),
    ...(tables && {
      tables: tables.slice(0, MOST_TABLES).map((own) => ({ ...own, rows: thinned(own.rows, MOST_POINTS) })),
    }),
    flaggedSites: flagged.length,
  };
}
