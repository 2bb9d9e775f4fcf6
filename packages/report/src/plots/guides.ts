import { line, type Markish } from '@observablehq/plot';
import { GUIDE } from './colors.ts';

/** How a line is drawn that guides the eye and is not data. */
export const DASHED = { stroke: GUIDE, strokeDasharray: '4 3' };

/** The line on which x equals y, between two `ends`. */
export function diagonal(ends: readonly number[]): Markish {
  return line(
    ends.map((end) => [end, end]),
    DASHED,
  );
}
