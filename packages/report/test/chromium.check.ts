import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { scratchFolder } from '../../../tools/testing/paths.ts';
import { writeReport } from '../src/index.ts';
import { inspect, launchBrowser } from './browser.ts';
import { ancestrySummary, errorsSummary, HOSTILE, imputeSummary, scoreOf } from './summaries.ts';

const folder = scratchFolder();
let browser;
beforeAll(async () => (browser = await launchBrowser()) && undefined);
afterAll(() => browser?.close());

test.each([
  ['impute', imputeSummary(), 16],
  ['errors', errorsSummary(), 4],
  ['ancestry', ancestrySummary(), 3],
])('Chromium shows the report of %s', async (kind, summary, figures) => {
  const path = join(folder, `${kind}.html`);
  writeReport(path, { summary, score: scoreOf(summary), version: '1', command: `weft ${HOSTILE[0]}` });
  const { page, faults, plots } = await inspect(browser, path);

  expect(faults).toEqual([]);
  expect(plots).toHaveLength(figures);
  expect(plots.filter(({ marks, labels }) => marks === 0 || labels.includes(''))).toEqual([]);
  expect(await page.getAttribute('section >> nth=0', 'id')).toBe('verdict');
  expect(await page.locator('script, img, #injected').count()).toBe(0);
  expect(await page.locator('svg title', { hasText: HOSTILE[1] }).count()).toBeGreaterThan(0);
  expect(await page.innerText('body')).toContain(`${HOSTILE[0]} has no usable read.`);
});
