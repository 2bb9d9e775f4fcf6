import { sharedArray, type Sites } from '@weft/core';
import { BASE_CODES } from '@weft/formats/bam/reader';

/** A contig's sites as reads are matched with them, in memory that threads share. */
export interface PackedSites {
  /** As the alignment files name it. */
  readonly contig: string;
  readonly positions: Uint32Array;
  /** BAM's code for REF, times 16, plus that for ALT; 0 for a site that is no SNP, which no read informs. */
  readonly bases: Uint8Array;
}

const isBase = (allele: string) => allele.length === 1 && 'ACGTacgt'.includes(allele);

export function packSites({ contig, positions, ref, alt }: Sites, nameInAlignments = contig): PackedSites {
  const packed = {
    contig: nameInAlignments,
    positions: sharedArray(Uint32Array, positions.length),
    bases: sharedArray(Uint8Array, positions.length),
  };
  packed.positions.set(positions);
  for (let i = 0; i < positions.length; i++) {
    if (!isBase(ref[i]) || !isBase(alt[i])) continue;
    packed.bases[i] = 16 * BASE_CODES[ref[i].charCodeAt(0)] + BASE_CODES[alt[i].charCodeAt(0)];
  }
  return packed;
}
