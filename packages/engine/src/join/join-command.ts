import { counted, thinned, type Command, type CommandRunSummary, type FindingRow } from '@weft/core';
import { TableWriter } from '@weft/formats/tables';
import { PIECE, readRecords, Scratch } from '@weft/store';
import { inputsOf, storedPiece, type Job } from '../job/job.ts';
import { MOST_POINTS } from '../job/most-points.ts';
import { blaming } from '../plugins/blame.ts';
import type { Session } from '../session/session.ts';
import { runFacts, type Unclosed } from '../summary/run-facts.ts';
import type { CommandHead } from '../window/piece.ts';
import { writeCorrected, type Rewritten } from './corrected.ts';
import { FindingsJoiner } from './findings-joiner.ts';
import { addSkippedSites, forEachPiece, writingOutputs } from './outputs.ts';
import { scanRecords } from './scan-records.ts';

const MOST_TABLE_ROWS = 20_000;

/** Joins the pieces of a command into its outputs. */
export async function joinCommand(
  job: Job,
  command: Command,
  session: Session,
): Promise<Unclosed<CommandRunSummary>> {
  const { request, options } = job;
  const facts = runFacts(job, command, options, session);
  const tallies: unknown[] = [];
  const rows = new RowSummary(job.cohort.samples.length);

  const { findings, summary, copy } = await writingOutputs(async (outputs) => {
    const findings = new FindingsJoiner(job, command, outputs);
    addSkippedSites(job, outputs);
    await forEachPiece(job, session, (_, head) => {
      tallies.push((head as CommandHead).tally);
      rows.add(head as CommandHead);
    });
    const scanned = await joinRows(job, command, { tallies, findings, rows }, session);
    const summary = await blaming(job.analysis.plugin, 'while it summarised', () =>
      command.summarise(scanned, { ...inputsOf(job), options, warn: session.warn }),
    );
    for (const [name, path] of Object.entries(request.summaries ?? {})) {
      const { columns, rows } = summary.tables?.[name] ?? { columns: [], rows: [] };
      const file = outputs.add(new TableWriter(path, columns));
      for (const row of rows) file.add(row);
    }
    const copy = request.corrected
      ? await writeCorrected(request.corrected, job, outputs, session)
      : undefined;
    return { findings, summary, copy };
  });

  const columns = command.tables?.[command.output]?.columns;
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
    ...(columns && { findings: { columns, ...rows.summary() } }),
    mosaics: findings.segments.mosaics(),
  };
}

const copyLine = ({ marked, filled }: Rewritten) =>
  `Corrected copy: ${counted(marked - filled, 'call')} replaced and ${counted(filled, 'gap')} filled.`;

/** Writes the rows of the windows, and those that the command finds in the records. It gives the tallies of both. */
async function joinRows(
  job: Job,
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

/** Counts the rows of the main table, and keeps an even sample of them. */
class RowSummary {
  readonly #bySample: number[];
  #count = 0;
  /** Each kept row stands for about this many. */
  #stride = 1;
  #rows: FindingRow[] = [];

  constructor(samples: number) {
    this.#bySample = new Array<number>(samples).fill(0);
  }

  add({ rowCount, rowsBySample, someRows }: CommandHead): void {
    rowsBySample.forEach((count, sample) => (this.#bySample[sample] += count));
    this.#keep(rowCount, someRows);
  }

  addOne(row: FindingRow, sample?: number): void {
    if (sample !== undefined) this.#bySample[sample]++;
    this.#keep(1, [row]);
  }

  #keep(rowCount: number, someRows: readonly FindingRow[]): void {
    this.#count += rowCount;
    for (; this.#count / this.#stride > 2 * MOST_POINTS; this.#stride *= 2) {
      this.#rows = this.#rows.filter((_, i) => i % 2 === 0);
    }
    this.#rows.push(...thinned(someRows, Math.round(this.#count / this.#stride) - this.#rows.length));
  }

  summary() {
    return { count: this.#count, countBySample: this.#bySample, rows: thinned(this.#rows, MOST_POINTS) };
  }
}
