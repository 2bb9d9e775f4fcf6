import { dot, type Markish, type PlotOptions } from '@observablehq/plot';
import { ALARM, PLAIN } from './colors.ts';
import type { Caption, Figure } from './figure.ts';

/** One dot. */
export interface Point {
  readonly x: number;
  readonly y: number;
  /** Shown when the pointer rests on it. */
  readonly name?: string;
  readonly flagged?: boolean;
}

/** Beyond this many, dots that would hide each other are left out. */
const MOST_DOTS = 4000;
const GRID = { columns: 80, rows: 50 };

/** A scatter plot over `guides`, or nothing if no point is finite. `flag` says what flagged points are. */
export function scatter(
  { flag = 'Outlying sample', ...caption }: Caption & { readonly flag?: string },
  all: readonly Point[],
  axes: PlotOptions,
  guides: readonly Markish[] = [],
): Figure | undefined {
  const finite = all.filter(({ x, y }) => Number.isFinite(x) && Number.isFinite(y));
  if (finite.length === 0) return undefined;
  const points = finite.length > MOST_DOTS ? distinct(finite) : finite;
  const isCrowded = points.length > 300;
  const dots = (flagged: boolean) =>
    dot(
      points.filter((point) => (point.flagged ?? false) === flagged),
      {
        x: 'x',
        y: 'y',
        title: 'name',
        r: isCrowded && !flagged ? 2 : 3,
        fill: flagged ? ALARM : PLAIN,
        fillOpacity: flagged ? 0.9 : isCrowded ? 0.35 : 0.6,
      },
    );
  const x = { nice: true, ...axes.x };
  const y = { nice: true, ...axes.y };
  const legend = points.some(({ flagged }) => flagged) ? [{ label: flag, color: ALARM }] : undefined;
  return { ...caption, legend, options: { ...axes, x, y, marks: [...guides, dots(false), dots(true)] } };
}

/** One point from each cell of a grid, so that a page has a bounded size and yet shows every outlier. */
function distinct(points: readonly Point[]): Point[] {
  const cellAlong = (axis: 'x' | 'y', cells: number) => {
    const low = points.reduce((least, point) => Math.min(least, point[axis]), Infinity);
    const high = points.reduce((most, point) => Math.max(most, point[axis]), -Infinity);
    return (point: Point) => Math.floor(((cells - 1) * (point[axis] - low)) / (high - low || 1));
  };
  const [column, row] = [cellAlong('x', GRID.columns), cellAlong('y', GRID.rows)];
  const cells = new Map<number, Point>();
  for (const point of points) {
    const cell = row(point) * GRID.columns + column(point);
    if (point.flagged || !cells.has(cell)) cells.set(cell, point);
  }
  return [...cells.values()];
}

/** Points for `values` in ascending order, with their rank along x. */
export function ranked(values: readonly Omit<Point, 'x'>[]): Point[] {
  return values
    .filter(({ y }) => Number.isFinite(y))
    .sort((a, b) => a.y - b.y)
    .map((value, rank) => ({ ...value, x: rank + 1 }));
}

/** An axis of counts, which has no ticks between whole numbers. */
export function countAxis(label: string): PlotOptions['x'] {
  return {
    label,
    tickFormat: (tick: number) => (Number.isInteger(tick) ? tick.toLocaleString('en-US') : ''),
  };
}
