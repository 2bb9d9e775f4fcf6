import { countOf, range, type CommandRunSummary, type SummaryTable } from '@weft/core';
import type { Figure } from '../plots/figure.ts';
import { genomeAxis } from '../plots/genome-axis.ts';
import { scatter } from '../plots/scatter.ts';
import type { Section, ShownTable, Table } from '../section.ts';
import { capitalised, shortened, spaced } from '../words.ts';
import { declaredFigures } from './declared.ts';

/** What a command found: the figures that it declares, the rows of its main output, and its own tables. */
export function findingsSection(summary: CommandRunSummary): Section {
  const declared = declaredFigures(summary.figures ?? { flaggedSites: 0 }, summary.contigs, 'plotted-sites');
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
  return {
    title: 'Findings',
    figures: [...declared.figures, rowsFigure(summary)],
    tables: [...tables, ...declared.tables],
  };
}

/** A table that says which rows are the worst is shown from those down. */
function shown(key: string, table: SummaryTable): ShownTable {
  const name = spaced(key).replaceAll(' ', '-');
  const title = capitalised(spaced(key));
  const { column = '', values } = table.worst ?? {};
  const cells = table.rows.map((row) => row[table.columns.indexOf(column)]);
  const scores = cells.map((cell) => Number(values ? values.includes(String(cell)) : cell));
  if (!scores.some((score) => score > 0)) return { ...table, name, title };
  const order = range(0, scores.length).sort((a, b) => (scores[b] || 0) - (scores[a] || 0));
  return {
    name,
    title: `${title}, the worst first`,
    columns: table.columns,
    rows: order.map((row) => table.rows[row]),
  };
}

/** The rows of the main output along the genome, by their first column of numbers. */
function rowsFigure({ findings, contigs, outputs }: CommandRunSummary): Figure | undefined {
  if (!findings?.rows.length) return undefined;
  const { columns, rows } = findings;
  const column = rows[0].cells.findIndex((cell) => typeof cell === 'number');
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
