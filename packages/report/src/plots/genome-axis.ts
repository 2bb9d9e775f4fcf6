import { ruleX, type Markish, type PlotOptions } from '@observablehq/plot';
import { sum, type ContigSummary } from '@weft/core';
import { shortened } from '../words.ts';
import { GUIDE } from './colors.ts';

/** An x axis along which the contigs lie end to end. */
export interface GenomeAxis {
  /** Where a position lies, or NaN if its contig is not shown. */
  readonly at: (contig: string, position: number) => number;
  readonly scale: PlotOptions['x'];
  /** Lines between the contigs. */
  readonly borders: Markish;
}

const MEGABASE = 1e6;
/** The share of the axis that one letter of a contig's name takes. */
const LETTER_SHARE = 0.007;

/** One contig gets positions for ticks, and several get their names. */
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
  return {
    at: (contig, position) => position + (shifts.get(contig) ?? NaN),
    scale: {
      label: 'Position in the genome',
      domain: [0, total],
      nice: false,
      ticks: [...names.keys()],
      tickFormat: (tick: number) => names.get(tick),
      tickSize: 0,
    },
    borders: ruleX(starts.slice(1), { stroke: GUIDE }),
  };
}
