import {
  counted,
  faultOfSummary,
  thinned,
  type Command,
  type CommandRunSummary,
  type FindingRow,
} from '@weft/core';
import { PIECE, readRecords, Scratch } from '@weft/store';
import { storedPiece, type CommandJob } from '../job/job.ts';
import { blaming } from '../plugins/blame.ts';
import type { Session } from '../session/session.ts';
import { boundedFigures } from '../summary/model-findings.ts';
import { runFacts, type Unclosed } from '../summary/run-facts.ts';
import { wantedOf } from '../window/analyse-window.ts';
import { faultyFindings } from '../window/findings.ts';
import type { CommandHead } from '../window/piece.ts';
import { RowSummary } from '../window/row-summary.ts';
import { writeCorrected, type Rewritten } from './corrected.ts';
import { FindingsJoiner } from './findings-joiner.ts';
import { imputationSummaryOf } from './imputed-genotypes.ts';
import { addTally, passWarnings, runContextOf } from './join-pass.ts';
import { addSkippedSites, forEachPiece, writingOutputs } from './outputs.ts';
import { writePhased } from './phased.ts';
import { scanRecords } from './scan-records.ts';
import { TableFile } from './table-file.ts';

const MOST_TABLE_ROWS = 20_000;

/** Joins the pieces of a command into its outputs. */
export async function joinCommand(
  job: CommandJob,
  command: Command,
  session: Session,
): Promise<Unclosed<CommandRunSummary>> {
  const { request, options } = job;
  const { output } = command;
  const imputation = imputationSummaryOf(job);
  for (const message of [...(imputation?.warnings ?? []), ...passWarnings(job)]) session.warn(message);
  const facts = runFacts(job, command, options, session);
  const rows = new RowSummary(job.cohort.samples.length);

  const { findings, summary, copy, hasRows } = await writingOutputs(async (outputs) => {
    const isSummary = !Object.hasOwn(job.files.tables, output) && output !== 'segments' && !command.phases;
    const main = isSummary ? [{ name: output, file: outputs.add(new TableFile(request.out)) }] : [];
    const findings = new FindingsJoiner(job, command, outputs);
    addSkippedSites(job, outputs);
    const tallies: unknown[] = [];
    await forEachPiece(job, session, (_, head) => {
      rows.add(head as CommandHead);
      return addTally(job, command, tallies, (head as CommandHead).tally);
    });
    const summary = await summarise(
      job,
      command,
      await joinRows(job, command, { tallies, findings, rows }, session),
      session,
    );
    const hasRows = findings.tables.some(
      ({ name, file }) => name === output && (file.isBegun || !summary.tables?.[name]),
    );
    const asked = Object.entries(request.summaries ?? {}).map(([name, path]) => ({
      name,
      file: outputs.add(new TableFile(path)),
    }));
    // A table by site that no window gave a row takes those that `summarise` gives under its name.
    for (const { name, file } of [...main, ...findings.tables, ...asked]) {
      const table = summary.tables?.[name];
      if (table && !file.isBegun) file.fillWith(table);
      else if (table && !Object.hasOwn(command.summaries ?? {}, name)) {
        session.warn(
          `The table '${name}' has the rows of the windows. Those of the same name from the summary of '${command.name}' are only in --report.`,
        );
      }
    }
    if (command.phases) await writePhased(job, outputs, session);
    const copy = request.corrected
      ? await writeCorrected(request.corrected, job, outputs, session)
      : undefined;
    return { findings, summary, copy, hasRows };
  });

  const { key = 'site', columns } = command.tables?.[output] ?? {};
  const tables = Object.entries(summary.tables ?? {}).map(
    ([name, table]) => [name, { ...table, rows: thinned(table.rows, MOST_TABLE_ROWS) }] as const,
  );
  return {
    ...facts,
    kind: 'command',
    lines: copy ? [...summary.lines, copyLine(copy)] : summary.lines,
    corrections: copy?.offered ?? 0,
    ...(copy && { gapsFilled: copy.filled }),
    tables: Object.fromEntries(tables),
    ...(summary.verdict && { verdict: summary.verdict }),
    ...(summary.figures && { figures: boundedFigures(summary.figures) }),
    ...(imputation && { imputation, outputs: [...new Set([...facts.outputs, ...imputation.outputs])] }),
    ...(hasRows && columns && key === 'site' && { findings: { columns, ...rows.summary() } }),
    mosaics: findings.segments.mosaics(),
  };
}

function summarise(job: CommandJob, command: Command, tallies: readonly unknown[], { warn }: Session) {
  const context = { ...runContextOf(job, warn), wanted: wantedOf(job) };
  return blaming(job.analysis.plugin, 'while it summarised', () => {
    const summary = command.summarise(tallies, context);
    const fault = faultOfSummary(command, summary, job.cohort.samples);
    if (fault) throw faultyFindings(command, fault);
    return summary;
  });
}

const copyLine = ({ marked, filled }: Rewritten) =>
  `Corrected copy: ${counted(marked - filled, 'call')} replaced and ${counted(filled, 'gap')} filled.`;

/** Writes the rows of the windows, and those that the command finds in the records. It gives the tallies of both. */
async function joinRows(
  job: CommandJob,
  command: Command,
  { tallies, findings, rows }: { tallies: readonly unknown[]; findings: FindingsJoiner; rows: RowSummary },
  session: Session,
): Promise<readonly unknown[]> {
  const scratch = new Scratch(job.work.run);
  try {
    const onOutput = (row: FindingRow, sample?: number) => rows.addOne(row, sample);
    const scanned = await scanRecords(job, command, tallies, { scratch, session, onOutput });
    await findings.addAmong(scanned.rows, async () => {
      for (const [index, window] of job.windows.entries()) {
        readRecords(PIECE, storedPiece(job, index), (piece) => findings.add(window, piece));
        await session.breathe();
      }
    });
    return scanned.tallies;
  } finally {
    scratch.close();
  }
}
