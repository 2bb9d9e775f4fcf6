import {
  argmax,
  countOf,
  thinned,
  type ContigSummary,
  type FindingCells,
  type FindingsSummary,
  type SampleFinding,
  type SiteFinding,
} from '@weft/core';
import type { Figure } from '../plots/figure.ts';
import { genomeAxis, type GenomeAxis } from '../plots/genome-axis.ts';
import { countAxis, ranked, scatter } from '../plots/scatter.ts';
import { MOST_SHARES, stack } from '../plots/stack.ts';
import { tableOf, type Section, type ShownTable, type Table } from '../section.ts';
import { MOST_ROWS } from '../table.ts';
import { shortened } from '../words.ts';
import { cellsOf, plotsOf, shownColumns, type ColumnPlot } from './model-columns.ts';

/** A plot along the genome draws so many sites without a flag, and as many with one. */
const MOST_DOTS = 1500;
const FLAGGED = 'Flagged by the model';
const SHARE_AXIS = { label: 'Share', domain: [0, 1] };

/** What the model itself found. Its columns by sample are in the table of all samples. */
export function modelSection(findings: FindingsSummary, contigs: readonly ContigSummary[]): Section {
  const { title, lines, bySample, bySite, tables = [] } = findings;
  const genome = genomeAxis(contigs);
  const flagged = tableOf('flagged-samples', bySample?.rows.filter(({ flag }) => flag) ?? [], {
    SAMPLE: ({ sample }) => sample,
    FLAG: ({ flag }) => flag,
  });
  const own = tables.map((table) => ({
    ...table,
    name: `model-${table.name}`,
    ...(table.rows.length > MOST_ROWS && { sortable: table.columns }),
    rows: table.rows.map((row) => row.map((cell) => cell ?? undefined)),
  }));
  return {
    title,
    lines,
    figures: [
      ...plotsOf(bySample?.columns ?? []).map((plot) => sampleFigure(plot, bySample?.rows ?? [])),
      ...plotsOf(bySite?.columns ?? []).map((plot) => siteFigure(plot, bySite?.rows ?? [], genome)),
    ],
    tables: [{ ...flagged, title: 'Flagged samples' }, ...siteTables(findings), ...own],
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

function siteFigure(plot: ColumnPlot, rows: readonly SiteFinding[], genome: GenomeAxis): Figure | undefined {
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
  const points = [false, true].flatMap((flagged) =>
    thinned(
      all.filter(({ row }) => (plot.marksFlags && Boolean(row.flag)) === flagged),
      MOST_DOTS,
    ).map(({ row, shares: [y], x }) => ({
      x,
      y,
      flagged,
      ...(flagged && { name: `${shortened(row.contig, 40)}:${row.position} ${row.flag}` }),
    })),
  );
  const axes = { height: 250, x: genome.scale, y: { label: labels[0], zero: true } };
  return scatter({ title, note, flag: FLAGGED, wide: true }, points, axes, [genome.borders]);
}

function siteTables({ bySite, flaggedSites }: FindingsSummary): (Table | ShownTable)[] {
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
    tableOf('model-sites', bySite.rows, columns),
  ];
}
