import { allocateFragments, type Fragments, type Span } from '@weft/core';
import { FragmentList, packCall } from '@weft/reads';
import { decodeChunk, type Chunk } from './fragment-chunk.ts';

/** A chunk as it was stored, and whose its rows are. */
export interface StoredChunk {
  readonly bytes: Uint8Array;
  /** Says in an error where it came from. */
  readonly name: string;
  /** For each row its sample, or -1 to leave it out. Rows of one sample are merged. */
  readonly samples: ArrayLike<number>;
}

/**
 * Adds a row's fragments, cut to the window, to `list`. A fragment is in every chunk that it touches, and is
 * taken from the one that holds its first site within the window.
 */
function decodeRow({ data, rowEnds, from, to }: Chunk, row: number, window: Span, list: FragmentList): void {
  let start = 0;
  let site = 0;
  let entered = false;
  let taken = false;
  for (let at = row === 0 ? 0 : rowEnds[row - 1], end = rowEnds[row]; at < end;) {
    const low = data[at++];
    let step = (low & 127) >> 2;
    for (let digit = low, scale = 32; digit >= 128; scale *= 128)
      step += ((digit = data[at++]) & 127) * scale;
    const quality = data[at++];
    if (low & 2) {
      list.close();
      site = start += step;
      entered = false;
    } else site += step;
    if (site < window.from || site >= window.to) continue;
    if (!entered) taken = site >= from && site < to;
    entered = true;
    if (taken) list.add(site - window.from, packCall(low & 1, quality));
  }
  list.close();
}

/**
 * The fragments of a window, in memory that threads share, with sites counted from its start. `chunks` must
 * cover it once for each file. The result does not depend on how files were batched or sites were chunked.
 */
export function assembleFragments(
  chunks: readonly StoredChunk[],
  sampleCount: number,
  window: Span,
): Fragments {
  const rowsOf = Array.from({ length: sampleCount }, (): { chunk: Chunk; row: number }[] => []);
  for (const { bytes, name, samples } of chunks) {
    const chunk = decodeChunk(bytes, name);
    if (samples.length !== chunk.rowEnds.length) {
      throw new RangeError(`${name} has ${chunk.rowEnds.length} rows, but ${samples.length} were expected`);
    }
    for (let row = 0; row < samples.length; row++)
      if (samples[row] >= 0) rowsOf[samples[row]].push({ chunk, row });
  }
  const list = new FragmentList();
  const gather = (sample: number) => {
    list.clear();
    for (const { chunk, row } of rowsOf[sample]) decodeRow(chunk, row, window, list);
  };
  // Decoding twice, first to count, costs less than holding the window twice.
  let [fragments, observations] = [0, 0];
  for (let sample = 0; sample < sampleCount; sample++) {
    gather(sample);
    fragments += list.count;
    observations += list.sites.length;
  }
  const assembled = allocateFragments(sampleCount, fragments, observations);
  for (let sample = 0; sample < sampleCount; sample++) {
    gather(sample);
    list.writeTo(assembled, sample);
  }
  return assembled;
}
