import { NO_QUALITY } from '@weft/formats/bam/reader';

/** What a base is taken to have in a read that was stored without qualities. */
const ASSUMED_QUALITY = 20;
const MOST_QUALITY = 93;

const errorOf = (quality: number) => 10 ** (-quality / 10);

/** The tables made so far, by least base quality and mapping quality. */
const tables: (Int8Array | undefined)[][] = [];

function makeTable(mappingQuality: number, minBaseQuality: number): Int8Array {
  const misplaced = mappingQuality === NO_QUALITY ? 0 : errorOf(mappingQuality);
  return Int8Array.from({ length: 256 }, (_, stored) => {
    const quality = stored === NO_QUALITY ? ASSUMED_QUALITY : stored;
    const misread = errorOf(Math.min(quality, MOST_QUALITY));
    return quality < minBaseQuality
      ? -1
      : Math.round(-10 * Math.log10(misplaced + misread - misplaced * misread));
  });
}

/**
 * By a base's stored quality, the phred chance that it is misread or its read misplaced; -1 if the base is
 * filtered.
 */
export function observationQualities(mappingQuality: number, minBaseQuality: number): Int8Array {
  return ((tables[minBaseQuality] ??= [])[mappingQuality] ??= makeTable(mappingQuality, minBaseQuality));
}
