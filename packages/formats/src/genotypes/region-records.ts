import type { VirtualOffset } from '../bgzf/reader/index.ts';
import { withinRegion, type ReadOptions } from '../sites/region.ts';
import type { GenotypeRecord } from './source.ts';

type Batches = AsyncIterable<GenotypeRecord[]>;

/** The `records` of a VCF or BCF source. */
export function regionRecords(
  _path: string,
  recordsFrom: (from?: VirtualOffset) => Batches,
  { region }: ReadOptions,
): Promise<() => Batches> {
  return Promise.resolve(() => withinRegion(recordsFrom(), region));
}
