// A large panel has hundreds of millions of cells, nearly all of them 0|0, so its plain records skip the general parser.

/** The haplotypes that carry a site's ALT, of those of all a source's samples. It is filled anew for each record. */
export class Carriers {
  /** Ascending, if they are of a VCF or BCF. */
  readonly haplotypes: Uint32Array;
  count = 0;

  constructor(samples: number) {
    this.haplotypes = new Uint32Array(2 * samples);
  }
}

const [TAB, NEWLINE] = [9, 10];
const TWO_REFS = Buffer.from('0|0\t').readInt32LE();
const [FIRST_ALT, SECOND_ALT] = [1, 1 << 16];

/** Reads the cells of a VCF line from `at`. It gives false unless all are `0|0`, `0|1`, `1|0` or `1|1`. */
export function carriersInText(line: Buffer, at: number, carriers: Carriers): boolean {
  const { haplotypes } = carriers;
  const last = 2 * haplotypes.length - 4;
  if (line[at + last + 3] !== NEWLINE) return false;
  const cells = new DataView(line.buffer, line.byteOffset + at, last + 4);
  let count = 0;
  for (let i = 0; i <= last; i += 4) {
    let bits = cells.getInt32(i, true) ^ TWO_REFS;
    if (bits === 0) continue;
    if (i === last) bits ^= (TAB ^ NEWLINE) << 24;
    if (bits & ~(FIRST_ALT | SECOND_ALT)) return false;
    if (bits & FIRST_ALT) haplotypes[count++] = i >> 1;
    if (bits & SECOND_ALT) haplotypes[count++] = (i >> 1) + 1;
  }
  carriers.count = count;
  return true;
}

/** In a BCF, an allele is one more than its index, doubled; the lowest bit says that it is phased. */
const [REF, ALT, PHASED] = [2, 4, 1];

/** The same of a BCF's GT, in two bytes for each sample. */
export function carriersInBytes(bytes: Buffer, at: number, carriers: Carriers): boolean {
  const { haplotypes } = carriers;
  let count = 0;
  for (let i = 0; i < haplotypes.length; i += 2) {
    const first = bytes[at + i] & ~PHASED;
    const second = bytes[at + i + 1] ^ PHASED;
    if (first === REF && second === REF) continue;
    if ((first !== REF && first !== ALT) || (second !== REF && second !== ALT)) return false;
    if (first === ALT) haplotypes[count++] = i;
    if (second === ALT) haplotypes[count++] = i + 1;
  }
  carriers.count = count;
  return true;
}
