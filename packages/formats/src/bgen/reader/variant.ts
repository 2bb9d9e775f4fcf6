import { inflateSync } from 'node:zlib';
import { WeftError } from '@weft/core';
import { decompress } from 'fzstd';
import type { GenotypeRecord } from '../../genotypes/source.ts';
import { damagedBgen, type BgenHeader } from './header.ts';
import { readLayout1, readLayout2 } from './probabilities.ts';

/** The variant block that starts at `from`, and its end; undefined if `bytes` do not hold all of it. */
export function parseVariant(
  header: BgenHeader,
  bytes: Buffer,
  from: number,
): { record: GenotypeRecord; end: number } | undefined {
  const { path, layout, compression, samples } = header;
  // Layout 1 begins with the number of samples.
  let at = layout === 1 ? from + 4 : from;
  const take = (length: number) => bytes.subarray(at, (at += length));
  const integer = (width: 2 | 4) => {
    const field = take(width);
    return field.length === width ? field.readUIntLE(0, width) : 0;
  };
  const text = (width: 2 | 4) => take(integer(width)).toString();
  const [variantId, rsid, contig, position] = [text(2), text(2), text(2), integer(4)];
  const alleles = Array.from({ length: layout === 1 ? 2 : integer(2) }, () => text(4).toUpperCase());
  const block = take(layout === 1 && compression === 'none' ? 6 * samples.length : integer(4));
  if (at > bytes.length) return undefined;
  if (contig === '') {
    throw new WeftError(
      `${path} gives no chromosome for '${rsid}'. Set it with qctool's -assume-chromosome.`,
    );
  }
  const damaged = () => damagedBgen(path, `at ${contig}:${position}`);
  // A variant without a name is given its place in its stead.
  const id =
    [rsid, variantId].find((name) => !['', '.', [contig, position, ...alleles].join(':')].includes(name)) ??
    '.';
  const decode: GenotypeRecord['decode'] = (cells, pair) => {
    cells.reset(alleles.length, pair);
    let data;
    try {
      data = inflated(header, block);
    } catch {
      throw damaged();
    }
    if (!(layout === 1 ? readLayout1(data, cells) : readLayout2(data, alleles.length, cells)))
      throw damaged();
  };
  return { record: { contig, position, id, alleles, decode }, end: at };
}

function inflated({ layout, compression }: BgenHeader, block: Buffer): Buffer {
  if (compression === 'none') return block;
  // Layout 2 begins with the inflated length.
  const compressed = layout === 1 ? block : block.subarray(4);
  return compression === 'zlib' ? inflateSync(compressed) : Buffer.from(decompress(compressed));
}
