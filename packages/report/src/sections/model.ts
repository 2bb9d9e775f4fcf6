import type { ContigSummary, FindingsSummary } from '@weft/core';
import type { Section } from '../section.ts';
import { MOST_ROWS } from '../table.ts';
import { declaredFigures } from './declared.ts';

/** What the model itself found. Its columns by sample are in the table of all samples. */
export function modelSection(findings: FindingsSummary, contigs: readonly ContigSummary[]): Section {
  const { title, lines, tables = [] } = findings;
  const declared = declaredFigures(findings, contigs, 'model-sites');
  const own = tables.map((table) => ({
    ...table,
    name: `model-${table.name}`,
    ...(table.rows.length > MOST_ROWS && { sortable: table.columns }),
    rows: table.rows.map((row) => row.map((cell) => cell ?? undefined)),
  }));
  return { title, lines, figures: declared.figures, tables: [...declared.tables, ...own] };
}
