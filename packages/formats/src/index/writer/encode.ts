import { range } from '@weft/core';
import { BGZF_EOF, compressBlocks } from '../../bgzf/writer/index.ts';
import { binNumber, CLASSIC_DEPTH, MIN_SHIFT, type BinIndex, type ContigIndex } from './bin-index.ts';
import type { IndexFile } from './commit.ts';

/** Tabix's description of VCF: the preset, the columns of name, start and end, `#`, and no lines to skip. */
const VCF_LAYOUT = [2, 1, 2, 0, '#'.charCodeAt(0), 0];

/** A tabix index, or a CSI where a contig is too long for one. `names` are those of the contigs' numbers. */
export function vcfIndex(index: BinIndex, names: readonly string[], longestContig = 0): IndexFile {
  const text = Buffer.from(names.map((name) => `${name}\0`).join(''));
  const layout = Buffer.concat([integers([...VCF_LAYOUT, text.length]), text]);
  const depth = depthFor(Math.max(index.reach, longestContig));
  if (depth > CLASSIC_DEPTH) return csi(index, names.length, depth, layout);
  const parts = [Buffer.from('TBI\x01'), integers([names.length]), layout, ...classic(index, names.length)];
  return { suffix: '.tbi', bytes: compressed(parts) };
}

/** A BCF's CSI, which numbers contigs as the header's `names` do. `written` are those of the index's numbers. */
export function bcfIndex(
  index: BinIndex,
  written: readonly string[],
  names: readonly string[],
  longestContig: number,
): IndexFile {
  const byName = new Map(written.map((name, i) => [name, index.contigs[i]]));
  const contigs = names.map((name) => byName.get(name));
  return csi({ contigs }, names.length, depthFor(Math.max(index.reach, longestContig)), Buffer.alloc(0));
}

/** A BAI, or a CSI where a read lies too far for one. */
export function bamIndex(index: BinIndex, contigCount: number): IndexFile {
  const depth = depthFor(index.reach);
  if (depth > CLASSIC_DEPTH) return csi(index, contigCount, depth, Buffer.alloc(0));
  const parts = [Buffer.from('BAI\x01'), integers([contigCount]), ...classic(index, contigCount)];
  return { suffix: '.bai', bytes: Buffer.concat(parts) };
}

function depthFor(length: number): number {
  let depth = CLASSIC_DEPTH;
  while (length >= 2 ** MIN_SHIFT * 8 ** depth) depth++;
  return depth;
}

const NO_UNPLACED_RECORDS = 0n;

function classic({ contigs }: BinIndex, count: number): Uint8Array[] {
  const parts = range(0, count).map((contig) => {
    const linear = contigs[contig]?.linear ?? [];
    return Buffer.concat([bins(contigs[contig], CLASSIC_DEPTH, false), integers([linear.length, ...linear])]);
  });
  return [...parts, integers([NO_UNPLACED_RECORDS])];
}

function csi(
  { contigs }: Pick<BinIndex, 'contigs'>,
  count: number,
  depth: number,
  layout: Uint8Array,
): IndexFile {
  const head = [
    Buffer.from('CSI\x01'),
    integers([MIN_SHIFT, depth, layout.length]),
    layout,
    integers([count]),
  ];
  const body = range(0, count).map((contig) => bins(contigs[contig], depth, true));
  return { suffix: '.csi', bytes: compressed([...head, ...body, integers([NO_UNPLACED_RECORDS])]) };
}

/** A contig's bins. A CSI has no linear index, and gives each bin its first window's offset instead. */
function bins(contig: ContigIndex | undefined, depth: number, withOffsets: boolean): Uint8Array {
  if (!contig) return integers([0]);
  const entry = (number: number, offset: bigint, chunks: readonly bigint[]) =>
    integers([number, ...(withOffsets ? [offset] : []), chunks.length / 2, ...chunks]);
  const entries = [...contig.bins.values()].map((bin) =>
    entry(binNumber(bin, depth), contig.linear[bin.place * 8 ** bin.height], bin.chunks),
  );
  // The pseudo-bin, from which tools count records without reading them.
  const totals = [contig.start, contig.end, BigInt(contig.records), 0n];
  entries.push(entry(binNumber({ height: -1, place: 1 }, depth), 0n, totals));
  return Buffer.concat([integers([entries.length]), ...entries]);
}

/** Little-endian integers: 32 bits for a number and 64 for a bigint. */
function integers(values: readonly (number | bigint)[]): Uint8Array {
  const bytes = Buffer.allocUnsafe(8 * values.length);
  let at = 0;
  for (const value of values) {
    at = typeof value === 'bigint' ? bytes.writeBigUInt64LE(value, at) : bytes.writeUInt32LE(value, at);
  }
  return bytes.subarray(0, at);
}

function compressed(parts: readonly Uint8Array[]): Uint8Array {
  return Buffer.concat([compressBlocks(Buffer.concat(parts)).bytes, BGZF_EOF]);
}
