import {
  faultOfBatch,
  isGenotypeForm,
  range,
  rowsOfBatch,
  type Command,
  type CommandContext,
  type Correction,
  type Options,
  type PassContext,
  type TableRow,
  type Window,
} from '@weft/core';
import { createContext } from '@weft/fitting';
import type { RecordWriter, Scratch } from '@weft/store';
import type { CommandJob } from '../job/job.ts';
import { blaming } from '../plugins/blame.ts';
import { loadGenotypesTask, loadWindowTask } from '../reading/load-task.ts';
import { faultyFindings, FindingsSpool, placeRows, placeSegments, type Reported } from './findings.ts';
import { lendPool } from './lend-pool.ts';
import { packPhasing } from './phasing.ts';
import type { CommandHead, Corrections } from './piece.ts';
import { RowSummary } from './row-summary.ts';
import { loadingOf, reportedOf, selectionOf, withMap, writeFindings, type WindowRun } from './window-run.ts';

/** The work of one pass of a command on one window. */
export interface CommandRun extends WindowRun<CommandJob> {
  /** The result of the pass before. */
  readonly previous: unknown;
}

/** The outputs that the user asked a command for. */
export function wantedOf({ wanted, mosaicSamples, request }: CommandJob): string[] {
  return [
    ...wanted.tables,
    ...(wanted.segments || mosaicSamples > 0 ? ['segments'] : []),
    ...(request.corrected ? ['corrections'] : []),
  ];
}

/** The window with all samples, as the command needs it. The engine hands it on without looking at its genotypes. */
async function loadCommandWindow(run: CommandRun): Promise<Window> {
  const { pool, job, cohort } = run;
  const { form } = job.analysis;
  const { phenotypes, covariates } = job.stated ?? {};
  const selection = selectionOf(run, range(0, job.cohort.samples.length));
  const window: Omit<Window, 'evidence'> = isGenotypeForm(form)
    ? await pool.run(loadGenotypesTask, { cohort, selection }, loadingOf(run))
    : (await pool.run(loadWindowTask, { cohort, selection: { ...selection, form } }, loadingOf(run))).window;
  return { ...withMap(run, window), ...(phenotypes && { phenotypes, covariates }) } as Window;
}

function inContext<T>(
  run: CommandRun,
  command: Command,
  window: Window,
  work: (context: PassContext<Options>) => T | Promise<T>,
) {
  const { pool, job, planned, assignment, options, warn, progress, previous } = run;
  return lendPool(pool, assignment, async (open) => {
    const context = createContext(command, open(window), { options, seed: planned.seed, warn, progress });
    return work({ ...context, core: reportedOf(run, 0).core, runSeed: job.seed, previous });
  });
}

/** A window's tally in one of the passes that come first. */
export async function tallyWindow(run: CommandRun, command: Command, pass: number): Promise<unknown> {
  const window = await loadCommandWindow(run);
  return inContext(run, command, window, (context) => command.passes?.[pass - 1].analyse(window, context));
}

/** Runs a command's own pass on one window, and adds its results to its piece. */
export async function analyseWindow(
  run: CommandRun,
  command: Command,
  piece: RecordWriter,
  scratch: Scratch,
): Promise<Omit<CommandHead, 'warnings'>> {
  const { job, planned, assignment } = run;
  const window = await loadCommandWindow(run);
  const { sites, samples } = window;
  const reported = reportedOf(run, 0);
  const spool = new FindingsSpool(scratch);
  const main = new RowSummary(samples.length);
  function addRows(table: string, rows: Iterable<TableRow>): void {
    if (!reported.tables.includes(table)) return;
    const { key = 'site', bySample } = command.tables?.[table] ?? {};
    const note = ({ site, sample = 0, cells }: TableRow) => {
      const row = { contig: sites.contig, position: sites.positions[site], cells };
      main.addOne(bySample ? { ...row, sample: samples[sample] } : row, bySample ? sample : undefined);
    };
    const isMain = table === command.output && key === 'site';
    spool.add({
      segments: [],
      rows: placeRows(command, [table, rows], window, reported, isMain ? note : undefined),
    });
  }
  const write: CommandContext<Options>['write'] = (table, batch) => {
    const fault = faultOfBatch(table, command.tables?.[table], batch);
    if (fault) throw faultyFindings(command, fault);
    addRows(table, rowsOfBatch(batch));
  };
  const result = await inContext(run, command, window, (context) =>
    command.analyse(window, { ...context, wanted: wantedOf(job), write }),
  );

  await blaming(assignment.plugin, assignment.place, () => {
    if (typeof result !== 'object')
      throw faultyFindings(command, 'a result of analyse that is not { tables, tally }');
    for (const [table, rows] of Object.entries(result.tables ?? {})) addRows(table, rows ?? []);
    spool.add({ rows: [], segments: placeSegments(command, result.segments, window, reported) });
    if (command.phases) piece.add('phasing', packPhasing(run, command, window, result.phasing));
    if (job.request.corrected)
      piece.add(
        'corrections',
        packCorrections(command, window, result.corrections ?? [], reported, planned.span.from),
      );
  });
  await writeFindings(run, spool, piece);
  const { count, countBySample, rows } = main.summary();
  const someRows = rows.toSorted((a, b) => a.position - b.position);
  return { tally: result.tally, rowCount: count, rowsBySample: Uint32Array.from(countBySample), someRows };
}

function packCorrections(
  command: Command,
  window: Window,
  all: readonly Correction[],
  { core }: Reported,
  firstSite: number,
): Corrections {
  const kept = all.filter(({ site }) => site >= core.from && site < core.to).sort((a, b) => a.site - b.site);
  if (kept.some(({ sample, genotype }) => !(sample in window.samples) || ![0, 1, 2].includes(genotype))) {
    throw faultyFindings(command, 'a correction without a valid sample or genotype');
  }
  return {
    sites: Uint32Array.from(kept, ({ site }) => firstSite + site),
    samples: Uint32Array.from(kept, ({ sample }) => sample),
    genotypes: Uint8Array.from(kept, ({ genotype }) => genotype),
  };
}
