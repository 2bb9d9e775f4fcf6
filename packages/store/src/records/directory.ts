const [TAB, NEWLINE] = [9, 10];
/** A shorter directory is searched as text, which is quicker than indexing it. */
export const LONG_DIRECTORY_BYTES = 16 * 1024;

/** FNV-1a, of the bytes from `at` up to the next tab. */
function hashOfName(bytes: Uint8Array, at: number): number {
  let hash = 0x811c9dc5;
  for (; at < bytes.length && bytes[at] !== TAB; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hash ^ (hash >>> 15);
}

/** The lines that say where a file's records are: for each a newline, then its name, offset, length and checksum between tabs. */
export class Directory {
  readonly #text: Buffer;
  /** By the hash of a name, with linear probing: where its line starts, or 0. */
  #slots?: Uint32Array;

  constructor({ buffer, byteOffset, length }: Uint8Array) {
    this.#text = Buffer.from(buffer, byteOffset, length);
  }

  get lines(): string[] {
    return this.#text.toString().split('\n').slice(1, -1);
  }

  lineOf(name: string): string | undefined {
    const text = this.#text;
    const at = text.length < LONG_DIRECTORY_BYTES ? text.indexOf(`\n${name}\t`) + 1 : this.#lookUp(name);
    return at > 0 ? text.toString('utf8', at, text.indexOf(NEWLINE, at)) : undefined;
  }

  #lookUp(name: string): number {
    const slots = (this.#slots ??= this.#index());
    const wanted = Buffer.from(`${name}\t`);
    for (let slot = hashOfName(wanted, 0); ; slot++) {
      const at = slots[slot & (slots.length - 1)];
      if (at === 0 || wanted.every((byte, i) => byte === this.#text[at + i])) return at;
    }
  }

  #index(): Uint32Array {
    const text = this.#text;
    const starts: number[] = [];
    for (let at = 1; at < text.length; at++) if (text[at - 1] === NEWLINE) starts.push(at);
    const slots = new Uint32Array(2 ** Math.ceil(Math.log2(1.5 * starts.length + 2)));
    for (const at of starts) {
      let slot = hashOfName(text, at);
      while (slots[slot & (slots.length - 1)] !== 0) slot++;
      slots[slot & (slots.length - 1)] = at;
    }
    return slots;
  }
}
