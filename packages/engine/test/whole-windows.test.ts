import { existsSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { range } from '@weft/core';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test, vi } from 'vitest';
import { impute } from '../src/index.ts';
import { chooseWhole } from '../src/stages/whole-windows.ts';
import { folderMaker, fromReads, POSITIONS, rowsOf, TOY } from './helpers.ts';

const newFolder = folderMaker(scratchFolder());
const equal = (count) => range(0, count).map(() => 10);

test.each([
  [equal(1), 1, 1],
  [equal(1), 2, 0],
  [equal(8), 2, 8],
  [equal(3), 2, 2],
  [equal(100), 64, 64],
  [[100, 1], 2, 1],
  [[0.01], 8, 1],
])('of windows of %j seconds on %d threads, %d are taken whole', (seconds, threads, count) => {
  expect(chooseWhole(seconds, threads).size).toBe(count);
});

/** A request for the toy model with steps, whose fit says which thread it is on. */
function requestIn(at, pureSteps, more = {}) {
  writeFileSync(
    at('plugin.mjs'),
    `import { isMainThread } from 'node:worker_threads';
    import toy from '${pathToFileURL(TOY)}';
    const [model] = toy.models;
    const fit = (window, context) => (context.warn(isMainThread ? 'coordinator' : 'worker'), model.fit(window, context));
    export default { ...toy, models: [{ ...model, fit, pureSteps: ${pureSteps}, cost: undefined }] };`,
  );
  return fromReads(at, { plugin: at('plugin.mjs'), windowSites: 50, flankSites: 5, ...more });
}

test('a model with pure steps is fitted on the workers, with the same records; any other is not', async () => {
  const runs = [];
  for (const pureSteps of [false, true]) {
    const request = requestIn(newFolder(), pureSteps, { threads: 2 });
    const { warnings } = await impute(request);
    runs.push({ rows: rowsOf(request.out), threads: warnings.filter((text) => !text.includes(' ')) });
  }
  expect(runs.map(({ threads }) => threads)).toEqual([['coordinator'], ['worker']]);
  expect(runs[1].rows).toEqual(runs[0].rows);
});

test.each([
  ['throw in step', /The plugin 'toy' failed in the window chr1:.*out of cheese/],
  ['exit in step', /worker thread died .*'toy'.* window chr1:/],
  ['wait in decode', /was stopped/],
])('after a %s, the windows that workers have finished are kept', async (fault, message) => {
  const at = newFolder();
  const request = requestIn(at, true, { options: { fault, faultAt: POSITIONS[125], once: at('once') } });
  const stop = new AbortController();
  const first = impute(request, { signal: stop.signal }).catch((error) => error);
  await vi.waitUntil(() => existsSync(at('once')), { timeout: 200_000 });
  if (fault.startsWith('wait')) stop.abort();
  expect((await first).message).toMatch(message);
  expect((await impute(request)).reused.windows).toBe(2);
  expect(rowsOf(request.out)).toHaveLength(200);
});
