import type { Random, Span } from 'weft/plugin-kit';
import type { Mosaics, Splice } from './mosaics.ts';

/** Gives the stretches of blocks, in order, in which a haplotype must not be copied. */
export type Hiding = (haplotype: number) => readonly Span[];

const TRIES = 20;

/** What of the panel one sample may not see: its own haplotypes, and stretches of others, which are found as they come up. */
export class Hidden {
  /** The stretches of the haplotypes that have come up, if they have any. */
  readonly found = new Map<number, readonly Span[]>();
  readonly banned: readonly number[];
  readonly #hiding?: Hiding;
  readonly #haplotypeCount: number;
  readonly #blockCount: number;
  readonly #random: Random;

  constructor(
    haplotypeCount: number,
    blockCount: number,
    random: Random,
    banned: readonly number[] = [],
    hiding?: Hiding,
  ) {
    [this.#haplotypeCount, this.#blockCount, this.#random] = [haplotypeCount, blockCount, random];
    [this.banned, this.#hiding] = [banned, hiding];
    for (const haplotype of banned) this.found.set(haplotype, [{ from: 0, to: blockCount }]);
  }

  #spansOf(haplotype: number): readonly Span[] {
    const spans = this.found.get(haplotype) ?? this.#hiding?.(haplotype) ?? [];
    if (spans.length > 0) this.found.set(haplotype, spans);
    return spans;
  }

  /** Whether a haplotype is hidden in any of the blocks from `from` up to `to`. */
  has(haplotype: number, from: number, to: number): boolean {
    return this.#spansOf(haplotype).some((span) => span.from < to && from < span.to);
  }

  /** A haplotype to show in place of a hidden one: one that is not hidden there, unless nearly all are. */
  standIn({ from, to }: Span): number {
    for (let tries = 0; ; tries++) {
      const haplotype = this.#random.below(this.#haplotypeCount);
      if (tries < TRIES ? !this.has(haplotype, from, to) : !this.banned.includes(haplotype)) return haplotype;
    }
  }

  /** The mosaics with a stand-in wherever a state would be hidden. */
  mask(mosaics: Mosaics): Mosaics {
    if (!this.#hiding) return mosaics;
    const pieces = Array.from(mosaics.first, (haplotype, state): Splice[] => [
      { block: 0, state, haplotype },
    ]);
    for (const splice of mosaics.splices) pieces[splice.state].push(splice);
    const masked = pieces.map((own) =>
      own.flatMap((piece, i) => this.#masked(piece, own.at(i + 1)?.block ?? this.#blockCount)),
    );
    return {
      first: Uint32Array.from(masked, ([{ haplotype }]) => haplotype),
      splices: masked.flatMap((own) => own.slice(1)).sort((a, b) => a.block - b.block),
    };
  }

  #masked(piece: Splice, end: number): Splice[] {
    const parts: Splice[] = [];
    let block = piece.block;
    for (const span of this.#spansOf(piece.haplotype)) {
      if (span.to <= block || span.from >= end) continue;
      if (span.from > block) parts.push({ ...piece, block });
      parts.push({ ...piece, block: Math.max(block, span.from), haplotype: this.standIn(span) });
      block = span.to;
    }
    return block < end ? [...parts, { ...piece, block }] : parts;
  }
}
