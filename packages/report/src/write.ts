import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { OutputFile, writeFailure, writeWhole } from '@weft/formats/files';
import { writeTable } from '@weft/formats/tables';
import { renderPage } from './page.ts';
import { composeReport, type Report, type ReportInput } from './report.ts';

/** Changes when a field of the JSON is removed, or comes to mean something else. */
const JSON_VERSION = 1;

/**
 * Writes `NAME.html`, and its numbers beside it as `NAME.json` and `NAME.tables/*.tsv`. A stream gets only the
 * page. It gives the paths of the page, the JSON and the folder.
 */
export function writeReport(path: string, input: ReportInput): string[] {
  const report = composeReport(input);
  const stem = path.replace(/\.html?$/i, '');
  const [json, folder] = [`${stem}.json`, `${stem}.tables`];
  const page = new OutputFile(path);
  try {
    page.write(
      renderPage(
        report,
        page.isStream ? undefined : { json: basename(json), tables: `${basename(folder)}/` },
      ),
    );
    if (!page.isStream) writeNumbers(report, json, folder);
    page.commit();
  } finally {
    page.abort();
  }
  return page.isStream ? [path] : [path, json, folder];
}

/** Writes the JSON of a report alone. */
export function writeSummary(path: string, input: ReportInput): void {
  writeWhole(path, jsonOf(composeReport(input)));
}

function jsonOf({ input, verdict, outliers }: Report, tables?: readonly string[]): string {
  const { version, command, summary, score } = input;
  const content = { format: JSON_VERSION, weft: version, command, verdict, outliers, summary, score, tables };
  return `${JSON.stringify(content)}\n`;
}

function writeNumbers(report: Report, json: string, folder: string): void {
  const tables = report.sections.flatMap((section) => section.tables).filter(({ rows }) => rows.length > 0);
  // A plugin names its own tables.
  const files = tables.map(({ name }) => `${name.replace(/[^\w-]/g, '_')}.tsv`);
  try {
    mkdirSync(folder, { recursive: true });
    for (const file of earlierTables(json)) rmSync(join(folder, file), { force: true });
  } catch (error) {
    throw writeFailure(folder, error);
  }
  writeWhole(json, jsonOf(report, files));
  tables.forEach(({ columns, rows }, i) => writeTable(join(folder, files[i]), columns, rows));
}

/** The tables of the report that this one replaces, which would otherwise pass for its own. */
function earlierTables(json: string): string[] {
  try {
    const { tables } = JSON.parse(readFileSync(json, 'utf8')) as { tables: string[] };
    return tables.filter((file) => /^[\w-]+\.tsv$/.test(file));
  } catch {
    return [];
  }
}
