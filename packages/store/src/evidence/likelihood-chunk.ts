import { NO_CALL, type GenotypeLikelihoods, type Span } from '@weft/core';

/** Genotype likelihoods as they are stored. Few distinct cells occur, so each is kept once and referred to. */
export interface LikelihoodChunk {
  readonly sites: number;
  /** `[entry][3]`. */
  readonly values: Float32Array;
  /** `[entry]`, if the input has calls. */
  readonly calls?: Int8Array;
  /** `[sample][site]`: an entry. */
  readonly entries: Uint8Array | Uint16Array | Uint32Array;
}

/** A cell that finds its slot taken by another gets a new entry: a repeat costs space, but is never wrong. */
const SLOTS = 1 << 18;

export function packLikelihoods({ values, calls }: GenotypeLikelihoods, sites: number): LikelihoodChunk {
  const bits = new Int32Array(values.buffer, values.byteOffset, values.length);
  const entries = new Uint32Array(values.length / 3);
  /** The first cell of each entry. */
  const cells: number[] = [];
  const slots = new Int32Array(Math.min(SLOTS, 2 ** Math.ceil(Math.log2(4 * entries.length + 1)))).fill(-1);
  for (let cell = 0; cell < entries.length; cell++) {
    const a = bits[3 * cell];
    const b = bits[3 * cell + 1];
    const c = bits[3 * cell + 2];
    const call = calls ? calls[cell] : NO_CALL;
    const hash = Math.imul(mix(mix(mix(call, a), b), c), 0x9e3779b1);
    const slot = (hash >>> 14) & (slots.length - 1);
    const seen = slots[slot] < 0 ? -1 : cells[slots[slot]];
    const same = seen >= 0 && bits[3 * seen] === a && bits[3 * seen + 1] === b && bits[3 * seen + 2] === c;
    if (!same || (calls && calls[seen] !== call)) slots[slot] = cells.push(cell) - 1;
    entries[cell] = slots[slot];
  }
  const distinct = new Float32Array(3 * cells.length);
  for (let i = 0; i < distinct.length; i++) distinct[i] = values[3 * cells[Math.floor(i / 3)] + (i % 3)];
  return {
    sites,
    values: distinct,
    ...(calls && { calls: Int8Array.from(cells, (cell) => calls[cell]) }),
    entries:
      cells.length > 2 ** 16
        ? entries
        : cells.length > 2 ** 8
          ? new Uint16Array(entries)
          : new Uint8Array(entries),
  };
}

function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x85ebca6b);
  return mixed ^ (mixed >>> 15);
}

/**
 * Copies a chunk, whose first site is `first`, into `target`, which holds the sites of `span`. `samples` gives
 * each of the chunk's rows its row there, or -1.
 */
export function unpackLikelihoods(
  chunk: LikelihoodChunk,
  first: number,
  samples: readonly number[],
  target: GenotypeLikelihoods,
  span: Span,
): void {
  const { sites, entries, values, calls } = chunk;
  const from = Math.max(first, span.from);
  const count = Math.min(first + sites, span.to) - from;
  samples.forEach((sample, row) => {
    if (sample < 0) return;
    const source = row * sites + from - first;
    for (let i = 0, cell = sample * (span.to - span.from) + from - span.from; i < count; i++, cell++) {
      const entry = entries[source + i];
      target.values[3 * cell] = values[3 * entry];
      target.values[3 * cell + 1] = values[3 * entry + 1];
      target.values[3 * cell + 2] = values[3 * entry + 2];
      if (target.calls) target.calls[cell] = calls ? calls[entry] : NO_CALL;
    }
  });
}
