import type { Alignment } from '@weft/formats/bam/reader';
import { hashBytes } from '../alignments/hash.ts';
import { NameHasher } from '../alignments/name.ts';
import type { ReadFilters } from '../filters.ts';
import { findBarcode } from './barcode.ts';
import { placeOf } from './copies.ts';
import { alleleOf, packCall, qualityOf } from './fragment-list.ts';
import { IntList } from './int-list.ts';
import { linkPieces, PIECE, type Gaps } from './link.ts';
import type { SampleMolecules } from './sample-molecules.ts';

/** The widest gap over which the parts of a split read are taken to be one molecule. */
const MAX_SPLIT_GAP = 50_000;
/** How many pieces gather before the finished molecules among them are put away. */
const BATCH = 16_384;
/** An observation sorts as its site times this, plus its call. */
const CALLS = 512;

/** Joins reads, taken by ascending start, into molecules: mates, the parts of a split read, and linked reads. */
export class MoleculeJoiner {
  /** A site and a call for each observation of the waiting pieces. Append a read's, then call {@link add}. */
  readonly observations = new IntList();
  readonly #pieces = new IntList();
  readonly #samples: readonly SampleMolecules[];
  readonly #filters: ReadFilters;
  readonly #gaps: Gaps;
  readonly #names = new NameHasher();
  #sorted = new Float64Array(64);
  #batch = BATCH;

  constructor(samples: readonly SampleMolecules[], filters: ReadFilters) {
    this.#samples = samples;
    this.#filters = filters;
    this.#gaps = { name: Math.max(MAX_SPLIT_GAP, filters.maxInsertSize), barcode: filters.maxBarcodeGap };
  }

  /** Takes a read whose observations are those from `from` on. Names need be unique only within a `group`. */
  add(read: Alignment, sample: number, group: number, from: number): void {
    const at = this.#pieces.extend(PIECE.size);
    const pieces = this.#pieces.values;
    const { bytes } = read;
    pieces[at + PIECE.sample] = sample;
    pieces[at + PIECE.start] = read.start;
    pieces[at + PIECE.end] = read.end;
    pieces[at + PIECE.flags] = read.flags;
    pieces[at + PIECE.name] = this.#names.hash(read, 0);
    pieces[at + PIECE.name + 1] = this.#names.hash(read, 1) + group;
    const barcodeAt = this.#filters.linkBarcodes ? findBarcode(read) : -1;
    const barcodeEnd = barcodeAt < 0 ? -1 : read.textEnd(barcodeAt);
    pieces[at + PIECE.barcode] = barcodeAt < 0 ? 0 : hashBytes(bytes, barcodeAt, barcodeEnd, 0);
    pieces[at + PIECE.barcode + 1] = barcodeAt < 0 ? 0 : hashBytes(bytes, barcodeAt, barcodeEnd, 1) + sample;
    pieces[at + PIECE.place] = barcodeAt < 0 ? placeOf(read) : 0;
    pieces[at + PIECE.from] = from;
    pieces[at + PIECE.to] = this.observations.length;
    if (this.#pieces.length >= this.#batch * PIECE.size) {
      this.#settle(read.start - Math.max(this.#gaps.name, this.#gaps.barcode));
      this.#batch = Math.max(BATCH, (2 * this.#pieces.length) / PIECE.size);
    }
  }

  /** Call it after the contig's last read. */
  finish(): void {
    this.#settle(Infinity);
  }

  /** Turns the molecules that end before `horizon`, which no later read can join, into fragments. */
  #settle(horizon: number): void {
    const pieces = this.#pieces.values;
    const count = this.#pieces.length / PIECE.size;
    const leaders = linkPieces(pieces, count, this.#gaps);
    const next = new Int32Array(count).fill(-1);
    const open = new Uint8Array(count);
    for (let piece = 0; piece < count; piece++) {
      const leader = leaders[piece];
      if (pieces[piece * PIECE.size + PIECE.end] >= horizon) open[leader] = 1;
      if (leader === piece) continue;
      next[piece] = next[leader];
      next[leader] = piece;
    }
    for (let piece = 0; piece < count; piece++)
      if (leaders[piece] === piece && !open[piece]) this.#emit(piece, next);
    this.#pieces.length = this.observations.length = 0;
    for (let piece = 0; piece < count; piece++) if (open[leaders[piece]]) this.#keep(piece * PIECE.size);
  }

  /** Moves a waiting piece and its observations down to the end of what is kept. */
  #keep(at: number): void {
    const pieces = this.#pieces.values;
    const [from, to] = [pieces[at + PIECE.from], pieces[at + PIECE.to]];
    pieces[at + PIECE.from] = this.observations.extend(to - from);
    pieces[at + PIECE.to] = this.observations.length;
    this.observations.values.copyWithin(pieces[at + PIECE.from], from, to);
    pieces.copyWithin(this.#pieces.extend(PIECE.size), at, at + PIECE.size);
  }

  #emit(leader: number, next: Int32Array): void {
    const pieces = this.#pieces.values;
    const observations = this.observations.values;
    const at = leader * PIECE.size;
    const sample = this.#samples[pieces[at + PIECE.sample]];
    if (next[leader] >= 0) this.#reconcile(this.#gather(leader, next), sample);
    else {
      for (let i = pieces[at + PIECE.from]; i < pieces[at + PIECE.to]; i += 2) {
        sample.fragments.add(observations[i], observations[i + 1]);
      }
    }
    if (!sample.fragments.close()) return;
    sample.lots.push(pieces[at + PIECE.name]);
    sample.places.push(pieces[at + PIECE.place]);
  }

  /** Puts the observations of a molecule's pieces in `#sorted`, and gives their number. */
  #gather(leader: number, next: Int32Array): number {
    const pieces = this.#pieces.values;
    const observations = this.observations.values;
    let count = 0;
    let ascending = true;
    for (let piece = leader; piece >= 0; piece = next[piece]) {
      const at = piece * PIECE.size;
      for (let i = pieces[at + PIECE.from]; i < pieces[at + PIECE.to]; i += 2) {
        if (count === this.#sorted.length)
          this.#sorted = Float64Array.from([...this.#sorted, ...this.#sorted]);
        const key = observations[i] * CALLS + observations[i + 1];
        if (count > 0 && key < this.#sorted[count - 1]) ascending = false;
        this.#sorted[count++] = key;
      }
    }
    if (!ascending) this.#sorted.subarray(0, count).sort();
    return count;
  }

  /**
   * One observation for each site. Reads of one molecule share its errors, so agreeing ones give the best of
   * their qualities, not the sum. Disagreeing ones give the better allele at the difference of their qualities.
   */
  #reconcile(count: number, { fragments, counts }: SampleMolecules): void {
    const sorted = this.#sorted;
    for (let i = 0; i < count;) {
      const site = Math.floor(sorted[i] / CALLS);
      const first = i;
      let ref = -1;
      let alt = -1;
      for (; i < count && sorted[i] < (site + 1) * CALLS; i++) {
        const call = sorted[i] - site * CALLS;
        if (alleleOf(call) === 0) ref = qualityOf(call);
        else alt = qualityOf(call);
      }
      const disputed = ref >= 0 && alt >= 0;
      const quality = disputed ? Math.abs(ref - alt) : Math.max(ref, alt);
      const kept = !disputed || quality >= Math.max(1, this.#filters.minBaseQuality);
      if (kept) fragments.add(site, packCall(alt > ref ? 1 : 0, quality));
      counts.lostBases.overlap += i - first - (kept ? 1 : 0);
    }
  }
}
