import { readdirSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { speaksContract, UsageError, WeftError } from '@weft/core';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { impute, loadPlugin, loadPlugins } from '../src/index.ts';
import { digestPlugin } from '../src/plugins/digest.ts';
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
    /'old' .* written for contract 0, but this weft speaks up to contract 1/,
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

test('a weft speaks every contract up to its own', () => {
  expect([0, 1, 2, 3, 1.5, '1'].filter((contract) => speaksContract(contract, 2))).toEqual([1, 2]);
});

test("a plugin's digest changes with a module that it imports, or a file that this names", () => {
  const at = newFolder();
  const files = {
    'plugin.mjs': "export { default } from './inner.mjs';",
    'inner.mjs': "export default new URL('./kernel.wasm', import.meta.url);",
    'kernel.wasm': '',
    'unused.mjs': '',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(at(name), text);
  const digest = () => digestPlugin(pathToFileURL(at('plugin.mjs')).href);
  const felt = Object.keys(files).filter((name) => {
    const before = digest();
    writeFileSync(at(name), `${files[name]} `);
    return digest() !== before;
  });
  expect(felt).toEqual(['plugin.mjs', 'inner.mjs', 'kernel.wasm']);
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
