import { ruleX, text, type Markish, type PlotOptions } from '@observablehq/plot';
import { clamp, range, sum, type ContigSummary } from '@weft/core';
import { shortened } from '../words.ts';
import { GUIDE } from './colors.ts';

/** An x axis along which the contigs lie end to end. */
export interface GenomeAxis {
  /** Where a position lies, or NaN if its contig is not shown. */
  readonly at: (contig: string, position: number) => number;
  readonly scale: PlotOptions['x'];
  /** Lines between the contigs, and their names. */
  readonly borders: Markish;
}

const MEGABASE = 1e6;
/** The share of the axis that one letter of a contig's name takes. */
const LETTER_SHARE = 0.007;

/** About so many positions are marked along a genome. */
const MOST_TICKS = 40;

/** The ticks are positions on each contig. */
export function genomeAxis(contigs: readonly ContigSummary[]): GenomeAxis {
  if (contigs.length === 1) {
    const [{ name, start, end }] = contigs;
    const domain = [(start - 1) / MEGABASE, end / MEGABASE];
    return {
      at: (contig, position) => (contig === name ? position / MEGABASE : NaN),
      scale: {
        label: `Position on ${name.length <= 2 ? 'chromosome ' : ''}${shortened(name, 60)} (Mb)`,
        domain,
        nice: false,
      },
      borders: null,
    };
  }
  const lengths = contigs.map(({ start, end }) => end - start + 1);
  const total = sum(lengths);
  const starts = lengths.map((_, i) => sum(lengths.slice(0, i)));
  const shifts = new Map(contigs.map(({ name, start }, i) => [name, starts[i] - start]));
  const names = new Map<number, string>();
  let free = -Infinity;
  contigs.forEach(({ name }, i) => {
    const middle = starts[i] + lengths[i] / 2;
    const half = ((shortened(name).length + 1) * LETTER_SHARE * total) / 2;
    if (middle - half < free) return;
    names.set(middle, shortened(name));
    free = middle + half;
  });
  const ticks = positionTicks(contigs, shifts, total);
  return {
    at: (contig, position) => position + (shifts.get(contig) ?? NaN),
    scale: {
      label: 'Position on each contig (Mb)',
      domain: [0, total],
      nice: false,
      ticks: [...ticks.keys()],
      tickFormat: (tick: number) => ticks.get(tick),
    },
    borders: [
      ruleX(starts.slice(1), { stroke: GUIDE }),
      text([...names], {
        x: ([x]: [number]) => x,
        text: ([, name]: [number, string]) => name,
        frameAnchor: 'bottom',
        dy: 36,
        fontWeight: 'bold',
      }),
    ],
  };
}

/** Labels by their place on the axis: round positions, or the middle of a contig that has none, where there is room. */
function positionTicks(
  contigs: readonly ContigSummary[],
  shifts: ReadonlyMap<string, number>,
  total: number,
) {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(total / MOST_TICKS)));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= total / MOST_TICKS) ?? 10);
  const ticks = new Map<number, string>();
  let free = -Infinity;
  for (const { name, start, end } of contigs) {
    const round = range(Math.ceil(start / step), Math.floor(end / step) + 1).map((i) => i * step);
    const middle = Number(((start + end) / 2).toPrecision(2));
    for (const position of round.length > 0 ? round : [clamp(middle, start, end)]) {
      const [place, label] = [position + (shifts.get(name) ?? 0), String(position / MEGABASE)];
      const half = ((label.length + 1) * LETTER_SHARE * total) / 2;
      if (place - half < free) continue;
      ticks.set(place, label);
      free = place + half;
    }
  }
  return ticks;
}
