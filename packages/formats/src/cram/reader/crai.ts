import { gunzipSync } from 'node:zlib';
import { CraiIndex } from '@gmod/cram';
import type { ContigRange } from '../../bam/reader/index.ts';
import { readStart } from '../../bgzf/reader/index.ts';
import { damagedIndex, foreignIndex, memoryFile } from '../../index/reader/index.ts';
import { findContainer, readContainer, UNPLACED, type CramSource } from './container.ts';

/** Gives the offset of the first container with reads in a range, if there is one. */
export type ContainerFinder = (range: ContigRange) => number | undefined;

/** Reads a .crai, and checks that it spans the containers of `file`, which start at `from`. */
export async function readCrai(path: string, file: CramSource, from: number): Promise<ContainerFinder> {
  const to = file.end;
  const bytes = readStart(path);
  let slices: Awaited<ReturnType<CraiIndex['getIndex']>>;
  try {
    slices = await new CraiIndex({ filehandle: memoryFile(gunzipSync(bytes)) }).getIndex();
  } catch (error) {
    throw damagedIndex(path, error);
  }
  const positions = Object.values(slices).flatMap((own = []) =>
    own.map(({ containerStart }) => containerStart),
  );
  const first = positions.reduce((a, b) => Math.min(a, b), to);
  const last = positions.reduce((a, b) => Math.max(a, b), -1);
  /** Whether the containers from `position` up to `end` hold no read with a place. */
  const nothingBetween = (position: number, end: number) => {
    while (position < end) {
      const container = readContainer(file, position);
      if (container.records > 0 && container.contig !== UNPLACED) return false;
      position = container.end;
    }
    return position === end;
  };
  const lastEnd = last < 0 ? to : findContainer(file, last)?.end;
  if (lastEnd === undefined || !nothingBetween(from, first) || !nothingBetween(lastEnd, to)) {
    // If the fault is the file's, walking it says so.
    for (let position = from; position < to;) position = readContainer(file, position).end;
    throw foreignIndex(path, file.path);
  }
  return ({ contig, start, end }) => {
    const overlapping = (slices[contig] ?? []).filter(
      (slice) => slice.start <= end && slice.start + slice.span > start,
    );
    return overlapping.length > 0
      ? overlapping.reduce((a, b) => Math.min(a, b.containerStart), to)
      : undefined;
  };
}
