import { areaY } from '@observablehq/plot';
import { argmax, countOf, range, sum, thinned, type CommandRunSummary, type SummaryTable } from '@weft/core';
import { colorOf, legendOf } from '../plots/colors.ts';
import type { Figure } from '../plots/figure.ts';
import { genomeAxis } from '../plots/genome-axis.ts';
import { countAxis, ranked, scatter } from '../plots/scatter.ts';
import type { Section, ShownTable, Table } from '../section.ts';
import type { Outlier } from '../verdict/outliers.ts';
import { capitalised, shortened, spaced } from '../words.ts';
import {
  doubtsOf,
  errorRatesOf,
  numbersOf,
  SCORE_COLUMN,
  sharesOf,
  tableWith,
  textsOf,
  type Shares,
} from './command-tables.ts';

const MOST_SHARES = 8000;
const RATE_AXIS = { label: 'Estimated error rate (%)', zero: true };

/** What a command found: error scores by sample and site, shares of ancestry, and its own tables. */
export function findingsSection(summary: CommandRunSummary, outliers: readonly Outlier[]): Section {
  const shares = sharesOf(summary);
  const figures = [
    shares && sharesFigure(shares),
    sampleErrorsFigure(summary, outliers),
    siteErrorsFigure(summary),
    rowsFigure(summary),
  ];
  const tables: (Table | ShownTable)[] = Object.entries(summary.tables).map(([name, table]) =>
    shown(name, table),
  );
  if (summary.findings) {
    const { columns, rows } = summary.findings;
    const bySample = rows.some(({ sample }) => sample !== undefined);
    tables.push({
      name: 'findings',
      columns: ['CHROM', 'POS', ...(bySample ? ['SAMPLE'] : []), ...columns],
      rows: rows.map(({ contig, position, sample, cells }) => [
        contig,
        position,
        ...(bySample ? [sample] : []),
        ...cells,
      ]),
    });
  }
  return { title: 'Findings', figures, tables };
}

/** A table that has error rates or verdicts is shown from its worst row down. */
function shown(key: string, table: SummaryTable): ShownTable {
  const name = spaced(key).replaceAll(' ', '-');
  const title = capitalised(spaced(key));
  const scores = table.columns.includes(SCORE_COLUMN)
    ? numbersOf(table, SCORE_COLUMN)
    : doubtsOf(table).map(Number);
  if (!scores.some((score) => score > 0)) return { ...table, name, title };
  const order = range(0, scores.length).sort((a, b) => (scores[b] || 0) - (scores[a] || 0));
  return {
    name,
    title: `${title}, the worst first`,
    columns: table.columns,
    rows: order.map((row) => table.rows[row]),
  };
}

function sampleErrorsFigure(summary: CommandRunSummary, outliers: readonly Outlier[]): Figure | undefined {
  const outlying = new Set(outliers.map(({ sample }) => sample));
  const points = [...(errorRatesOf(summary) ?? [])].map(([name, rate]) => ({
    y: 100 * rate,
    name: shortened(name, 40),
    flagged: outlying.has(name),
  }));
  return scatter(
    {
      title: 'Errors by sample',
      note: 'A sample far above the rest has poor DNA, is contaminated, or is not who the pedigree says.',
      wide: true,
    },
    ranked(points),
    { height: 250, x: countAxis('Samples, from best to worst'), y: RATE_AXIS },
  );
}

function siteErrorsFigure(summary: CommandRunSummary): Figure | undefined {
  const table = tableWith(summary, 'CHROM', 'POS', SCORE_COLUMN);
  if (!table) return undefined;
  const genome = genomeAxis(summary.contigs);
  const [positions, rates] = [numbersOf(table, 'POS'), numbersOf(table, SCORE_COLUMN)];
  const points = textsOf(table, 'CHROM').map((contig, row) => ({
    x: genome.at(contig, positions[row]),
    y: 100 * rates[row],
    name: `${shortened(contig)}:${positions[row]}`,
  }));
  return scatter(
    {
      title: 'Errors by site',
      note: 'A lone high site is a bad marker. A run of them points to a deletion, a duplication or a misplaced stretch of the map.',
      wide: true,
    },
    points,
    { height: 250, x: genome.scale, y: RATE_AXIS },
    [genome.borders],
  );
}

/** The rows of the main output along the genome, by their score or else their first column of numbers. */
function rowsFigure({ findings, contigs, outputs }: CommandRunSummary): Figure | undefined {
  if (!findings?.rows.length) return undefined;
  const { columns, rows } = findings;
  const column = columns.includes('SCORE')
    ? columns.indexOf('SCORE')
    : rows[0].cells.findIndex((cell) => typeof cell === 'number');
  if (column < 0) return undefined;
  const genome = genomeAxis(contigs);
  const points = rows.map(({ contig, position, sample, cells }) => ({
    x: genome.at(contig, position),
    y: Number(cells[column]),
    name: sample && shortened(sample, 40),
  }));
  const part =
    rows.length < findings.count ? ` Of its ${countOf(findings.count)}, an even selection is drawn.` : '';
  return scatter(
    { title: 'Findings along the genome', note: `Each dot is a row of ${outputs[0]}.${part}`, wide: true },
    points,
    { height: 250, x: genome.scale, y: { label: capitalised(spaced(columns[column])) } },
    [genome.borders],
  );
}

function sharesFigure({ origins, samples }: Shares): Figure {
  const keyed = samples.map(({ shares }) => ({ shares, main: argmax(shares) }));
  // With two origins, one share orders all the samples.
  keyed.sort((a, b) =>
    origins.length === 2 ? b.shares[0] - a.shares[0] : a.main - b.main || b.shares[b.main] - a.shares[a.main],
  );
  const drawn = thinned(keyed, Math.ceil(MOST_SHARES / origins.length));
  const width = samples.length / drawn.length;
  const steps = drawn.flatMap(({ shares }, i) => [i, i + 1].map((edge) => ({ shares, x: edge * width })));
  const below = (origin: number) => steps.map(({ shares }) => sum(shares.slice(0, origin)));
  return {
    title: 'Ancestry by sample',
    note: "Each column is one sample, divided by its genome's shares.",
    legend: legendOf(origins),
    wide: true,
    options: {
      height: 250,
      x: countAxis('Samples, in order of ancestry'),
      y: { label: 'Share of the genome', domain: [0, 1] },
      marks: origins.map((_, origin) =>
        areaY(steps, { x: 'x', y1: below(origin), y2: below(origin + 1), fill: colorOf(origin) }),
      ),
    },
  };
}
