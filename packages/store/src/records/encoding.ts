import { createHash } from 'node:crypto';
import { Packr } from 'msgpackr';

// moreTypes keeps typed arrays. Copying on reading lets the file's buffer go, and aligns them.
const packr = new Packr({ moreTypes: true, copyBuffers: true });

/** Plain data as MessagePack, in a buffer of its own. */
export function encode(value: unknown): Uint8Array {
  return new Uint8Array(packr.pack(value));
}

export function decode(bytes: Uint8Array): unknown {
  return packr.unpack(bytes);
}

const DIGEST_CHARACTERS = 24;

const survivesJson = (part: unknown) =>
  typeof part === 'string' || typeof part === 'boolean' || Number.isFinite(part);

/** A name for plain data, the same for equal data whatever the order of its keys. */
export function digest(...values: unknown[]): string {
  const hash = createHash('sha256');
  function add(value: unknown): void {
    if (ArrayBuffer.isView(value)) {
      hash
        .update(`<${value.byteLength}>`)
        .update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    } else if (typeof value !== 'object' || value === null) {
      hash.update(`${typeof value === 'string' ? JSON.stringify(value) : String(value)},`);
    } else if (Array.isArray(value) && value.every(survivesJson)) {
      hash.update(JSON.stringify(value));
    } else {
      const entries = Object.entries(value).filter(([, part]) => part !== undefined);
      if (!Array.isArray(value)) entries.sort(([a], [b]) => (a < b ? -1 : 1));
      hash.update('{');
      for (const part of entries.flat()) add(part);
      hash.update('}');
    }
  }
  add(values);
  return hash.digest('hex').slice(0, DIGEST_CHARACTERS);
}

/** Raw bytes as 32-bit words; a copy only if they are not aligned. */
export function wordsOf(bytes: Uint8Array): Uint32Array {
  const { buffer, byteOffset, length } = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  return new Uint32Array(buffer, byteOffset, length / 4);
}
