import type { Swatch } from './figure.ts';

// The first eight are Okabe and Ito's, which colour-blind readers can tell apart.
const PALETTE = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#f0e442', '#555555'];
const GOLDEN_ANGLE = 137.5;

export const PLAIN = PALETTE[0];
export const ALARM = PALETTE[5];
export const GUIDE = '#888888';

/** The colour of one of many categories. */
export function colorOf(category: number): string {
  return (
    PALETTE[category] ??
    `hsl(${Math.round(category * GOLDEN_ANGLE) % 360}, 45%, ${45 + 12 * (category % 3)}%)`
  );
}

/** A legend that gives `labels` the colours of their places. */
export function legendOf(labels: readonly string[]): Swatch[] {
  return labels.map((label, category) => ({ label, color: colorOf(category) }));
}
