import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { writeReport } from '../src/index.ts';
import { genomeAxis } from '../src/plots/genome-axis.ts';
import { composeReport } from '../src/report.ts';
import { fitSection } from '../src/sections/fit.ts';
import { HOSTILE, imputeSummary, withFindings } from './summaries.ts';

const folder = scratchFolder();
const summary = imputeSummary();
const judge = (own) => composeReport({ summary: own, version: '1' });

test.each([
  [0.95, 'caution', 'caution'],
  [0.95, 'poor', 'poor'],
  [0.5, 'caution', 'poor'],
  [undefined, 'caution', 'unknown'],
  [undefined, 'poor', 'poor'],
])('at an r2 of %s, a doubt of %s gives %s', (r2, level, expected) => {
  const doubt = { level, reason: 'It wobbles.', remedy: 'Steady it.' };
  const { verdict } = judge(
    withFindings({ ...summary, accuracy: r2 && { ...summary.accuracy, r2 } }, { doubt }),
  );
  expect(verdict.level).toBe(expected);
  expect([verdict.grounds[0], verdict.next[0].text]).toEqual([doubt.reason, doubt.remedy]);
  expect(JSON.stringify(verdict.next)).not.toContain('add samples');
});

test("a model's flags make outliers, and it may take over the judging of heterozygosity", () => {
  const samples = summary.samples.map((sample, i) => (i === 7 ? { ...sample, heterozygosity: 0.9 } : sample));
  const named = (more) =>
    judge(withFindings({ ...summary, samples }, more)).outliers.map(({ sample }) => sample);
  expect(named({})).toEqual([samples[7].name, samples.at(-1).name]);
  expect(named({ judgesSamples: true })).toEqual([samples.at(-1).name]);
});

test('findings reach the page as text, and the tables, within 5 MB for 10,000 samples', () => {
  const path = join(folder, 'run.html');
  writeReport(path, { summary: withFindings(imputeSummary(10_000)), version: '1' });
  const page = readFileSync(path, 'utf8');
  expect(statSync(path).size).toBeLessThan(5e6);
  for (const title of [
    'Wobble by sample',
    'Blend by sample',
    'Wobble by site',
    'Blend by site',
    'Flagged sites',
  ])
    expect(page).toContain(`<h3>${title}</h3>`);
  expect(page).toContain('<td class="text">sample-of-the-cohort-9998<td>');
  expect(page).not.toContain(HOSTILE[2]);
  for (const [, id] of page.matchAll(/href="#([^"]+)"/g)) expect(page).toContain(`<section id="${id}"`);
  expect(page.match(/href="#/g)).toHaveLength(page.match(/<section/g).length);
  const [columns, first, second] = readFileSync(join(folder, 'run.tables/samples.tsv'), 'utf8')
    .split('\n')
    .map((line) => line.split('\t'));
  expect([first, second].map((row) => row[columns.indexOf('MODEL_DEPTH')])).toEqual(['0', '1']);
  expect(readdirSync(join(folder, 'run.tables'))).toContain('model-___up.tsv');
});

test.each([
  [3, 3e7],
  [20, 1e8],
  [200, 4e4],
])('an axis of %i contigs of %i bases has their own positions for ticks', (count, end) => {
  const contigs = Array.from({ length: count }, (_, i) => ({ name: `c${i}`, sites: 9, start: 500, end }));
  const { scale, at } = genomeAxis(contigs);
  expect(scale.ticks.length).toBeGreaterThanOrEqual(10);
  for (const tick of scale.ticks) {
    const position = Math.round(1e6 * Number(scale.tickFormat(tick)));
    expect(contigs.map(({ name }) => at(name, position))).toContain(tick);
  }
});

test('the note on convergence gives the gain of the last round, and asks for no more', () => {
  const noteOf = (...starts) => fitSection({ convergence: [{ window: 'w', starts }] }).figures[0].note;
  expect(noteOf([-2000, -1100, -1010, -1000])).toMatch(/at most 1% of a fit's whole gain\.$/);
  expect(noteOf([-9, -2, -2], [-9, -5, -5])).toMatch(/under 0.1%.*more starts/);
});
