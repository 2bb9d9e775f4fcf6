import type { WeftError } from '@weft/core';
import { decodeText } from '../text/encoding.ts';

export const [INT8, INT16, INT32, FLOAT, CHAR] = [1, 2, 3, 5, 7];
/** By type; -1 for a code that is no type. */
const WIDTHS = Int8Array.of(0, 1, 2, 4, -1, 4, -1, 1, -1, -1, -1, -1, -1, -1, -1, -1);
const FLOAT_END_OF_VECTOR = 0x7f800002;

/** Steps through the typed values of one part of a BCF record, and never past its end. */
export class TypedValues {
  at: number;
  /** The type and the length of the vector that {@link describe} last met. */
  type = 0;
  length = 0;
  readonly #bytes: Buffer;
  readonly #end: number;
  readonly #damaged: () => WeftError;

  constructor(bytes: Buffer, at: number, end: number, damaged: () => WeftError) {
    this.#bytes = bytes;
    this.at = at;
    this.#end = end;
    this.#damaged = damaged;
  }

  /** Reads the type and length that stand before `vectors` vectors. */
  describe(vectors = 1): this {
    if (this.at >= this.#end) throw this.#damaged();
    const byte = this.#bytes[this.at++];
    this.length = byte >> 4 === 15 ? this.integer() : byte >> 4;
    this.type = byte & 15;
    const width = WIDTHS[this.type];
    if (width < 0 || (width === 0 && this.length > 0)) throw this.#damaged();
    if (this.at + vectors * this.length * width > this.#end) throw this.#damaged();
    return this;
  }

  /** One integer with its type: a key or a length. */
  integer(): number {
    const type = this.at < this.#end ? this.#bytes[this.at++] - 0x10 : 0;
    if (type < INT8 || type > INT32 || this.at + WIDTHS[type] > this.#end) throw this.#damaged();
    const value = this.#bytes.readIntLE(this.at, WIDTHS[type]);
    this.at += WIDTHS[type];
    if (value < 0) throw this.#damaged();
    return value;
  }

  skip(vectors = 1): void {
    this.at += vectors * this.length * WIDTHS[this.type];
  }

  /** Reads the next vector as text. */
  text(): string {
    const from = this.at;
    let to = from;
    for (this.skip(); to < this.at && this.#bytes[to] !== 0;) to++;
    return decodeText(this.#bytes, from, to);
  }

  /** Reads the next vector into `values`, with NaN for missing. Gives its length without padding. */
  numbers(values: Float64Array): number {
    const bytes = this.#bytes;
    const { type, length } = this;
    const width = WIDTHS[type];
    const missing = type === INT8 ? -0x80 : type === INT16 ? -0x8000 : -0x80000000;
    let count = 0;
    for (let at = this.at; count < length; at += width) {
      if (type === FLOAT) {
        if (bytes.readInt32LE(at) === FLOAT_END_OF_VECTOR) break;
        values[count++] = bytes.readFloatLE(at);
      } else {
        const value = type === INT8 ? (bytes[at] << 24) >> 24 : bytes.readIntLE(at, width);
        if (value === missing + 1) break;
        values[count++] = value === missing ? NaN : value;
      }
    }
    this.at += length * width;
    return count;
  }
}
