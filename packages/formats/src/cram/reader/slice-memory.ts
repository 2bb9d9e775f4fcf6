import { MessageChannel, type MessagePort } from 'node:worker_threads';

let closedPort: MessagePort | undefined;

/** Frees arrays now, by sending them to a closed port. Left to the collector, a codec's output has it go over the whole heap. */
export function discard(buffers: readonly ArrayBuffer[]): void {
  if (!closedPort) (closedPort = new MessageChannel().port1).close();
  closedPort.postMessage(undefined, [...buffers]);
}

/** Room that only grows. What was taken of it before is void. */
class Room {
  #buffer = new ArrayBuffer(0);

  take(bytes: number): ArrayBuffer {
    if (bytes > this.#buffer.byteLength) this.#buffer = new ArrayBuffer(Math.ceil(1.25 * bytes));
    return this.#buffer;
  }
}

/** What one slice at a time is decoded into. New arrays for each would have V8 collect its whole heap every few files. */
export class SliceMemory {
  static #spare: SliceMemory | undefined;
  readonly blocks = new Room();
  readonly fields = new Room();

  /** That of the thread's last file, unless another reader has it. */
  static borrow(): SliceMemory {
    const memory = SliceMemory.#spare ?? new SliceMemory();
    SliceMemory.#spare = undefined;
    return memory;
  }

  giveBack(): void {
    SliceMemory.#spare = this;
  }
}
