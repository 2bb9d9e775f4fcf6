import { readJson } from '@nx/devkit';
import { createTree } from '@nx/devkit/testing';
import { expect, test } from 'vitest';
import { generatePlugin } from '../src/plugin.ts';

async function generated(options) {
  const tree = createTree();
  tree.write('apps/cli/package.json', '{ "dependencies": { "commander": "1" } }');
  await generatePlugin(tree, { name: 'mine', kind: 'model', kernel: false, builtIn: false, ...options });
  return tree;
}

test('a built-in plugin joins the dependencies of the CLI, and one that is installed apart is publishable', async () => {
  const [builtIn, apart] = [await generated({ builtIn: true }), await generated({})];
  const dependenciesIn = (tree) => Object.keys(readJson(tree, 'apps/cli/package.json').dependencies);
  expect([builtIn, apart].map(dependenciesIn)).toEqual([['@weft/plugin-mine', 'commander'], ['commander']]);
  expect(readJson(apart, 'packages/plugins/mine/package.json')).toMatchObject({
    name: 'weft-plugin-mine',
    files: ['dist'],
  });
  expect(apart.exists('packages/plugins/mine/test/conformance.test.ts')).toBe(true);
});

test('a name that is taken is refused', async () => {
  await expect(generated({ name: 'cli' })).rejects.toThrow("apps/cli has the name 'cli' already");
});
