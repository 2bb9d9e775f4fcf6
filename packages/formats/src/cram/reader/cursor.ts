/** Reads CRAM's numbers from some bytes. Past their end it throws a RangeError. */
export class Cursor {
  readonly bytes: Buffer;
  readonly end: number;
  at: number;

  constructor(bytes: Buffer, at = 0, end = bytes.length) {
    this.bytes = bytes;
    this.at = at;
    this.end = end;
  }

  /** Steps over `count` bytes, and gives the place of the first. */
  skip(count: number): number {
    const from = this.at;
    if (count < 0 || (this.at += count) > this.end) throw new RangeError('a block ends too soon');
    return from;
  }

  byte(): number {
    return this.bytes[this.skip(1)];
  }

  take(count: number): Buffer {
    return this.bytes.subarray(this.skip(count), this.at);
  }

  uint32(): number {
    return this.bytes.readUInt32LE(this.skip(4));
  }

  /** The leading ones of the first byte count the bytes that follow. */
  itf8(): number {
    const first = this.byte();
    if (first < 0x80) return first;
    const more = Math.min(4, Math.clz32(~(first << 24)));
    let value = first & (more === 4 ? 0x0f : 0x7f >> more);
    for (let i = 0; i < more; i++)
      value = i === 3 ? (value << 4) | (this.byte() & 0x0f) : (value << 8) | this.byte();
    return value;
  }

  ltf8(): number {
    const first = this.byte();
    const more = Math.clz32(~(first << 24));
    let value = first & (0x7f >> more);
    for (let i = 0; i < more; i++) value = 256 * value + this.byte();
    return value;
  }

  /** A count, and then so many items. */
  list<T>(item: () => T): T[] {
    const items = [];
    for (let count = this.itf8(); count > 0; count--) items.push(item());
    return items;
  }
}
