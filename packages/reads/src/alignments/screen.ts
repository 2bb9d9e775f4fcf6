import { deriveSeed } from '@weft/core';
import { FLAG, NO_QUALITY, type Alignment } from '@weft/formats/bam/reader';
import type { ReadCounts } from '../counts.ts';
import type { ReadFilters } from '../filters.ts';
import { hashBytes } from './hash.ts';

/** What a base is taken to have in a read that was stored without qualities. */
const ASSUMED_QUALITY = 20;
const MOST_QUALITY = 93;

const errorOf = (quality: number) => 10 ** (-quality / 10);

/** `[mapping quality][base quality]`: the phred chance that the read is misplaced or the base misread. */
const COMBINED = new Uint8Array(256 * (MOST_QUALITY + 1));
const BASE_ERRORS = Array.from({ length: MOST_QUALITY + 1 }, (_, quality) => errorOf(quality));
for (let mapping = 0; mapping < 256; mapping++) {
  const misplaced = mapping === NO_QUALITY ? 0 : errorOf(mapping);
  BASE_ERRORS.forEach((misread, base) => {
    const error = misplaced + misread - misplaced * misread;
    COMBINED[mapping * (MOST_QUALITY + 1) + base] = Math.round(-10 * Math.log10(error));
  });
}

/** The quality of a read's `i`th base, from its own and the read's mapping quality; -1 if it is filtered. */
export function observationQuality(read: Alignment, i: number, minBaseQuality: number): number {
  const stored = read.quality(i);
  const quality = stored === NO_QUALITY ? ASSUMED_QUALITY : stored;
  if (quality < minBaseQuality) return -1;
  return COMBINED[read.mappingQuality * (MOST_QUALITY + 1) + Math.min(quality, MOST_QUALITY)];
}

/** Applies the filters that judge a whole read. */
export class ReadScreen {
  readonly #filters: ReadFilters;
  readonly #seed: number;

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
  #draw({ bytes, nameAt, nameLength }: Alignment): number {
    return (hashBytes(bytes, nameAt, nameAt + nameLength, this.#seed) >>> 0) / 2 ** 32;
  }
}
