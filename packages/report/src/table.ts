import { countOf } from '@weft/core';
import type { Cell } from '@weft/formats/tables';
import { Html, markup } from './html.ts';
import { ROWS_AT_ONCE } from './script.ts';
import type { ShownTable } from './section.ts';
import { rounded } from './words.ts';

/** The rows that the page shows of a table that is not sortable. */
export const MOST_ROWS = 10;

/** A table as the page shows it: its first rows, or all if it is sortable. */
export function renderTable(table: ShownTable): Html {
  const kinds = table.columns.map((_, column) =>
    table.rows.some((row) => typeof row[column] === 'number') ? 'number' : 'text',
  );
  return markup`<h3>${table.title}</h3>\n${table.sortable ? allRows(table, kinds) : firstRows(table, kinds)}`;
}

function firstRows({ name, columns, rows }: ShownTable, kinds: readonly string[]): Html {
  const heads = columns.map((column, i) => markup`<th class="${kinds[i]}">${column}</th>`);
  const lines = rows
    .slice(0, MOST_ROWS)
    .map(
      (row) =>
        markup`<tr>${row.map((cell, i) => markup`<td class="${kinds[i]}">${shownCell(cell)}</td>`)}</tr>`,
    );
  return markup`<div class="scroll"><table><tr>${heads}</tr>${lines}</table></div>
${rows.length > MOST_ROWS && markup`<p class="note">${countOf(rows.length - MOST_ROWS)} more are in ${name}.tsv.</p>`}`;
}

function allRows({ name, columns, rows, sortable }: ShownTable, kinds: readonly string[]): Html {
  const shown = columns.flatMap((column, i) => (sortable?.includes(column) ? i : []));
  const heads = shown.map((i) => markup`<th class="${kinds[i]}"><button>${columns[i]}</button></th>`);
  // HTML needs no end tag for a row or a cell, which saves a third of a large table.
  const opening = kinds.map((kind) => new Html(kind === 'text' ? '<td class="text">' : '<td>'));
  const lines = rows.map(
    (row, place) =>
      markup`<tr${place >= ROWS_AT_ONCE && ' hidden'}>${shown.map((i) => [opening[i], shownCell(row[i])])}`,
  );
  return markup`<div class="sortable"><input type="search" placeholder="Search" aria-label="Search the table" hidden>
<div class="scroll"><table><thead><tr>${heads}</tr></thead><tbody>${lines}</tbody></table></div>
<p class="note"><output>${countOf(Math.min(rows.length, ROWS_AT_ONCE))} of ${countOf(rows.length)} rows</output>.
Click a heading to sort. The table is also in ${name}.tsv. <button class="more" hidden>Show more</button></p></div>`;
}

function shownCell(cell: Cell): string {
  if (cell === undefined || Number.isNaN(cell)) return '';
  return typeof cell === 'number' ? rounded(cell) : cell;
}
