/** A typed array with room for at least `length` values and the same content. */
export function withRoom<T extends Uint8Array | Uint32Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const Type = array.constructor as new (length: number) => T;
  const larger = new Type(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

/** Millions of short strings without an object for each. Rows are set in order; the others are empty. */
export class TextColumn {
  #bytes = Buffer.alloc(0);
  #ends = new Uint32Array(0);
  #rows = 0;
  #length = 0;

  get isEmpty(): boolean {
    return this.#rows === 0;
  }

  set(row: number, text: string): void {
    const most = this.#length + 3 * text.length;
    if (most > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * most);
    this.#ends = withRoom(this.#ends, row + 1);
    while (this.#rows < row) this.#ends[this.#rows++] = this.#length;
    this.#length += this.#bytes.write(text, this.#length);
    this.#ends[this.#rows++] = this.#length;
  }

  get(row: number): string {
    return row < this.#rows
      ? this.#bytes.toString('utf8', row ? this.#ends[row - 1] : 0, this.#ends[row])
      : '';
  }

  /** Gives back the room that was kept for more rows. */
  trim(): void {
    this.#bytes = Buffer.from(this.#bytes.subarray(0, this.#length));
    this.#ends = this.#ends.slice(0, this.#rows);
  }
}
