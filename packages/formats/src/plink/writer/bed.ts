import { NO_CALL, sliceSites, type Sites } from '@weft/core';
import { FileSet } from '../../posteriors/file-set.ts';
import {
  callingThousandths,
  callOf,
  describeSites,
  type Joiner,
  type Piece,
  type SiteBlock,
} from '../../posteriors/index.ts';
import { markerName } from '../../posteriors/statistics-table.ts';

/** Its last byte says that each marker's genotypes lie together. */
const MAGIC = Uint8Array.of(0x6c, 0x1b, 1);
/** By ALT count, with ALT as PLINK's first allele. */
const CODES = Uint8Array.of(0b11, 0b10, 0b00);
const MISSING = 0b01;

/** The .bim and the .fam of a .bed. */
export function bedCompanions(path: string) {
  const stem = path.replace(/\.bed$/i, '');
  return { markers: `${stem}.bim`, samples: `${stem}.fam` };
}

/** The calls of a block, as a VCF's GT has them. A haploid is a homozygote. */
export function encodeBed(
  block: SiteBlock,
  allSites: Sites,
  { callThreshold }: { readonly callThreshold?: number },
): Piece {
  const { packed, span, ploidy } = block;
  const least = callingThousandths(callThreshold);
  const stride = Math.ceil(ploidy.length / 4);
  const bytes = new Uint8Array(stride * (span.to - span.from));
  for (let row = 0, cell = span.from * ploidy.length; row < bytes.length; row += stride) {
    for (let sample = 0; sample < ploidy.length; sample++) {
      const call = callOf(packed.cells[cell++], ploidy[sample], least);
      bytes[row + (sample >> 2)] |= (call === NO_CALL ? MISSING : CODES[call]) << (2 * (sample & 3));
    }
  }
  const sites = sliceSites(allSites, span);
  return { sites, bytes, offsets: new Float64Array(0), ...describeSites(block, callThreshold) };
}

/** Joins calls into PLINK's .bed, .bim and .fam. */
export class BedJoiner extends FileSet implements Joiner {
  constructor(path: string, fam: string) {
    super(path, bedCompanions(path), fam);
    this.genotypes.write(MAGIC);
  }

  append(piece: Piece): void {
    const { sites, bytes } = piece;
    const lines = Array.from(
      sites.positions,
      (position, site) =>
        `${sites.contig}\t${markerName(sites, site)}\t0\t${position}\t${sites.alt[site]}\t${sites.ref[site]}\n`,
    );
    this.genotypes.write(bytes);
    this.markers.write(lines.join(''));
    this.statistics.append(piece, markerName);
  }
}
