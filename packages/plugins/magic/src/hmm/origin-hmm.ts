import { evenSpans, type GenotypeLikelihoods, type Span, type Window } from 'weft/plugin-kit';
import { originsKernel, type Address } from './kernel.ts';
import { FLOAT, Layout, type Lanes } from './layout.ts';
import { pairCount, type Faults, type Markers } from './markers.ts';
import { loadReads } from './reads.ts';

/** 1 from the first site to the last, -1 back. */
export type Direction = 1 | -1;

/** What a sweep does on its way. */
export interface Visitor {
  /** `origins` is each offspring's distribution given all other sites. The site's markers may be changed. */
  site?(site: number, origins: Address): void;
  /** Before a step of some length: `near` holds the sites up to `site`, and `far` those beyond. */
  step?(site: number, near: Address, far: Address): void;
}

export interface HmmSettings {
  readonly offspringError: number;
  /** The sites whose messages are held at once. */
  readonly blockSites: number;
  /** The error allowed in a transition probability. */
  readonly tolerance: number;
}

/** Sites this far apart are unlinked in any design. */
const MOST_MORGANS = 10;

/**
 * Takes many offspring along a window together. A sweep leaves a message at the edge of each block of sites,
 * from which the next sweep, in the other direction, rebuilds the far side of every site. So each site can be
 * refitted given all the others at the cost of one forward-backward pass.
 *
 * There is one kernel for a thread, so a new instance ends the last one.
 */
export class OriginHmm {
  readonly kernel = originsKernel();
  /** A copy, because V8 looks a module's own exports up by name at every call. */
  readonly calls = { ...this.kernel.exports };
  readonly layout: Layout;
  readonly siteCount: number;
  readonly haplotypeCount: number;
  /** Three rows: each offspring's {@link Faults}. */
  readonly faultsAt: Address;
  gaps: Float64Array;
  readonly #ploidy: Uint8Array;
  readonly #beforeFaults: Address;
  readonly #tolerance: number;
  readonly #blocks: Span[];
  readonly #likelihoods: Address;
  readonly #altPairs: Address;
  readonly #confusion: Address;
  readonly #blurred: Address;
  readonly #edges: Address;
  readonly #far: Address;
  readonly #near: Address;
  readonly #origins: Address;
  /** The blocks that the present sweep has entered. */
  #entered: number[] = [];
  /** The site that `#beforeFaults` holds. */
  #allowedFor = -1;

  constructor(
    window: Window<GenotypeLikelihoods>,
    subfamilies: readonly Lanes[],
    markers: Markers,
    { offspringError, blockSites, tolerance }: HmmSettings,
  ) {
    this.layout = new Layout(this.kernel, subfamilies);
    this.siteCount = window.sites.positions.length;
    this.haplotypeCount = markers.haplotypeCount;
    this.gaps = markers.gaps;
    this.#tolerance = tolerance;
    this.#blocks = evenSpans(this.siteCount, blockSites);
    this.#altPairs = this.kernel.put(markers.altPairs);
    this.#confusion = this.kernel.put(markers.confusion);
    this.#likelihoods = this.rows(3 * this.siteCount);
    this.#ploidy = window.ploidy;
    this.faultsAt = this.rows(3);
    this.#beforeFaults = this.rows(3);
    this.#blurred = this.rows(3);
    this.#edges = this.messages(this.#blocks.length);
    this.#far = this.messages(Math.min(blockSites, this.siteCount));
    this.#near = this.messages(1);
    this.#origins = this.messages(1);
    const reads = this.floats(this.#likelihoods, 3 * this.layout.width * this.siteCount);
    loadReads(reads, window, this.layout, offspringError);
    this.#blocks.forEach((_, block) => this.calls.begin(this.#message(this.#edges, block)));
  }

  /** New rows of all offspring. Like any allocation, it ends every earlier view. */
  rows(count: number): Address {
    return this.kernel.allocate(FLOAT * this.layout.width * count);
  }

  messages(count: number): Address {
    return this.kernel.allocate(FLOAT * this.layout.messageSize * count);
  }

  floats(address: Address, count: number): Float32Array {
    return this.kernel.view(Float32Array, address, count);
  }

  /** The markers as they now are, without a copy. */
  markers(): Markers {
    return {
      haplotypeCount: this.haplotypeCount,
      altPairs: this.floats(this.#altPairs, this.siteCount * pairCount(this.haplotypeCount)),
      confusion: this.floats(this.#confusion, 9 * this.siteCount),
      gaps: this.gaps,
    };
  }

  setFaults(faultsOf: (sample: number) => Faults): void {
    const { width, lanes } = this.layout;
    const rows = this.floats(this.faultsAt, 3 * width);
    this.#allowedFor = -1;
    for (const [sample, lane] of lanes) {
      const { mixture, foreign, dropout } = faultsOf(sample);
      const rates = this.#ploidy[sample] === 1 ? [0, foreign, 0] : [mixture, foreign, dropout];
      rates.forEach((rate, row) => (rows[row * width + lane] = rate));
    }
  }

  /** Three rows: the likelihood of each genotype, allowing for allelic errors alone. */
  readsAt(site: number): Address {
    return this.#likelihoods + FLOAT * 3 * this.layout.width * site;
  }

  /** Three rows, good until the next call: the same, allowing also for each offspring's faults. */
  likelihoodsAt(site: number): Address {
    if (site !== this.#allowedFor)
      this.calls.allowForFaults(this.#beforeFaults, this.readsAt(site), this.faultsAt);
    this.#allowedFor = site;
    return this.#beforeFaults;
  }

  altPairsAt(site: number): Address {
    return this.#altPairs + FLOAT * pairCount(this.haplotypeCount) * site;
  }

  confusionAt(site: number): Address {
    return this.#confusion + FLOAT * 9 * site;
  }

  /** Three rows, good until the next call: the likelihood of each inherited genotype. */
  blur(site: number): Address {
    this.calls.blur(this.#blurred, this.likelihoodsAt(site), this.confusionAt(site));
    return this.#blurred;
  }

  absorb(target: Address, message: Address, site: number): number {
    return this.calls.absorb(target, message, this.blur(site), this.altPairsAt(site));
  }

  /** Visits every site, and gives the log-likelihood. A `blind` sweep sees nothing of the far side. */
  sweep(direction: Direction, visitor: Visitor, blind = false): number {
    const [near, origins] = [this.#near, this.#origins];
    let logLikelihood = 0;
    this.calls.begin(near);
    this.#entered = [];
    for (let i = 0; i < this.#blocks.length; i++) {
      const block = direction > 0 ? i : this.#blocks.length - 1 - i;
      const { from, to } = this.#blocks[block];
      const first = direction > 0 ? from : to - 1;
      const edge = this.#message(this.#edges, block);
      if (!blind) this.#rebuildFarSide(edge, first, to - from, direction);
      this.#copy(edge, near);
      this.#entered.push(block);
      for (let k = 0, site = first; k < to - from; k++, site += direction) {
        const far = this.#message(this.#far, k);
        if (!blind) this.calls.combine(origins, near, far);
        visitor.site?.(site, blind ? near : origins);
        logLikelihood += this.absorb(near, near, site);
        if (!blind && this.#gap(site, direction) > 0) visitor.step?.(site, near, far);
        this.#advance(near, site, direction);
      }
    }
    return logLikelihood;
  }

  /** Renames the states of all that the present sweep has passed. */
  relabelNearSide(states: Address): void {
    for (const message of [this.#near, ...this.#entered.map((block) => this.#message(this.#edges, block))]) {
      this.calls.relabel(this.#origins, message, states);
      this.#copy(message, this.#origins);
    }
  }

  #rebuildFarSide(edge: Address, first: number, count: number, direction: Direction): void {
    this.#copy(this.#message(this.#far, count - 1), edge);
    for (let k = count - 1; k > 0; k--) {
      const site = first + k * direction;
      const target = this.#message(this.#far, k - 1);
      this.absorb(target, this.#message(this.#far, k), site);
      this.#advance(target, site, -direction);
    }
  }

  #gap(site: number, direction: number): number {
    const next = site + direction;
    return next < 0 || next >= this.siteCount ? 0 : this.gaps[Math.min(site, next)];
  }

  #advance(message: Address, site: number, direction: number): void {
    const gap = this.#gap(site, direction);
    if (gap > 0) this.calls.advance(message, Math.min(gap, MOST_MORGANS), this.#tolerance);
  }

  #message(first: Address, index: number): Address {
    return first + FLOAT * this.layout.messageSize * index;
  }

  #copy(target: Address, source: Address): void {
    this.calls.copyRow(target, source, FLOAT * this.layout.messageSize);
  }
}
