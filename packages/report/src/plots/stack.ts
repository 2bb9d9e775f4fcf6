import { areaY, type Markish } from '@observablehq/plot';
import { sum } from '@weft/core';
import { colorOf, legendOf } from './colors.ts';

/** Bounds the points of stacked areas, however many shares there are. */
export const MOST_SHARES = 10_000;
const MOST_IN_LEGEND = 24;

/** Stacked areas, with a share for each of `names` at each point, and their legend if it is short enough. */
export function stack(points: readonly { x: number; shares: readonly number[] }[], names: readonly string[]) {
  const below = (count: number) => points.map(({ shares }) => sum(shares.slice(0, count)));
  const areas: Markish = names.map((name, i) =>
    areaY(points, { x: 'x', y1: below(i), y2: below(i + 1), fill: colorOf(i), title: () => name }),
  );
  return { areas, legend: names.length <= MOST_IN_LEGEND ? legendOf(names) : undefined };
}
