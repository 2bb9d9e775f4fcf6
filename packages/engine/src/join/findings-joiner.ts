import { keysOf, range, type Analysis, type TableSpec } from '@weft/core';
import type { RecordFile } from '@weft/store';
import type { Job, PlannedWindow } from '../job/job.ts';
import { stripeSitesOf, type PlacedSegment } from '../window/findings.ts';
import type { Outputs } from './outputs.ts';
import type { RecordRows } from './record-rows.ts';
import { SegmentJoiner, type WindowSegments } from './segment-joiner.ts';
import { TableFile } from './table-file.ts';

/** Joins the tables and the segments of a job's pieces. */
export class FindingsJoiner {
  readonly segments: SegmentJoiner;
  readonly tables: readonly { readonly name: string; readonly spec: TableSpec; readonly file: TableFile }[];
  readonly #job: Job;
  /** By table: further rows, to go among those of the pieces. */
  #recordRows?: ReadonlyMap<string, RecordRows>;

  constructor(job: Job, analysis: Analysis, outputs: Outputs) {
    this.#job = job;
    this.tables = Object.entries(job.files.tables).map(([name, path]) => {
      const spec = analysis.tables?.[name] ?? { summary: '', columns: [] };
      return {
        name,
        spec,
        file: outputs.add(new TableFile(path, [...keysOf(spec).headings, ...spec.columns])),
      };
    });
    this.segments = outputs.add(new SegmentJoiner(job.cohort.samples, job.files.segments, job.mosaicSamples));
  }

  /** Writes `rows` in their places among those that `addPieces` adds. */
  async addAmong(
    rows: ReadonlyMap<string, RecordRows> | undefined,
    addPieces: () => Promise<void>,
  ): Promise<void> {
    this.#recordRows = rows;
    await addPieces();
    for (const { name, file } of this.tables) rows?.get(name)?.writeRest(file);
  }

  add(
    { contig, core, start, end }: PlannedWindow,
    piece: RecordFile,
    orientation: Pick<WindowSegments, 'flips' | 'founderOrder' | 'founderNames'> = {},
  ): void {
    const { samples, contigs } = this.#job.cohort;
    for (const { name, spec, file } of this.tables) {
      const stripes = range(0, Math.ceil((core.to - core.from) / stripeSitesOf(spec, samples.length)));
      const records = stripes.map((stripe) => `table/${name}/${stripe}`);
      const others = this.#recordRows?.get(name);
      for (const record of records.filter((each) => piece.has(each))) {
        if (others) others.writeAmong(file, contigs[contig].name, piece.bytes(record));
        else file.addLines(piece.bytes(record));
      }
    }
    const segments = piece.value('segments') as PlacedSegment[];
    this.segments.add({ ...orientation, contig: contigs[contig].name, start, end, segments });
  }
}
