import { deflateSync } from 'node:zlib';
import { sliceSites, type Sites } from '@weft/core';
import {
  carrierOf,
  CERTAIN,
  describeSites,
  homozygousAltOf,
  type Piece,
  type SiteBlock,
} from '../../posteriors/index.ts';
import { variantId } from '../../posteriors/statistics-table.ts';
import { withLength, unsigned } from './fields.ts';

/** The bits in which a probability is stored. */
export type BgenBits = 8 | 16 | 24 | 32;

/** How variants are written. */
export interface BgenOptions {
  /** 16 unless given. */
  readonly bits?: BgenBits;
  /** Only for the samples' call rates, as BGEN holds no calls. */
  readonly callThreshold?: number;
}

const ALLELES = 2;
const UNPHASED = 0;
const MISSING_HAPLOID = 0x81;
/** Higher levels take several times as long, for a file that is a little smaller. */
const ZLIB_LEVEL = 1;

/** The layout 2 variant blocks of a block of sites, with REF as the first allele. */
export function encodeVariants(block: SiteBlock, allSites: Sites, options: BgenOptions = {}): Piece {
  const { packed, span, ploidy } = block;
  const { bits = 16, callThreshold } = options;
  const sites = sliceSites(allSites, span);
  const described = ploidy.map((copies) => copies || MISSING_HAPLOID);
  const head = Buffer.concat([
    unsigned(ploidy.length, 4),
    unsigned(ALLELES, 2),
    Uint8Array.of(ploidy.every((copies) => copies === 2) ? 2 : 1, ploidy.includes(2) ? 2 : 1),
    described,
    Uint8Array.of(UNPHASED, bits),
  ]);
  // Each value is written as 32 bits, of which the next overwrites the excess.
  const data = new Uint8Array(head.length + (2 * ploidy.length * bits) / 8 + 4);
  data.set(head);
  const parts: Uint8Array[] = [];
  for (let site = span.from; site < span.to; site++) {
    const row = packed.cells.subarray(site * ploidy.length, (site + 1) * ploidy.length);
    const length = putProbabilities(new DataView(data.buffer), head.length, row, ploidy, bits);
    const deflated = deflateSync(data.subarray(0, length), { level: ZLIB_LEVEL });
    parts.push(...identity(allSites, site), unsigned(deflated.length + 4, 4), unsigned(length, 4), deflated);
  }
  const bytes = Buffer.concat(parts);
  return { sites, bytes, offsets: new Float64Array(0), ...describeSites(block, callThreshold) };
}

function identity(sites: Sites, site: number): Uint8Array[] {
  const id = variantId(sites, site);
  const name = sites.ids?.[site] ?? '.';
  return [
    withLength(id, 2),
    withLength(name === '.' ? id : name, 2),
    withLength(sites.contig, 2),
    unsigned(sites.positions[site], 4),
    unsigned(ALLELES, 2),
    withLength(sites.ref[site], 4),
    withLength(sites.alt[site], 4),
  ];
}

/** Writes all but the last of each sample's probabilities, and returns the next free place. */
function putProbabilities(view: DataView, from: number, row: Int32Array, ploidy: Uint8Array, bits: number) {
  const whole = 2 ** bits - 1;
  const scale = whole / CERTAIN;
  const width = bits >> 3;
  let at = from;
  for (let sample = 0; sample < row.length; sample++) {
    const carrier = Math.floor(carrierOf(row[sample]) * scale + 0.5);
    view.setUint32(at, ploidy[sample] === 0 ? 0 : whole - carrier, true);
    at += width;
    if (ploidy[sample] < 2) continue;
    view.setUint32(at, carrier - Math.floor(homozygousAltOf(row[sample]) * scale + 0.5), true);
    at += width;
  }
  return at;
}
