import { fileURLToPath } from 'node:url';
import {
  formatFiles,
  generateFiles,
  installPackagesTask,
  updateJson,
  writeJson,
  type Tree,
} from '@nx/devkit';

/** As schema.json describes them. */
export interface PluginOptions {
  readonly name: string;
  readonly kind: 'model' | 'command';
  readonly kernel: boolean;
  readonly builtIn: boolean;
}

const packageNameOf = ({ name, builtIn }: PluginOptions) =>
  builtIn ? `@weft/plugin-${name}` : `weft-plugin-${name}`;

function manifestOf(options: PluginOptions) {
  const { name, kind, kernel, builtIn } = options;
  const kit = { '@weft/plugin-kit': '*' };
  const published = {
    license: 'MIT',
    exports: './dist/index.js',
    files: ['dist'],
    scripts: { prepack: `nx run ${name}:build` },
    // The weft that loads it lends it the kit.
    peerDependencies: { weft: '>=0.1.0' },
    peerDependenciesMeta: { weft: { optional: true } },
    devDependencies: kit,
  };
  const targets = [
    ...(kernel ? ['kernels'] : []),
    ...(builtIn ? [] : ['build']),
    'test',
    'lint',
    'typecheck',
  ];
  return {
    name: packageNameOf(options),
    version: '0.0.0',
    description: `The ${kind} ${name}, for weft`,
    type: 'module',
    ...(builtIn ? { private: true, exports: './src/index.ts', dependencies: kit } : published),
    nx: { name, tags: ['layer:plugin'], targets: Object.fromEntries(targets.map((target) => [target, {}])) },
  };
}

/** Writes packages/plugins/NAME. What it gives links the new package into the workspace. */
export async function generatePlugin(tree: Tree, options: PluginOptions): Promise<() => void> {
  const { name, kind, kernel, builtIn } = options;
  const root = `packages/plugins/${name}`;
  const taken = [root, `packages/${name}`, `apps/${name}`].find((folder) =>
    tree.exists(`${folder}/package.json`),
  );
  if (taken) throw new Error(`${taken} has the name '${name}' already. Choose another.`);
  for (const part of ['common', kind, ...(kernel ? ['kernel'] : []), ...(builtIn ? [] : ['apart'])]) {
    generateFiles(tree, fileURLToPath(new URL(`../files/${part}`, import.meta.url)), root, { ...options });
  }
  writeJson(tree, `${root}/package.json`, manifestOf(options));
  if (builtIn) {
    updateJson(tree, 'apps/cli/package.json', (cli: { dependencies: Record<string, string> }) => {
      const entries = Object.entries({ ...cli.dependencies, [packageNameOf(options)]: '*' });
      return { ...cli, dependencies: Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1))) };
    });
  }
  await formatFiles(tree);
  return () => installPackagesTask(tree, true);
}
