// Writes the typed values that `../typed-values.ts` reads.
import type { TextBuffer } from '../../vcf/writer/text-buffer.ts';
import { CHAR, FLOAT, INT16, INT32, INT8 } from '../typed-values.ts';

/** The bits of a missing float; one more ends a vector early. */
export const MISSING_FLOAT = 0x7f800001;
const LONG_VECTOR = 15;

/** A type of integer. One more than `missing` ends a vector early. */
export interface IntegerType {
  readonly type: number;
  readonly width: number;
  readonly missing: number;
}

/** The narrowest type that holds 0 to `most`. */
export function integerType(most: number): IntegerType {
  const [type, width] = most < 2 ** 7 ? [INT8, 1] : most < 2 ** 15 ? [INT16, 2] : [INT32, 4];
  return { type, width, missing: -(2 ** (8 * width - 1)) };
}

/** Adds the lowest `width` bytes of a number. */
export function addRaw(out: TextBuffer, value: number, width: number): void {
  out.reserve(4);
  out.view.setInt32(out.length, value, true);
  out.length += width;
}

/** Adds the type and the length that stand before a vector, or before one for each sample. */
export function describe(out: TextBuffer, type: number, length: number): void {
  addRaw(out, (Math.min(length, LONG_VECTOR) << 4) | type, 1);
  if (length >= LONG_VECTOR) addInteger(out, length);
}

export function addInteger(out: TextBuffer, value: number): void {
  const { type, width } = integerType(value);
  describe(out, type, 1);
  addRaw(out, value, width);
}

export function addFloat(out: TextBuffer, value: number): void {
  describe(out, FLOAT, 1);
  out.reserve(4);
  out.view.setFloat32(out.length, value, true);
  out.length += 4;
}

export function addText(out: TextBuffer, text: string): void {
  describe(out, CHAR, Buffer.byteLength(text));
  out.add(text);
}
