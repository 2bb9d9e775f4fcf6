import { readdirSync, writeFileSync } from 'node:fs';
import { UsageError, WeftError } from '@weft/core';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { impute, loadPlugin, loadPlugins } from '../src/index.ts';
import { BAMS, folderMaker, fromReads, TOY } from './helpers.ts';

const newFolder = folderMaker(scratchFolder());

function pluginFile(source) {
  const path = newFolder()('plugin.mjs');
  writeFileSync(path, source);
  return path;
}
const MODEL = "{ name: 'frequency', needs: { evidence: 'fragments' }, fit() {}, decode() {} }";

test.each([
  [
    "export default { name: 'old', contract: 0 }",
    /'old' .* written for contract 0, but this weft speaks contract 1/,
  ],
  ['export const name = 1', /plugin\.mjs is not a weft plugin/],
  ["throw new Error('no licence')", /plugin\.mjs could not be loaded: no licence/],
  [
    "export default { name: 'half', contract: 1, models: [{ name: 'm', fit() {} }] }",
    /'half' .* no function 'decode'/,
  ],
  [
    `export default { name: 'twin', contract: 1, models: [${MODEL}, ${MODEL}] }`,
    /'twin' .* 'frequency' twice/,
  ],
])('the plugin `%s` is refused by name', async (source, message) => {
  await expect(loadPlugin(pluginFile(source))).rejects.toThrow(message);
});

test('two plugins may not share the name of a model, but one may be given twice', async () => {
  const rival = pluginFile(`export default { name: 'rival', contract: 1, models: [${MODEL}] }`);
  await expect(loadPlugins([TOY, rival])).rejects.toThrow(
    /'toy' .* and 'rival' .* both have a model named 'frequency'/,
  );
  expect(await loadPlugins([TOY, TOY])).toHaveLength(1);
});

test.each([
  [
    { fault: 'throw in step' },
    WeftError,
    /The plugin 'toy' failed in the window chr1:\d+-\d+: out of cheese/,
  ],
  [{ fault: 'throw in fit' }, WeftError, /The plugin 'toy' failed in the window/],
  [{ fault: 'throw in decode' }, WeftError, /The plugin 'toy' failed in the window/],
  [{ fault: 'nonsense' }, WeftError, /'frequency' gave invalid posteriors.*'toy'/],
  [{ pseudocount: 'many' }, UsageError, /--pseudocount of frequency must be a number/],
])('the options %j give an error that names the plugin, and no output', async (options, Class, message) => {
  const at = newFolder();
  const error = await impute(fromReads(at, { alignments: BAMS.slice(0, 3), options })).catch(
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(Class);
  expect(error.message).toMatch(message);
  expect(readdirSync(at()).filter((name) => name !== 'weft-work')).toEqual([]);
});
