import { UsageError, WeftError, type Region } from '@weft/core';
import { isBgzf, readStart, type VirtualOffset } from '../bgzf/reader/index.ts';
import { findIndex } from '../index/reader/find.ts';
import { liesWithin } from '../sites/alleles.ts';
import { parseRegion, withinRegion, type ReadOptions } from '../sites/region.ts';
import { canonicalContig, plinkMeaning, spellingsOf } from '../sites/contig-names.ts';
import type { GenotypeRecord } from './source.ts';
import { VariantIndex } from './variant-index.ts';

type Batches = AsyncIterable<GenotypeRecord[]>;

/** A VCF or a BCF, as far as finding a region goes. */
export interface VariantFile {
  readonly path: string;
  /** A BCF's contigs by number. */
  readonly contigNames?: ReadonlyMap<number, string>;
  readonly recordsFrom: (from?: VirtualOffset) => Batches;
}

async function* upToEnd(batches: Batches, { contig, start, end }: Region): AsyncGenerator<GenotypeRecord[]> {
  for await (const batch of batches) {
    const isPast = (record: GenotypeRecord) => record.contig !== contig || record.position > end;
    yield batch.filter((record) => !isPast(record) && liesWithin(record, start, end));
    if (batch.some(isPast)) return;
  }
}

/** The records of a region, by way of the index; undefined if that does not know the contig. Throws if it misleads. */
async function throughIndex(file: VariantFile, indexPath: string, given: string | Region) {
  const index = await VariantIndex.read(indexPath);
  const numbers = new Map(
    [...(file.contigNames ?? index.contigs.entries())].map(([number, name]) => [name, number]),
  );
  const names = [...numbers.keys()];
  const asked = typeof given === 'string' ? parseRegion(given, names) : given;
  // The pseudo-autosomal parts of X may be contigs of their own.
  if (names.some((name) => plinkMeaning(name, false) === canonicalContig(asked.contig))) return undefined;
  const [contig, another] = spellingsOf(asked.contig, names);
  const from = contig && !another ? index.startOf(numbers.get(contig) ?? 0, asked.start) : undefined;
  if (!from) return undefined;
  for await (const batch of file.recordsFrom(from)) {
    if (batch[0]?.contig === contig) return () => upToEnd(file.recordsFrom(from), { ...asked, contig });
    if (batch.length > 0) break;
  }
  throw new RangeError('no record of the contig is where the index says');
}

/** The `records` of a VCF or BCF. An index only saves time: without a sound one, the whole file is read. */
export async function regionRecords(
  file: VariantFile,
  { region, warn }: ReadOptions,
): Promise<() => Batches> {
  const scan = () => withinRegion(file.recordsFrom(), region);
  const index = region === undefined ? undefined : findIndex(file.path, ['tbi', 'csi']);
  if (region === undefined || !index || !isBgzf(readStart(file.path, 64))) return scan;
  try {
    if (!index.stale) return (await throughIndex(file, index.path, region)) ?? scan;
  } catch (error) {
    if (error instanceof UsageError || !(error instanceof RangeError || error instanceof WeftError))
      throw error;
  }
  const fault = index.stale ? 'is older than' : 'is damaged or is not the index of';
  warn(`${index.path} ${fault} ${file.path}, so the whole file is read. Make it again with bcftools index.`);
  return scan;
}
