import { deriveSeed } from '@weft/core';
import { FLAG, type Alignment } from '@weft/formats/bam/reader';
import type { ReadCounts } from '../counts.ts';
import type { ReadFilters } from '../filters.ts';
import { NameHasher } from './name.ts';

/** Applies the filters that judge a whole read. */
export class ReadScreen {
  readonly #filters: ReadFilters;
  readonly #seed: number;
  readonly #names = new NameHasher();

  constructor(filters: ReadFilters) {
    this.#filters = filters;
    this.#seed = deriveSeed(filters.seed, 'downsampling');
  }

  /** Whether a read passes. If not, it is counted in `lost`. */
  passes(read: Alignment, lost: ReadCounts['lost']): boolean {
    const { excludeFlags, minMappingQuality, maxInsertSize, keepFraction } = this.#filters;
    const excluded = read.flags & excludeFlags;
    if (read.flags & FLAG.unmapped) lost.unmapped++;
    else if (excluded & FLAG.duplicate) lost.duplicate++;
    else if (excluded & FLAG.secondary) lost.secondary++;
    else if (excluded & FLAG.failedQc) lost.failedQc++;
    else if (excluded) lost.otherFlags++;
    else if (read.mappingQuality < minMappingQuality) lost.mappingQuality++;
    else if (read.flags & FLAG.paired && Math.abs(read.templateLength) > maxInsertSize) lost.insertSize++;
    else if (keepFraction < 1 && this.#draw(read) >= keepFraction) lost.downsampled++;
    else return true;
    return false;
  }

  /** Uniform in [0, 1), and the same for all reads of one name. */
  #draw(read: Alignment): number {
    return (this.#names.hash(read, this.#seed) >>> 0) / 2 ** 32;
  }
}
