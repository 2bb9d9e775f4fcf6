import type { TypedArrayType } from './arrays.ts';
import { WeftError } from './errors.ts';

const PAGE_BYTES = 65536;
const ALIGNMENT = 64;
/** Addresses stay below 2 GiB, where JavaScript and WebAssembly agree on their sign. */
const MOST_BYTES = 2 ** 31;

/** The error to show if `cause` says that WebAssembly got no memory. Each instance reserves 10 GB of addresses, though it uses few. */
export function lackOfAddresses(cause: unknown): WeftError | undefined {
  if (!(cause instanceof Error && /allocate wasm memory|out of memory: wasm/i.test(cause.message)))
    return undefined;
  return new WeftError(
    "WebAssembly was refused its memory, most likely by a limit on address space (ulimit -v, Grid Engine's h_vmem, Slurm's VSizeFactor). " +
      'Run the command with NODE_OPTIONS=--disable-wasm-trap-handler, or lift the limit.',
    { cause },
  );
}

function instanceOf(binary: Uint8Array): WebAssembly.Instance {
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(binary));
  } catch (error) {
    throw lackOfAddresses(error) ?? error;
  }
}

/**
 * A WebAssembly module with scratch memory. Call {@link reset}, lay out one call's arrays with
 * {@link allocate} and {@link put}, and pass their addresses to {@link exports}.
 */
export class Kernel<Exports> {
  readonly exports: Exports;
  readonly #memory: WebAssembly.Memory;
  readonly #firstFree: number;
  #next: number;

  constructor(binary: Uint8Array) {
    const { exports } = instanceOf(binary);
    this.exports = exports as Exports;
    this.#memory = exports.memory as WebAssembly.Memory;
    // What the module starts with holds its own static data.
    this.#next = this.#firstFree = Math.max(ALIGNMENT, this.#memory.buffer.byteLength);
  }

  /** Frees everything. */
  reset(): void {
    this.#next = this.#firstFree;
  }

  /** The address of `bytes` zeroed bytes. It invalidates every earlier {@link view}. */
  allocate(bytes: number): number {
    const address = this.reserve(bytes);
    this.view(Uint8Array, address, bytes).fill(0);
    return address;
  }

  /** The address of a copy of `array`. It invalidates every earlier {@link view}. */
  put(array: ArrayBufferView): number {
    const address = this.reserve(array.byteLength);
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    this.view(Uint8Array, address, bytes.length).set(bytes);
    return address;
  }

  /** `length` elements at `address`, without a copy. */
  view<T>(type: TypedArrayType<T>, address: number, length: number): T {
    return new type(this.#memory.buffer, address, length) as T;
  }

  /** As {@link allocate}, for an array that is written before it is read: its bytes are whatever they were. */
  reserve(bytes: number): number {
    const address = this.#next;
    this.#next += Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    if (this.#next > MOST_BYTES) {
      throw new WeftError('One thread would need over 2 GB for this window. Use fewer founders or sites.');
    }
    const missing = this.#next - this.#memory.buffer.byteLength;
    if (missing > 0) this.#memory.grow(Math.ceil(missing / PAGE_BYTES));
    return address;
  }
}

/** Gives each thread one kernel, compiled on first use and reset at every use. */
export function lazyKernel<Exports>(binary: Uint8Array): () => Kernel<Exports> {
  let kernel: Kernel<Exports> | undefined;
  return () => {
    kernel ??= new Kernel(binary);
    kernel.reset();
    return kernel;
  };
}

/** `count` rounded up to a whole number of four-float vectors. */
export function padToVectors(count: number): number {
  return (count + 3) & ~3;
}
