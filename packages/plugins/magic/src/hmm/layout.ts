// Writes subfamilies into the kernel's memory, as assembly/layout.ts reads them.
import { padToVectors, sum, type Kernel } from 'weft/plugin-kit';
import type { OriginChain, Combination } from '../process/chain.ts';
import type { Address, OriginsKernel } from './kernel.ts';
import { pairIndex } from './markers.ts';

/** Offspring that share a chain. */
export interface Lanes {
  readonly chain: OriginChain;
  readonly samples: readonly number[];
}

/** Where one subfamily lies, counted in floats. */
export interface LaneSpan {
  /** Its first offspring's place in a row of all offspring. */
  readonly lane: number;
  /** The length of its own rows. */
  readonly row: number;
  /** Its first row's place in a message. */
  readonly offset: number;
}

export const FLOAT = 4;
const SUBFAMILY_WORDS = 9;

const floatBits = (value: number) => new Uint32Array(Float32Array.of(value).buffer)[0];

/** The shape of the kernel's rows and messages. */
export class Layout {
  readonly laneSpans: LaneSpan[] = [];
  /** Each sample's place in a row of all offspring. */
  readonly lanes = new Map<number, number>();
  /** The floats in a row of all offspring. */
  readonly width: number = 0;
  /** The floats in a message: a row for each state of each subfamily. */
  readonly messageSize: number = 0;
  readonly #kernel: Kernel<OriginsKernel>;
  readonly #table: Address;
  readonly #chains: Address[];

  constructor(kernel: Kernel<OriginsKernel>, subfamilies: readonly Lanes[]) {
    let workspace = 0;
    for (const { chain, samples } of subfamilies) {
      const row = padToVectors(samples.length);
      this.laneSpans.push({ lane: this.width, row, offset: this.messageSize });
      samples.forEach((sample, i) => this.lanes.set(sample, this.width + i));
      this.width += row;
      this.messageSize += row * chain.origins.length;
      workspace = Math.max(workspace, row * (chain.origins.length + chain.sums.length));
    }
    const floats = (count: number) => kernel.allocate(FLOAT * count);
    this.#kernel = kernel;
    this.#table = floats(SUBFAMILY_WORDS * subfamilies.length);
    this.#chains = subfamilies.map(({ chain }) =>
      floats(sum(encodeChain(chain).parts.map((part) => part.length))),
    );
    const areas = [floats(2 * this.width), floats(workspace), floats(workspace)] as const;
    kernel.exports.configure(this.#table, subfamilies.length, FLOAT * this.width, ...areas);
    subfamilies.forEach((subfamily, index) => this.write(index, subfamily));
  }

  /** Sets a subfamily's chain, which must have the states and terms of the one that it replaces. */
  write(index: number, { chain, samples }: Lanes): void {
    const { lane, row, offset } = this.laneSpans[index];
    const { parts, rate } = encodeChain(chain);
    const put = (address: Address, words: readonly number[]) =>
      this.#kernel.view(Uint32Array, address, words.length).set(words);
    const states = this.#chains[index];
    put(states, parts.flat());
    put(this.#table + FLOAT * SUBFAMILY_WORDS * index, [
      ...[lane, row, offset].map((floats) => FLOAT * floats),
      chain.origins.length,
      states,
      chain.sums.length,
      states + FLOAT * parts[0].length,
      floatBits(rate),
      samples.length,
    ]);
  }
}

function encodeChain({ origins, start, sums, flows }: OriginChain): { parts: number[][]; rate: number } {
  const rate = flows.reduce((fastest, [[, own]]) => Math.max(fastest, -own), 0);
  const jumps = flows.map((terms): Combination =>
    terms.map(([row, flow], i) => [row, Number(i === 0) + (rate > 0 ? flow / rate : 0)]),
  );
  const states = origins.flatMap(([a, b], s) => [
    a,
    b,
    ...[pairIndex(a, a), pairIndex(b, b), pairIndex(a, b)].map((pair) => FLOAT * pair),
    floatBits(start[s]),
    floatBits(1 / start[s]),
  ]);
  const program = [...sums, ...jumps].flatMap((terms) => [
    terms.length,
    ...terms.flatMap(([row, weight]) => [row, floatBits(weight)]),
  ]);
  return { parts: [states, program], rate };
}
