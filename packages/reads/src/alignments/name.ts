import type { Alignment } from '@weft/formats/bam/reader';
import { hashBytes } from './hash.ts';

const STAR = '*'.charCodeAt(0);

/** Hashes the names of reads that come in file order. A read without a name (`*`) gets a hash that no other has. */
export class NameHasher {
  /** The contig and start of the last read without a name, and how many have been asked for there. */
  readonly #place = new Int32Array(3);
  readonly #bytes = new Uint8Array(this.#place.buffer);

  hash({ bytes, nameAt, nameLength, contig, start }: Alignment, seed: number): number {
    const isNamed = nameLength > 1 || (nameLength === 1 && bytes[nameAt] !== STAR);
    if (isNamed) return hashBytes(bytes, nameAt, nameAt + nameLength, seed);
    const place = this.#place;
    // Counting anew at each start keeps a read's hash the same in any region.
    place[2] = place[0] === contig && place[1] === start ? place[2] + 1 : 0;
    place[0] = contig;
    place[1] = start;
    return hashBytes(this.#bytes, 0, this.#bytes.length, seed);
  }
}
