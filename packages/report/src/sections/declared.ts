import { ruleY } from '@observablehq/plot';
import {
  argmax,
  countOf,
  thinFindings,
  thinned,
  type ContigSummary,
  type FiguresSummary,
  type FindingCells,
  type SampleFinding,
  type SiteFinding,
} from '@weft/core';
import { ALARM } from '../plots/colors.ts';
import type { Figure } from '../plots/figure.ts';
import { genomeAxis, type GenomeAxis } from '../plots/genome-axis.ts';
import { countAxis, ranked, scatter } from '../plots/scatter.ts';
import { MOST_SHARES, stack } from '../plots/stack.ts';
import { tableOf, type Section, type ShownTable, type Table } from '../section.ts';
import { shortened } from '../words.ts';
import { cellsOf, plotsOf, shownColumns, type ColumnPlot } from './declared-columns.ts';

/** A plot along the genome draws so many sites without a flag, and as many with one. */
const MOST_DOTS = 1500;
const FLAGGED = 'Flagged';
const SHARE_AXIS = { label: 'Share', domain: [0, 1] };

/** The plots and tables of a plugin's findings by sample and by site. `sitesName` names the table of all its sites. */
export function declaredFigures(
  figures: FiguresSummary,
  contigs: readonly ContigSummary[],
  sitesName: string,
): Omit<Section, 'title'> {
  const { bySample, bySite } = figures;
  const genome = genomeAxis(contigs);
  const flagged = tableOf('flagged-samples', bySample?.rows.filter(({ flag }) => flag) ?? [], {
    SAMPLE: ({ sample }) => sample,
    FLAG: ({ flag }) => flag,
  });
  return {
    figures: [
      ...plotsOf(bySample?.columns ?? []).map((plot) => sampleFigure(plot, bySample?.rows ?? [])),
      ...(bySite ? plotsOf(bySite.columns).map((plot) => siteFigure(plot, bySite, genome)) : []),
    ],
    tables: [{ ...flagged, title: 'Flagged samples' }, ...siteTables(figures, sitesName)],
  };
}

const numbersOf = ({ cells }: FindingCells, { columns }: ColumnPlot) =>
  columns.map((column) => (typeof cells[column] === 'number' ? cells[column] : NaN));

/** The rows that have every share of a stack, with those shares. */
function stacked<Row extends FindingCells>(rows: readonly Row[], plot: ColumnPlot) {
  return rows
    .map((row) => ({ row, shares: numbersOf(row, plot) }))
    .filter(({ shares }) => shares.every(Number.isFinite));
}

function sampleFigure(plot: ColumnPlot, rows: readonly SampleFinding[]): Figure | undefined {
  const { title, note, labels } = plot;
  if (labels.length === 1) {
    const points = rows.map((row) => ({
      y: numbersOf(row, plot)[0],
      name: shortened(row.sample, 40),
      flagged: plot.marksFlags && Boolean(row.flag),
    }));
    const axes = { x: countAxis('Samples, from least to most'), y: { label: labels[0], zero: true } };
    return scatter({ title, note, flag: FLAGGED }, ranked(points), axes);
  }
  const all = stacked(rows, plot)
    .map(({ shares }) => ({ shares, main: argmax(shares) }))
    .sort(
      (a, b) =>
        a.main - b.main || (a.main < labels.length - 1 ? -1 : 1) * (a.shares[a.main] - b.shares[b.main]),
    );
  if (all.length === 0) return undefined;
  const some = thinned(all, Math.ceil(MOST_SHARES / (2 * labels.length)));
  const points = some.flatMap(({ shares }, i) =>
    [i, i + 1].map((edge) => ({ x: (edge * all.length) / some.length, shares })),
  );
  const { areas, legend } = stack(points, labels);
  const x = countAxis('Samples, grouped by their largest share');
  return { title, note, legend, wide: true, options: { height: 250, x, y: SHARE_AXIS, marks: [areas] } };
}

function siteFigure(
  plot: ColumnPlot,
  { columns, rows }: NonNullable<FiguresSummary['bySite']>,
  genome: GenomeAxis,
): Figure | undefined {
  const { title, note, labels } = plot;
  const all = stacked(rows, plot)
    .map(({ row, shares }) => ({ row, shares, x: genome.at(row.contig, row.position) }))
    .filter(({ x }) => Number.isFinite(x));
  if (all.length === 0) return undefined;
  if (labels.length > 1) {
    const { areas, legend } = stack(
      thinned(all, Math.min(MOST_DOTS, Math.ceil(MOST_SHARES / labels.length))),
      labels,
    );
    const options = { height: 250, x: genome.scale, y: SHARE_AXIS, marks: [areas, genome.borders] };
    return { title, note, legend, wide: true, options };
  }
  const drawn = new Set(
    thinFindings(
      columns,
      all.map(({ row }) => row),
      MOST_DOTS,
    ),
  );
  const points = all
    .filter(({ row }) => drawn.has(row))
    .map(({ row, shares: [y], x }) => {
      const flagged = plot.marksFlags && Boolean(row.flag);
      return {
        x,
        y,
        flagged,
        ...(flagged && { name: `${shortened(row.contig, 40)}:${row.position} ${row.flag}` }),
      };
    });
  const threshold =
    plot.threshold === undefined ? null : ruleY([plot.threshold], { stroke: ALARM, strokeDasharray: '4 4' });
  const axes = { height: 250, x: genome.scale, y: { label: labels[0], zero: true } };
  return scatter({ title, note, flag: FLAGGED, wide: true }, points, axes, [genome.borders, threshold]);
}

function siteTables({ bySite, flaggedSites }: FiguresSummary, name: string): (Table | ShownTable)[] {
  if (!bySite) return [];
  const place = { CHROM: ({ contig }: SiteFinding) => contig, POS: ({ position }: SiteFinding) => position };
  const columns = { ...place, ...cellsOf(bySite.columns, place, (row: SiteFinding) => row) };
  const flagged = tableOf(
    'flagged-sites',
    bySite.rows.filter(({ flag }) => flag),
    columns,
  );
  const some =
    flagged.rows.length < flaggedSites ? `: ${countOf(flagged.rows.length)} of ${countOf(flaggedSites)}` : '';
  return [
    { ...flagged, title: `Flagged sites${some}`, sortable: shownColumns(flagged, bySite.columns, 1) },
    tableOf(name, bySite.rows, columns),
  ];
}
