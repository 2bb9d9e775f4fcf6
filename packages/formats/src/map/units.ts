import type { Warn } from '@weft/core';
import type { MapPoints, MapUnit } from './genetic-map.ts';

export const CENTIMORGANS_IN = { cM: 1, M: 100 };
export const BASES_IN = { Mb: 1e6, bp: 1 };

export const isPhysical = (unit: MapUnit): unit is 'Mb' | 'bp' => unit === 'Mb' || unit === 'bp';

/** Few chromosomes pass 6 Morgans, and none is as short as 6 cM. */
const MOST_MORGANS = 6;
/** In cM per Mb. Large genomes come below the first, but are long in cM too; yeast has 340. */
const [LEAST_RATE, MOST_RATE] = [0.1, 900];
const LEAST_BASES = 1e6;
const LEAST_CONTIGS = 3;

/**
 * Warns of a map whose unit nobody stated, if its lengths cannot well be cM. `hasBases` says that its positions are
 * real, and not made of its cM.
 */
export function warnOfUnit(path: string, contigs: readonly MapPoints[], hasBases: boolean, warn: Warn): void {
  const span = (values: ArrayLike<number>) => values[values.length - 1] - values[0];
  let [length, bases, greatest, spread] = [0, 0, 0, 0];
  for (const { positions, centimorgans } of contigs) {
    length += span(centimorgans);
    bases += span(positions);
    greatest = Math.max(greatest, centimorgans[centimorgans.length - 1]);
    spread += Number(span(centimorgans) > 0);
  }
  const rate = (1e6 * length) / bases;
  const seen = `${path} reaches ${Number(greatest.toPrecision(3))} cM${hasBases ? `, at ${Number(rate.toPrecision(2))} cM per Mb` : ''}`;
  const isSlow = hasBases ? bases >= LEAST_BASES && rate < LEAST_RATE : spread >= LEAST_CONTIGS;
  if (length > 0 && greatest <= MOST_MORGANS && isSlow)
    warn(`${seen}, which looks like Morgans. If so, give --map-unit M; if not, --map-unit cM.`);
  else if (greatest > 100 * MOST_MORGANS && (hasBases ? rate > MOST_RATE : greatest > 400 * MOST_MORGANS))
    warn(`${seen}, which looks like physical distance. If so, give --map-unit bp; if not, --map-unit cM.`);
}
