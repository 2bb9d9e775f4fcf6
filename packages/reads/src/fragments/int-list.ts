/** Up to this length a list grows in long steps, as allocating costs more than the memory is worth. */
const SMALL = 8192;

/** A list of 32-bit integers that grows as needed. Set `length` to shorten it. */
export class IntList {
  /** The first `length` are in use. Growing replaces the array. */
  values = new Int32Array(16);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) this.#grow(1);
    this.values[this.length++] = value;
  }

  /** Adds `count` places with any content, and gives the index of the first. */
  extend(count: number): number {
    if (this.length + count > this.values.length) this.#grow(count);
    return (this.length += count) - count;
  }

  #grow(count: number): void {
    const larger = new Int32Array(Math.max((this.length < SMALL ? 8 : 2) * this.length, this.length + count));
    larger.set(this.values);
    this.values = larger;
  }
}
