import { NO_CALL, type Span } from '@weft/core';
import {
  CALL_THRESHOLD,
  carrierOf,
  CERTAIN,
  homozygousAltOf,
  sliceRows,
  type PackedPosteriors,
} from '@weft/formats/posteriors';
import { readAt, type Scratch } from '@weft/store';

/** The most posteriors that a window holds in memory; it decodes its samples in parts of this size. */
export const PART_BYTES = 48 * 2 ** 20;

/** The posteriors of some samples at all sites of a core, on the disk. */
export interface SpilledPart {
  readonly samples: Uint32Array;
  readonly cells: number;
  readonly founderDosages: number;
  readonly depths?: number;
  readonly altFirst?: number;
}

/** The posteriors of a window's core: in memory if all samples were one part, and else in a scratch file. */
export type PosteriorStore =
  | { readonly packed: PackedPosteriors }
  | {
      readonly descriptor: number;
      readonly parts: readonly SpilledPart[];
      readonly sampleCount: number;
      readonly founderCount: number;
    };

export function spill(scratch: Scratch, packed: PackedPosteriors, samples: readonly number[]): SpilledPart {
  return {
    samples: Uint32Array.from(samples),
    cells: scratch.append(packed.cells).offset,
    founderDosages: scratch.append(packed.founderDosages).offset,
    altFirst: packed.altFirst && scratch.append(packed.altFirst).offset,
    depths: packed.depths && scratch.append(packed.depths).offset,
  };
}

/** The posteriors of all samples at the sites of `span`, counted from its first. */
export function readStripe(store: PosteriorStore, { from, to }: Span): PackedPosteriors {
  if ('packed' in store) return sliceRows(store.packed, { from, to });
  const siteCount = to - from;
  const { descriptor, parts, sampleCount, founderCount } = store;
  const cells = new Int32Array(siteCount * sampleCount);
  const founderDosages = new Uint16Array(cells.length * founderCount);
  let depths: Int32Array | undefined;
  let altFirst: Uint16Array | undefined;
  for (const { samples, ...offsets } of parts) {
    const rows = (offset: number, cellBytes: number) => {
      const rowBytes = cellBytes * samples.length;
      return readAt(descriptor, offset + from * rowBytes, siteCount * rowBytes).buffer;
    };
    scatter(new Int32Array(rows(offsets.cells, 4)), cells, samples, sampleCount, 1);
    if (offsets.depths !== undefined) {
      depths ??= new Int32Array(2 * cells.length);
      scatter(new Int32Array(rows(offsets.depths, 8)), depths, samples, sampleCount, 2);
    }
    if (offsets.altFirst !== undefined) {
      altFirst ??= new Uint16Array(cells.length);
      scatter(new Uint16Array(rows(offsets.altFirst, 2)), altFirst, samples, sampleCount, 1);
    }
    if (founderCount === 0) continue;
    const dosages = new Uint16Array(rows(offsets.founderDosages, 2 * founderCount));
    scatter(dosages, founderDosages, samples, sampleCount, founderCount);
  }
  return {
    siteCount,
    sampleCount,
    founderCount,
    cells,
    founderDosages,
    ...(depths && { depths }),
    ...(altFirst && { altFirst }),
  };
}

/** `[site][sample]`: the ALT counts that reach the threshold, at the consecutive `spans` that make up the core. */
export function callsOf(
  store: PosteriorStore,
  spans: readonly Span[],
  sampleCount: number,
  threshold = CALL_THRESHOLD,
): Int8Array {
  const calls = new Int8Array(spans[spans.length - 1].to * sampleCount);

  for (const span of spans) {
    const { cells } = readStripe(store, span);
    for (let i = 0, at = span.from * sampleCount; i < cells.length; i++, at++) {
      const alt = homozygousAltOf(cells[i]);
      const het = carrierOf(cells[i]) - alt;
      const ref = CERTAIN - het - alt;
      const best = Math.max(ref, het, alt);
      calls[at] = best < threshold * CERTAIN ? NO_CALL : best === ref ? 0 : best === het ? 1 : 2;
    }
  }
  return calls;
}

/** Copies `[site][some samples][width]` into `[site][all samples][width]`. */
function scatter<Values extends Int32Array | Uint16Array>(
  source: Values,
  target: Values,
  samples: Uint32Array,
  sampleCount: number,
  width: number,
): void {
  for (let at = 0, row = 0; at < source.length; row += sampleCount) {
    for (let i = 0; i < samples.length; i++) {
      for (let k = 0, to = (row + samples[i]) * width; k < width; k++) target[to + k] = source[at++];
    }
  }
}
