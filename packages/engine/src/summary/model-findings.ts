import {
  faultOfFindings,
  relativeTo,
  thinFindings,
  thinned,
  WeftError,
  type DiagnosedWindow,
  type Figures,
  type FiguresSummary,
  type FindingsSummary,
  type Model,
  type ModelFindings,
  type Options,
  type Warn,
} from '@weft/core';
import { loadSites, PIECE, readRecords } from '@weft/store';
import { storedPiece, type ImputeJob } from '../job/job.ts';
import { MOST_POINTS } from '../job/most-points.ts';
import { blaming } from '../plugins/blame.ts';
import type { DiagnosedFit } from '../window/describe-fit.ts';

const MOST_LINES = 20;
const MOST_TABLES = 20;

/** What a model says of a whole run, checked and cut to a summary's size. */
export async function modelFindingsOf(
  job: ImputeJob,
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
    const fault = faultOfFindings(findings, samples);
    if (fault || !findings) throw new WeftError(`The model '${model.name}' gave ${fault}. Tell its author.`);
    if (findings.doubt) warn(`${findings.doubt.reason} ${findings.doubt.remedy}`);
    return bounded(findings);
  });
}

/** A plugin's figures, cut to a summary's size. */
export function boundedFigures({ bySample, bySite }: Figures): FiguresSummary {
  return {
    ...(bySample && { bySample }),
    ...(bySite && { bySite: { ...bySite, rows: thinFindings(bySite.columns, bySite.rows, MOST_POINTS) } }),
    flaggedSites: bySite?.rows.filter(({ flag }) => flag).length ?? 0,
  };
}

function bounded(findings: ModelFindings): FindingsSummary {
  const { lines, tables } = findings;
  return {
    ...findings,
    ...boundedFigures(findings),
    ...(lines && { lines: lines.slice(0, MOST_LINES) }),
    ...(tables && {
      tables: tables.slice(0, MOST_TABLES).map((own) => ({ ...own, rows: thinned(own.rows, MOST_POINTS) })),
    }),
  };
}
