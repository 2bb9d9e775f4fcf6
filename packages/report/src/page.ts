import type { Cell } from '@weft/formats/tables';
import { runFacts } from './facts.ts';
import { Html, markup } from './html.ts';
import { draw, type Figure } from './plots/figure.ts';
import type { Report } from './report.ts';
import type { Section, ShownTable } from './section.ts';
import { STYLE } from './style.ts';
import type { Verdict } from './verdict/verdict.ts';
import { count, counted, rounded } from './words.ts';

/** The page runs no script and fetches nothing, whatever text it may come to hold. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";
const MOST_ROWS = 10;

/** The whole page. `beside` names the files that hold its numbers, if there are any. */
export function renderPage(
  { input, verdict, sections }: Report,
  beside?: { json: string; tables: string },
): string {
  const { summary, version, command } = input;
  const title = `weft ${summary.kind === 'impute' ? 'impute' : summary.name}`;
  const size = `${counted(summary.samples.length, 'sample')} at ${counted(summary.sites, 'site')}`;
  const facts = runFacts(summary, command).map(([label, text]) => markup`<dt>${label}</dt><dd>${text}</dd>`);
  const warnings = summary.warnings.map((warning) => markup`<li>${warning}</li>`);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}: ${verdict.headline}</title>
<style>${new Html(STYLE)}</style>
</head>
<body>
<header><h1>${title}</h1><p>${[size, ...summary.outputs.slice(0, 1)].join(' · ')}</p></header>
${verdictBox(verdict)}
${warnings.length > 0 && markup`<section><h2>Warnings</h2><ul>${warnings}</ul></section>`}
${sections.map(section)}
<section><h2>The run</h2><dl>${facts}</dl></section>
<footer>Made by weft ${version}.${beside && ` The numbers are in ${beside.json}, and as tables in ${beside.tables}.`}</footer>
</body>
</html>
`.markup;
}

function verdictBox({ level, headline, grounds, next }: Verdict): Html {
  const steps = next.map(
    ({ text, command }) => markup`<li>${text}${command && markup`<pre>${command}</pre>`}</li>`,
  );
  return markup`<section id="verdict" class="${level}">
<h2>${headline}</h2>
${grounds.map((sentence) => markup`<p>${sentence}</p>`)}
${steps.length > 0 && markup`<h3>What to do next</h3><ol>${steps}</ol>`}
</section>`;
}

function section({ title, figures, tables }: Section): Html | false {
  const drawn = figures.flatMap((one) => (one ? figure(one) : []));
  const shown = tables.flatMap((one) => ('title' in one && one.rows.length > 0 ? table(one) : []));
  if (drawn.length + shown.length === 0) return false;
  return markup`<section><h2>${title}</h2><div class="figures">${drawn}</div>${shown}</section>\n`;
}

function figure(one: Figure): Html {
  const swatches = one.legend?.map(
    ({ label, color }) => markup`<span><i style="background: ${color}"></i>${label}</span>`,
  );
  return markup`<figure class="${one.wide ? 'wide' : 'half'}">
<h3>${one.title}</h3>
${draw(one)}
${swatches && markup`<div class="legend">${swatches}</div>`}
<figcaption class="note">${one.note}</figcaption>
</figure>`;
}

function table({ name, title, columns, rows }: ShownTable): Html {
  const kind = (column: number) => (rows.some((row) => typeof row[column] === 'number') ? 'number' : 'text');
  const kinds = columns.map((_, column) => kind(column));
  const heads = columns.map((column, i) => markup`<th class="${kinds[i]}">${column}</th>`);
  const lines = rows
    .slice(0, MOST_ROWS)
    .map(
      (row) =>
        markup`<tr>${row.map((cell, i) => markup`<td class="${kinds[i]}">${shownCell(cell)}</td>`)}</tr>`,
    );
  return markup`<h3>${title}</h3>
<div class="scroll"><table><tr>${heads}</tr>${lines}</table></div>
${rows.length > MOST_ROWS && markup`<p class="note">${count(rows.length - MOST_ROWS)} more are in ${name}.tsv.</p>`}`;
}

function shownCell(cell: Cell): string {
  if (cell === undefined || Number.isNaN(cell)) return '';
  return typeof cell === 'number' ? rounded(cell) : cell;
}
