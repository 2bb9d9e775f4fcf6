import { counted } from '@weft/core';
import { runFacts } from './facts.ts';
import { Html, markup } from './html.ts';
import { draw, type Figure } from './plots/figure.ts';
import type { Report } from './report.ts';
import { SCRIPT, SCRIPT_HASH } from './script.ts';
import type { Section } from './section.ts';
import { STYLE } from './style.ts';
import { renderTable } from './table.ts';
import type { Verdict } from './verdict/verdict.ts';

/** The page runs no script but its own and fetches nothing, whatever text it may come to hold. */
const POLICY = `default-src 'none'; script-src '${SCRIPT_HASH}'; style-src 'unsafe-inline'; img-src data:`;

/** A part of the page that the list of contents names. */
interface Part {
  readonly title: string;
  readonly body: Html;
}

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
  const parts: Part[] = [
    ...(warnings.length > 0 ? [{ title: 'Warnings', body: markup`<ul>${warnings}</ul>` }] : []),
    ...sections.flatMap(section),
    { title: 'The run', body: markup`<dl>${facts}</dl>` },
  ];
  const links = parts.map((part, i) => markup`<li><a href="#part-${i + 1}">${part.title}</a></li>`);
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
<nav aria-label="Contents"><ul><li><a href="#verdict">Verdict</a></li>${links}</ul></nav>
${verdictBox(verdict)}
${parts.map((part, i) => markup`<section id="part-${i + 1}"><h2>${part.title}</h2>${part.body}</section>\n`)}
<footer>Made by weft ${version}.${beside && ` The numbers are in ${beside.json}, and as tables in ${beside.tables}.`}</footer>
<script>${new Html(SCRIPT)}</script>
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

function section({ title, lines = [], figures, tables }: Section): Part | [] {
  const drawn = figures.flatMap((one) => (one ? figure(one) : []));
  const shown = tables.flatMap((one) => ('title' in one && one.rows.length > 0 ? renderTable(one) : []));
  if (lines.length + drawn.length + shown.length === 0) return [];
  const sentences = lines.map((line) => markup`<p>${line}</p>`);
  return { title, body: markup`${sentences}<div class="figures">${drawn}</div>${shown}` };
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
