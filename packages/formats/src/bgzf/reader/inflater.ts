import { inflateRawSync } from 'node:zlib';

const input = Buffer.alloc(1 << 19);

function inflate(from: number, to: number, length: number): Uint8Array | undefined {
  try {
    const data = inflateRawSync(input.subarray(from, to), { chunkSize: 65600, maxOutputLength: 65536 });
    return data.length === length ? data : undefined;
  } catch {
    return undefined;
  }
}

export const threadInflater = () => ({ input, inflate });
