// Ploidy belongs to each GT: a male is diploid in the pseudo-autosomal regions of X and haploid between them.
import type { Span } from '@weft/core';
import type { Cells } from '@weft/formats/genotypes';

/** Consecutive sites at which no sample's calls change their number of alleles. */
export interface CalledStretch extends Span {
  /** `[sample]`: 1 or 2; 0 without a call. */
  readonly ploidy: Uint8Array;
}

/** What the calls of one contig say of ploidy. */
export interface ContigPloidy {
  /** In order, from the first site to the last. */
  readonly stretches: readonly CalledStretch[];
  /** Whether it changes too often to follow. A sample is then haploid only if all its calls are. */
  readonly isIrregular: boolean;
}

/** Each stretch is fitted apart. A sex chromosome has three or so. */
const MOST_STRETCHES = 9;

function conflicts(a: Uint8Array, b: Uint8Array): boolean {
  for (let sample = 0; sample < a.length; sample++) if (a[sample] * b[sample] === 2) return true;
  return false;
}

function raise(target: Uint8Array, ploidy: Uint8Array): void {
  for (let sample = 0; sample < target.length; sample++)
    if (ploidy[sample] > target[sample]) target[sample] = ploidy[sample];
}

/** Adds a stretch after the others, as part of the last if they meet and agree. */
function append(stretches: CalledStretch[], next: CalledStretch): void {
  const last = stretches.at(-1);
  if (last?.to !== next.from || conflicts(last.ploidy, next.ploidy))
    stretches.push({ ...next, ploidy: next.ploidy.slice() });
  else {
    raise(last.ploidy, next.ploidy);
    stretches[stretches.length - 1] = { ...last, to: next.to };
  }
}

/** Notes the number of alleles in the calls of one piece. */
export class PiecePloidy {
  readonly #samples: number;
  readonly #span: Span;
  /** `[site][sample]` */
  readonly #copies: Uint8Array;

  constructor(span: Span, samples: number) {
    this.#span = span;
    this.#samples = samples;
    this.#copies = new Uint8Array((span.to - span.from) * samples);
  }

  add(site: number, { ploidy, alleles }: Cells): void {
    for (let sample = 0, at = site * ploidy.length; sample < ploidy.length; sample++, at++) {
      // A lone dot says nothing of ploidy.
      if (ploidy[sample] > 1 || alleles[2 * sample] >= 0) this.#copies[at] = ploidy[sample];
    }
  }

  /** `polyploids` has the copies of each sample most of whose calls have more than two, and 0 for the others. */
  finish(): { stretches: CalledStretch[]; polyploids: Uint8Array } {
    const { from, to } = this.#span;
    const length = this.#samples;
    const copies = new Uint8Array(length);
    /** Polyploid calls less the others. */
    const lead = new Int32Array(length);
    const stretches: CalledStretch[] = [];
    for (let site = from; site < to; site++) {
      const ploidy = this.#copies.subarray((site - from) * length, (site - from + 1) * length);
      for (let sample = 0; sample < length; sample++) {
        if (ploidy[sample] <= 2) lead[sample] -= Math.sign(ploidy[sample]);
        else [lead[sample], copies[sample], ploidy[sample]] = [lead[sample] + 1, ploidy[sample], 2];
      }
      append(stretches, { from: site, to: site + 1, ploidy });
    }
    return { stretches, polyploids: copies.map((most, sample) => (lead[sample] > 0 ? most : 0)) };
  }
}

/** Joins the stretches of a contig's pieces, which may come in any order. */
export class PloidyJoiner {
  #stretches: CalledStretch[] = [];
  #isIrregular = false;
  #sites = 0;
  /** `[sample]`: the most alleles in any call. */
  readonly #most: Uint8Array;

  constructor(samples: number) {
    this.#most = new Uint8Array(samples);
  }

  add(stretches: readonly CalledStretch[]): void {
    for (const { ploidy, to } of stretches) {
      raise(this.#most, ploidy);
      this.#sites = Math.max(this.#sites, to);
    }
    if (this.#isIrregular) return;
    const all = [...this.#stretches, ...stretches].sort((a, b) => a.from - b.from);
    this.#stretches = [];
    for (const stretch of all) append(this.#stretches, stretch);
    const changes = this.#stretches.filter(({ from }, i) => from === this.#stretches[i - 1]?.to).length;
    this.#isIrregular = changes >= MOST_STRETCHES;
  }

  result(): ContigPloidy {
    const most = this.#most;
    if (this.#isIrregular)
      return { stretches: [{ from: 0, to: this.#sites, ploidy: most }], isIrregular: true };
    const stretches = this.#stretches.map((stretch) => ({
      ...stretch,
      ploidy: stretch.ploidy.map((copies, sample) => copies || most[sample]),
    }));
    return { stretches, isIrregular: false };
  }
}
