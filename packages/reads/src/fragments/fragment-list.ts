import type { Fragments } from '@weft/core';
import { IntList } from './int-list.ts';

/** An allele and its quality as one number. */
export const packCall = (allele: number, quality: number): number => (allele << 8) | quality;
export const alleleOf = (call: number): number => call >> 8;
export const qualityOf = (call: number): number => call & 255;

/** One sample's fragments while they are gathered, in any order. */
export class FragmentList {
  /** Fragment `f` has the observations from `offsets[f]` up to `offsets[f + 1]`. */
  readonly offsets = new IntList();
  readonly sites = new IntList();
  readonly calls = new IntList();

  constructor() {
    this.offsets.push(0);
  }

  get count(): number {
    return this.offsets.length - 1;
  }

  /** Adds an observation to the open fragment. Sites must ascend. */
  add(site: number, call: number): void {
    this.sites.push(site);
    this.calls.push(call);
  }

  /** Ends the open fragment; false if it is empty, and so is none. */
  close(): boolean {
    if (this.sites.length === this.offsets.values[this.count]) return false;
    this.offsets.push(this.sites.length);
    return true;
  }

  clear(): void {
    this.offsets.length = 1;
    this.sites.length = this.calls.length = 0;
  }

  /**
   * Writes the fragments as those of `sample`, after the samples before it. They are ordered by their content,
   * first site first, so the result does not depend on the order in which they came.
   */
  writeTo(target: Fragments, sample: number): void {
    const [offsets, sites, calls] = [this.offsets.values, this.sites.values, this.calls.values];
    let fragment = target.sampleOffsets[sample];
    let at = target.fragmentOffsets[fragment];
    for (const f of this.#order()) {
      for (let i = offsets[f]; i < offsets[f + 1]; i++, at++) {
        target.sites[at] = sites[i];
        target.alleles[at] = alleleOf(calls[i]);
        target.qualities[at] = qualityOf(calls[i]);
      }
      target.fragmentOffsets[++fragment] = at;
    }
    target.sampleOffsets[sample + 1] = fragment;
  }

  /** Fragments come nearly in order, which suits an insertion sort; when they do not, it gives way. */
  #order(): Int32Array {
    const order = new Int32Array(this.count);
    let movesLeft = 8 * order.length;
    for (let f = 0; f < order.length; f++) {
      let at = f;
      for (; at > 0 && movesLeft > 0 && this.#compare(order[at - 1], f) > 0; movesLeft--)
        order[at] = order[--at];
      order[at] = f;
    }
    return movesLeft > 0 ? order : order.sort((a, b) => this.#compare(a, b));
  }

  #compare(a: number, b: number): number {
    const offsets = this.offsets.values;
    const sites = this.sites.values;
    const calls = this.calls.values;
    let i = offsets[a];
    let j = offsets[b];
    for (; i < offsets[a + 1] && j < offsets[b + 1]; i++, j++) {
      const difference = sites[i] - sites[j] || calls[i] - calls[j];
      if (difference !== 0) return difference;
    }
    return offsets[a + 1] - i - (offsets[b + 1] - j);
  }
}

/** Packs a list for each sample, in this thread's own memory. */
export function packLists(lists: readonly FragmentList[]): Fragments {
  const observations = lists.reduce((total, { sites }) => total + sites.length, 0);
  const packed: Fragments = {
    form: 'fragments',
    sampleOffsets: new Uint32Array(lists.length + 1),
    fragmentOffsets: new Uint32Array(lists.reduce((total, { count }) => total + count, 1)),
    sites: new Uint32Array(observations),
    alleles: new Uint8Array(observations),
    qualities: new Uint8Array(observations),
  };
  lists.forEach((list, sample) => list.writeTo(packed, sample));
  return packed;
}
