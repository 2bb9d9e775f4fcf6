import { rect } from '@observablehq/plot';
import { counted, range, type RunSummary } from '@weft/core';
import { colorOf, legendOf } from '../plots/colors.ts';
import type { Figure } from '../plots/figure.ts';
import { genomeAxis } from '../plots/genome-axis.ts';
import { tableOf, type Section } from '../section.ts';
import { shortened } from '../words.ts';

const ROW_PIXELS = 22;
/** The part of a sample's row that its haplotypes fill. */
const FILLED = 0.76;
const MOST_IN_LEGEND = 24;
/** Bounds the page; a row's bars beyond its share of these would be under a pixel or so wide. */
const MOST_BARS = 12_000;

/** The origin of each stretch of the first samples. `origins` come first in the legend, and keep their colours. */
export function mosaicsSection(summary: RunSummary, origins: readonly string[]): Section {
  const segments = summary.mosaics.flatMap(({ sample, segments: own }) =>
    own.map((one) => ({ sample, ...one })),
  );
  const table = tableOf('mosaics', segments, {
    SAMPLE: ({ sample }) => sample,
    CHROM: ({ contig }) => contig,
    START: ({ start }) => start,
    END: ({ end }) => end,
    ORIGINS: (segment) => segment.origins.join(','),
    PROBABILITY: ({ probability }) => probability,
  });
  const found = segments
    .flatMap((segment) => segment.origins)
    .sort(new Intl.Collator('en', { numeric: true }).compare);
  const figure =
    segments.length > 0 ? mosaicFigure(summary, [...new Set([...origins, ...found])]) : undefined;
  return { title: 'Mosaics', figures: [figure], tables: [table] };
}

function mosaicFigure({ mosaics, contigs, samples }: RunSummary, origins: readonly string[]): Figure {
  const genome = genomeAxis(contigs);
  const bars = mosaics.flatMap(({ segments }, row) => {
    let previous: readonly string[] = [];
    return segments.flatMap(({ contig, start, end, origins: pair }) => {
      previous = aligned(pair, previous);
      const edge = (haplotype: number) => row + FILLED * (haplotype / pair.length - 0.5);
      return previous.map((origin, haplotype) => ({
        x1: genome.at(contig, start),
        x2: genome.at(contig, end),
        y1: edge(haplotype),
        y2: edge(haplotype + 1),
        fill: colorOf(origins.indexOf(origin)),
      }));
    });
  });
  const widest = bars.sort((a, b) => b.x2 - b.x1 - (a.x2 - a.x1)).slice(0, MOST_BARS);
  const whose =
    mosaics.length < samples.length ? `the first ${counted(mosaics.length, 'sample')}` : 'each sample';
  return {
    title: 'Origins along the genome',
    note: `The most probable origins of ${whose}, with a bar for each haplotype. Which of the two is on top means nothing.`,
    legend: origins.length <= MOST_IN_LEGEND ? legendOf(origins) : undefined,
    wide: true,
    options: {
      height: 86 + ROW_PIXELS * mosaics.length,
      marginLeft: 20 + 8 * Math.max(5, ...mosaics.map(({ sample }) => shortened(sample).length)),
      x: genome.scale,
      y: {
        label: 'Sample',
        domain: [mosaics.length - 0.5, -0.5],
        ticks: range(0, mosaics.length),
        tickFormat: (row: number) => shortened(mosaics[row].sample),
        tickSize: 0,
        grid: false,
      },
      marks: [
        rect(widest, { x1: 'x1', x2: 'x2', y1: 'y1', y2: 'y2', fill: 'fill', shapeRendering: 'crispEdges' }),
        genome.borders,
      ],
    },
  };
}

/** A pair in the order that continues the one before, so that one switch looks like one. */
function aligned(pair: readonly string[], previous: readonly string[]): readonly string[] {
  const kept = (order: readonly string[]) => order.filter((origin, i) => origin === previous[i]).length;
  return kept(pair.toReversed()) > kept(pair) ? pair.toReversed() : pair;
}
