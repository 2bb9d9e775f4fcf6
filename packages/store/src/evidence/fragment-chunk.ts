import { crc32 } from 'node:zlib';
import { lowerBound, WeftError, type Fragments, type Span } from '@weft/core';
import { Packr } from 'msgpackr';

/** It rises whenever the layout changes, or what extraction makes of the same reads. */
export const CHUNK_VERSION = 1;
const FORMAT = 'weft-fragments';
const CHECKSUM_BYTES = 4;

/** A chunk that fails its checksum or is of another version. Extracting it again mends it. */
export class DamagedChunkError extends WeftError {}

/**
 * The fragments that touch a span of a contig's sites, for some rows (samples). Stored, it is a MessagePack map
 * of these fields with `format` and `version`, and then the CRC32 of that, little-endian.
 */
export interface Chunk extends Span {
  /** Where each row's bytes end in `data`. */
  readonly rowEnds: readonly number[];
  /**
   * Each observation is a base-128 number, low digits first, and a quality byte. The number is 4 × step + 2 ×
   * (1 if it starts a fragment) + allele. The step is from the site before in its fragment; for a first site,
   * from the first site of the row's fragment before, or from 0.
   */
  readonly data: Uint8Array;
}

const packr = new Packr({ useRecords: false });
/** A step below 2^32 takes five digits. */
const MOST_OBSERVATION_BYTES = 6;

const reaches = new WeakMap<Fragments, number>();

/** The most sites by which a fragment ends after it starts. */
function reachOf(fragments: Fragments): number {
  let reach = reaches.get(fragments);
  if (reach === undefined) {
    const { fragmentOffsets, sites } = fragments;
    reach = 0;
    for (let f = 1; f < fragmentOffsets.length; f++) {
      reach = Math.max(reach, sites[fragmentOffsets[f] - 1] - sites[fragmentOffsets[f - 1]]);
    }
    reaches.set(fragments, reach);
  }
  return reach;
}

/** The fragments of a sample that start before the span's end and late enough to reach it. */
function candidatesOf(fragments: Fragments, sample: number, span: Span): Span {
  const { sampleOffsets, fragmentOffsets, sites } = fragments;
  const firstStartingAt = (site: number) => {
    let [low, high] = [sampleOffsets[sample], sampleOffsets[sample + 1]];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (sites[fragmentOffsets[middle]] < site) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return { from: firstStartingAt(span.from - reachOf(fragments)), to: firstStartingAt(span.to) };
}

function encodeRow(fragments: Fragments, candidates: Span, span: Span, data: Uint8Array, at: number): number {
  const { fragmentOffsets, sites, alleles, qualities } = fragments;
  let previousStart = 0;
  for (let f = candidates.from; f < candidates.to; f++) {
    const first = fragmentOffsets[f];
    const end = fragmentOffsets[f + 1];
    if (sites[first] < span.from) {
      const inside = first + lowerBound(sites.subarray(first, end), span.from);
      if (inside === end || sites[inside] >= span.to) continue;
    }
    for (let i = first; i < end; i++) {
      let code =
        (i === first ? 4 * (sites[i] - previousStart) + 2 : 4 * (sites[i] - sites[i - 1])) + alleles[i];
      for (; code >= 128; code = Math.floor(code / 128)) data[at++] = 128 + (code % 128);
      data[at++] = code;
      data[at++] = qualities[i];
    }
    previousStart = sites[first];
  }
  return at;
}

/**
 * Encodes the fragments that have an observation in `span`, each whole, so that a window needs only the chunks
 * that it overlaps. The samples of `parts` become its rows, in order.
 */
export function encodeChunk(parts: readonly Fragments[], span: Span): Uint8Array {
  const rows = parts.flatMap((fragments) =>
    Array.from({ length: fragments.sampleOffsets.length - 1 }, (_, sample) => ({
      fragments,
      candidates: candidatesOf(fragments, sample, span),
    })),
  );
  const observations = rows.reduce(
    (total, { fragments: { fragmentOffsets }, candidates: { from, to } }) =>
      total + fragmentOffsets[to] - fragmentOffsets[from],
    0,
  );
  const data = Buffer.allocUnsafe(MOST_OBSERVATION_BYTES * observations);
  let at = 0;
  const rowEnds = rows.map(
    ({ fragments, candidates }) => (at = encodeRow(fragments, candidates, span, data, at)),
  );
  const chunk: Chunk = { from: span.from, to: span.to, rowEnds, data: data.subarray(0, at) };
  // What `pack` returns lies in a pool that it reuses.
  const packed = packr.pack({ format: FORMAT, version: CHUNK_VERSION, ...chunk });
  const stored = new Uint8Array(packed.length + CHECKSUM_BYTES);
  stored.set(packed);
  new DataView(stored.buffer).setUint32(packed.length, crc32(packed), true);
  return stored;
}

/** Checks and unpacks a stored chunk. `name` says in an error where it came from. */
export function decodeChunk(stored: Uint8Array, name: string): Chunk {
  const bytes = Buffer.from(stored.buffer, stored.byteOffset, stored.length);
  const packed = bytes.subarray(0, -CHECKSUM_BYTES);
  const refuse = (cause: string) =>
    new DamagedChunkError(`The evidence in ${name} ${cause}. Remove it, and it will be extracted again.`);
  if (packed.length === 0 || crc32(packed) !== bytes.readUInt32LE(packed.length)) throw refuse('is damaged');
  const chunk = packr.unpack(packed) as (Chunk & { format?: unknown; version?: unknown }) | null;
  if (chunk?.format !== FORMAT || chunk.version !== CHUNK_VERSION)
    throw refuse('is from another version of weft');
  return chunk;
}
