import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { writeReport } from '../src/index.ts';
import { SCRIPT } from '../src/script.ts';
import { inspect, launchBrowser } from './browser.ts';
import { sharesSummary, ratesSummary, HOSTILE, imputeSummary, scoreOf, withFindings } from './summaries.ts';

const folder = scratchFolder();
let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

/** Opens a report, and expects a verdict, then `count` sound plots, and no fault. */
async function open(path, count) {
  const { page, faults, plots } = await inspect(browser, path);
  expect(faults).toEqual([]);
  expect(await page.getAttribute('section >> nth=0', 'id')).toBe('verdict');
  expect(plots.length).toBeGreaterThanOrEqual(count);
  expect(plots.filter(({ marks, labels }) => marks === 0 || labels.includes(''))).toEqual([]);
  return page;
}

const cohort = (name) => repoPath('test-data/cohort', name);
const panels = (name) => repoPath('test-data/panels', name);

/** The cohort's true genotypes, with one in every 300 of the REF homozygotes turned over. */
function withErrors() {
  let seen = 0;
  const truth = gunzipSync(readFileSync(cohort('truth.vcf.gz'))).toString();
  writeFileSync(
    join(folder, 'errors.vcf'),
    truth.replaceAll('0|0', (gt) => (++seen % 300 ? gt : '1|1')),
  );
  return 'errors.vcf';
}

test.each([
  [
    'impute',
    15,
    [
      '--bams',
      cohort('bamlist.txt'),
      '--sites',
      cohort('sites.txt'),
      '--truth',
      cohort('truth.vcf.gz'),
      '--generations',
      '1000',
    ],
  ],
  ['errors', 4, ['--vcf', withErrors()]],
  [
    'ancestry',
    3,
    ['--vcf', panels('array.vcf.gz'), '--panel', panels('A.vcf.gz'), '--panel', panels('B.vcf.gz')],
  ],
])('Chromium shows the report of a real run of %s', async (command, count, inputs) => {
  const outputs = ['--out', `${command}.out`, '--report', `${command}.html`, '--threads', '1'];
  const { status, stderr } = await weft([command, ...inputs, ...outputs], { cwd: folder });
  expect(status, stderr).toBe(0);
  const page = await open(join(folder, `${command}.html`), count);
  expect(await page.getAttribute('#verdict', 'class')).not.toBe('unknown');
});

test.each([
  ['impute', 16, imputeSummary()],
  ['findings', 20, withFindings(imputeSummary())],
  ['rates', 4, ratesSummary()],
  ['shares', 3, sharesSummary()],
])('names stay text in a report of %s', async (kind, count, summary) => {
  const path = join(folder, `hostile-${kind}.html`);
  writeReport(path, { summary, score: scoreOf(summary), version: '1', command: `weft ${HOSTILE[0]}` });
  const page = await open(path, count);
  expect(await page.locator('img, #injected').count()).toBe(0);
  expect(await page.locator('script').allTextContents()).toEqual([SCRIPT]);
  expect(await page.locator('svg title', { hasText: HOSTILE[1] }).count()).toBeGreaterThan(0);
  expect(await page.innerText('body')).toContain(`${HOSTILE[0]} has no usable read.`);
});

test('the table of 5,000 samples is sorted and searched as a whole, and the contents lead to it', async () => {
  const summary = imputeSummary(5000);
  const path = join(folder, 'large.html');
  writeReport(path, { summary, version: '1' });
  const { page, faults } = await inspect(browser, path);
  await page.click('nav >> text=Samples');
  expect(await page.innerText(':target h2')).toBe('Samples');
  const names = () => page.locator('.sortable tbody tr:not([hidden]) td:first-child').allTextContents();
  const depthOf = new Map(summary.samples.map(({ name, depth }) => [name, Number(depth.toPrecision(3))]));
  const ascending = [...depthOf.values()].sort((a, b) => a - b);
  for (const order of [ascending, ascending.toReversed()]) {
    await page.click('.sortable th >> text=DEPTH');
    expect((await names()).map((name) => depthOf.get(name))).toEqual(order.slice(0, 200));
  }
  await page.click('.more');
  expect(await names()).toHaveLength(1000);
  await page.fill('.sortable input', 'cohort-4321');
  expect(await names()).toEqual(['sample-of-the-cohort-4321']);
  expect(faults).toEqual([]);
});
