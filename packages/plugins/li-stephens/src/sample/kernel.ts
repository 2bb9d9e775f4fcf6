import { lazyKernel, lowerBound, padToVectors, type Kernel, type TypedArrayType } from 'weft/plugin-kit';
import binary from '../../build/li-stephens.wasm.js';
import type { Reference } from '../panel/reference.ts';
import { ageTransitions } from './ages.ts';
import { gatherRows, type Mosaics } from './mosaics.ts';
import { switchProbability, type Steps } from './steps.ts';
import type { Units } from './units.ts';

type Address = number;

/** The functions of `assembly/li-stephens.kernel.ts`, which documents them. */
interface Exports {
  seed(value: number): void;
  lookUpWords(trellis: Address, indexBytes: number): void;
  classify(trellis: Address): number;
  tabulate(trellis: Address, products: Address): void;
  sweep(trellis: Address, isBackward: boolean, mode: number, weighs: boolean): number;
  drawPaths(trellis: Address): void;
  weighByAge(trellis: Address, transitions: Address, table: Address, posteriors: Address): void;
  project(trellis: Address, isKept: boolean, leans: Address): void;
}

const openKernel = lazyKernel<Exports>(binary);

/** The fields of `Trellis` in `assembly/layout.ts`, in its order. */
const FIELDS = [
  // The states, and those padded to whole vectors.
  ...['stateCount', 'width', 'stepCount', 'blockCount', 'binCount'],
  // As in `Units` and `Steps`, with bins in bits.
  ...[
    'stepUnits',
    'unitObservations',
    'bits',
    'factors',
    'oddsRatios',
    'switches',
    'binStarts',
    'binSteps',
    'binShares',
  ],
  // As in `Reference`, but with a row for each state.
  ...['dictionary', 'dictionaryStarts', 'rows'],
  // `[block][state]`; and by edge, the states that go on as another haplotype.
  ...['words', 'spliceStarts', 'splices'],
  // The sites at which the states differ, and each step's classes with their likelihoods.
  ...['varying', 'members', 'classStarts', 'classEnds', 'tableStarts', 'tables', 'emissions'],
  // Each step's messages and the posterior of its likeliest states; by bit, the last projection and the sum of those kept.
  ...['messages', 'weightSpans', 'weightStates', 'weights', 'alts', 'totals', 'scratch'],
] as const;

type Field = (typeof FIELDS)[number];

/** What a haplotype emits: by FISH's one marginal; by labels that are drawn; or with the other haplotype summed out. */
const MODES = { filter: 0, draw: 1, soft: 2 };
/** The haplotypes that are worked on at once: those of two chains. */
export const LANES = 4;

/** One sample's two Gibbs chains, in this thread's kernel. Making another ends it. */
export class Sampler {
  readonly #kernel: Kernel<Exports> = openKernel();
  readonly #reference: Reference;
  readonly #steps: Steps;
  readonly #at: Record<Field, number>;
  readonly #trellis: Address;
  readonly #leans: Address;
  /** The bytes that some arrays have, which grow with the need. */
  readonly #room: Partial<Record<Field, number>> = {};
  #ages?: [transitions: Address, table: Address, posteriors: Address];
  #isBackward = false;

  constructor(reference: Reference, units: Units, steps: Steps, stateCount: number, seed: number) {
    [this.#reference, this.#steps] = [reference, steps];
    const kernel = this.#kernel;
    const [width, stepCount, blockCount] = [
      padToVectors(stateCount),
      steps.blocks.length,
      reference.altCounts.length / 32,
    ];
    const cells = stepCount * Math.max(LANES, stateCount) + 8;
    this.#at = {
      ...{ stateCount, width, stepCount, blockCount, binCount: steps.binSteps.length },
      stepUnits: kernel.put(units.stepUnits),
      unitObservations: kernel.put(units.unitObservations),
      bits: kernel.put(units.bits),
      factors: kernel.put(units.factors),
      oddsRatios: kernel.put(units.oddsRatios),
      switches: kernel.put(Float32Array.from(steps.distances, switchProbability)),
      binStarts: kernel.put(reference.binStarts.map((site) => reference.firstBit + site)),
      binSteps: kernel.put(steps.binSteps),
      binShares: kernel.put(steps.binShares),
      dictionary: kernel.put(reference.dictionary),
      dictionaryStarts: kernel.put(reference.dictionaryStarts),
      rows: kernel.reserve(stateCount * blockCount * reference.rows.BYTES_PER_ELEMENT + 4),
      words: kernel.reserve(4 * blockCount * width),
      spliceStarts: kernel.reserve(4 * (stepCount + 2)),
      ...{ splices: 0, tables: 0, emissions: 0 },
      varying: kernel.reserve(4 * blockCount),
      members: kernel.reserve(2 * cells),
      classStarts: kernel.allocate(4 * (stepCount + 1)),
      classEnds: kernel.reserve(2 * cells),
      tableStarts: kernel.allocate(4 * (stepCount + 1)),
      messages: kernel.reserve(16 * cells),
      weightSpans: kernel.reserve(8 * stepCount),
      weightStates: kernel.reserve(2 * cells),
      weights: kernel.reserve(16 * cells),
      alts: kernel.reserve(16 * 32 * blockCount),
      totals: kernel.allocate(16 * 32 * blockCount),
      scratch: kernel.reserve(8 * 16 * width),
    };
    this.#trellis = kernel.reserve(4 * FIELDS.length);
    this.#leans = kernel.reserve(2 * 32 * blockCount);
    kernel.exports.seed(seed);
  }

  #grow(field: Field, bytes: number): void {
    if (bytes > (this.#room[field] ?? -1)) {
      this.#room[field] = 2 * bytes;
      this.#at[field] = this.#kernel.reserve(2 * bytes);
    }
    this.#kernel.view(Uint32Array, this.#trellis, FIELDS.length).set(FIELDS.map((name) => this.#at[name]));
  }

  /** `[block][state]`, with rows of `width`. */
  get words(): { words: Uint32Array; width: number } {
    const { words, blockCount, width } = this.#at;
    return { words: this.#kernel.view(Uint32Array, words, blockCount * width), width };
  }

  /** Takes other states. */
  use(mosaics: Mosaics): void {
    const [kernel, at] = [this.#kernel, this.#at];
    const { splices } = mosaics;
    const { rows } = this.#reference;
    const type = rows.constructor as TypedArrayType<typeof rows>;
    gatherRows(rows, mosaics, kernel.view(type, at.rows, at.stateCount * at.blockCount));
    this.#grow('splices', 4 * splices.length);
    kernel.view(Uint32Array, at.splices, splices.length).set(splices.map(({ state }) => state));
    const starts = kernel.view(Uint32Array, at.spliceStarts, at.stepCount + 2).fill(0);
    for (const { block } of splices) starts[lowerBound(this.#steps.blocks, block) + 1]++;
    for (let edge = 1; edge < starts.length; edge++) starts[edge] += starts[edge - 1];

    kernel.exports.lookUpWords(this.#trellis, rows.BYTES_PER_ELEMENT);
    const most = kernel.exports.classify(this.#trellis);
    const totalOf = (starts: Address) => kernel.view(Uint32Array, starts + 4 * at.stepCount, 1)[0];
    const tableBytes = 8 * Math.ceil(totalOf(at.tableStarts) / 8);
    this.#grow('emissions', 16 * totalOf(at.classStarts));
    this.#grow('tables', tableBytes + 8 * most * most);
    kernel.exports.tabulate(this.#trellis, at.tables + tableBytes);
  }

  /** Begins both chains anew, with nothing known of the steps ahead. */
  forget(): void {
    const { messages, stepCount, stateCount } = this.#at;
    this.#kernel.view(Float32Array, messages, LANES * stepCount * stateCount).fill(1);
  }

  /** Walks the steps, each time the other way. With `weighs` it keeps the states' posteriors. It gives the first lane's log-likelihood, but for a constant. */
  sweep(mode: keyof typeof MODES, weighs = false): number {
    this.#isBackward = !this.#isBackward;
    return this.#kernel.exports.sweep(this.#trellis, !this.#isBackward, MODES[mode], weighs);
  }

  /** Of a haploid, with its switches scaled from now on. It lacks a constant that does not depend on them. */
  haploidLogLikelihood(scale: number): number {
    const switches = this.#kernel.view(Float32Array, this.#at.switches, this.#steps.distances.length);
    this.#steps.distances.forEach((distance, edge) => (switches[edge] = switchProbability(scale * distance)));
    this.forget();
    return this.sweep('draw');
  }

  /** FISH's forward pass, after which paths can be drawn. */
  filterForwards(): void {
    this.#isBackward = false;
    this.sweep('filter');
  }

  drawPaths(): void {
    this.#kernel.exports.drawPaths(this.#trellis);
  }

  /** Weighs the states by the labels of the last sweep, with an age for each copy. */
  weighByAge(): void {
    const kernel = this.#kernel;
    const bytes = 16 * this.#at.stepCount * this.#at.stateCount;
    this.#ages ??= [
      kernel.put(ageTransitions(this.#steps.distances)),
      kernel.reserve(bytes),
      kernel.reserve(bytes),
    ];
    kernel.exports.weighByAge(this.#trellis, ...this.#ages);
  }

  /** Finds {@link alts} from the last weights. */
  project(): void {
    this.#kernel.exports.project(this.#trellis, false, 0);
  }

  /** The same, and adds them to the {@link totals}. On request it gives `[site][chain]`: first haplotype less second, in 127ths. */
  keep(withLeans: boolean): Int8Array | undefined {
    this.#kernel.exports.project(this.#trellis, true, withLeans ? this.#leans : 0);
    const { firstBit, centimorgans } = this.#reference;
    return withLeans
      ? this.#kernel.view(Int8Array, this.#leans + 2 * firstBit, 2 * centimorgans.length).slice()
      : undefined;
  }

  /** `[bit][lane]`: the probability that the haplotype copies ALT. */
  get alts(): Float32Array {
    return this.#kernel.view(Float32Array, this.#at.alts, LANES * 32 * this.#at.blockCount);
  }

  /** `[site][chain][2]`: the sums of the dosage, and of the chance of two ALTs. */
  get totals(): Float32Array {
    const { firstBit, centimorgans } = this.#reference;
    return this.#kernel.view(Float32Array, this.#at.totals + 16 * firstBit, LANES * centimorgans.length);
  }

  /** Calls `visit` with each step and state to which some haplotype gives more than `least`. */
  forEachLikely(least: number, visit: (step: number, state: number) => void): void {
    const [kernel, { weightSpans, weightStates, weights: address, stepCount, stateCount }] = [
      this.#kernel,
      this.#at,
    ];
    const spans = kernel.view(Uint32Array, weightSpans, 2 * stepCount);
    const cells = stepCount * Math.max(LANES, stateCount);
    const [states, weights] = [
      kernel.view(Uint16Array, weightStates, cells),
      kernel.view(Float32Array, address, LANES * cells),
    ];
    for (let step = 0; step < stepCount; step++) {
      for (let i = spans[2 * step], end = spans[2 * step + 1]; i < end; i++) {
        const at = LANES * i;
        if (
          weights[at] > least ||
          weights[at + 1] > least ||
          weights[at + 2] > least ||
          weights[at + 3] > least
        )
          visit(step, states[i]);
      }
    }
  }
}
