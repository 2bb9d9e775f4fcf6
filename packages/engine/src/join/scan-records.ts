import { WeftError, type Command, type FindingRow, type RecordRow } from '@weft/core';
import { tableLine } from '@weft/formats/tables';
import type { Scratch } from '@weft/store';
import { inputsOf, type CommandJob } from '../job/job.ts';
import { blaming } from '../plugins/blame.ts';
import type { Session } from '../session/session.ts';
import { openCalledRecords } from './called-records.ts';
import { RecordRows } from './record-rows.ts';

/** What a command made of the records of a genotype file. */
export interface Scanned {
  readonly tallies: readonly unknown[];
  /** By table. */
  readonly rows?: ReadonlyMap<string, RecordRows>;
}

/** Shows a command every record of the run's genotype file, if it wants them. `onOutput` gets the rows of `--out`. */
export async function scanRecords(
  job: CommandJob,
  command: Command,
  tallies: readonly unknown[],
  {
    scratch,
    session,
    onOutput,
  }: { scratch: Scratch; session: Session; onOutput: (row: FindingRow, sample?: number) => void },
): Promise<Scanned> {
  const { request, options, cohort, analysis } = job;
  const wanted = job.wanted.tables.filter((name) => (command.tables?.[name].key ?? 'site') === 'site');
  const place = 'while it scanned the records';
  const context = { ...inputsOf(job), options, wanted, warn: session.warn };
  const scanner =
    request.genotypes &&
    (await blaming(analysis.plugin, place, () => command.scanRecords?.(tallies, context)));
  if (!scanner) return { tallies };

  const records = await openCalledRecords(job);
  const rows = new Map(wanted.map((table) => [table, new RecordRows(scratch, records.contigs)]));
  function keep(table: string, contig: string, position: number, given: readonly RecordRow[]): void {
    const { bySample, columns } = command.tables?.[table] ?? { bySample: false, columns: [] };
    const lines = given
      .toSorted((a, b) => (a.sample ?? 0) - (b.sample ?? 0))
      .map(({ sample = -1, cells }) => {
        if ((bySample && !(sample in cohort.samples)) || cells.length !== columns.length) {
          throw new WeftError(
            `'${command.name}' gave a row of the table '${table}' without a valid sample or its ${columns.length} cells. Tell its author.`,
          );
        }
        const name = bySample ? cohort.samples[sample] : undefined;
        if (table === command.output) {
          onOutput(
            { contig, position, ...(bySample && { sample: name }), cells },
            bySample ? sample : undefined,
          );
        }
        return tableLine([contig, position, ...(bySample ? [name] : []), ...cells]);
      });
    rows.get(table)?.add(contig, position, lines.join(''));
  }

  for await (const batch of records.batches()) {
    await blaming(analysis.plugin, place, () => {
      for (const record of batch) {
        const found = scanner.add(record);
        for (const table of wanted) {
          if (found?.[table]?.length) keep(table, record.contig, record.position, found[table]);
        }
      }
    });
    await session.breathe();
  }
  for (const own of rows.values()) own.sort();
  return { rows, tallies: await blaming(analysis.plugin, place, () => scanner.finish(records.contigs)) };
}
