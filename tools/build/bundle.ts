// Bundles weft into dist/. The folder is flat, so that every chunk finds the workers beside itself.
import { rmSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Plugin } from '@weft/core';
import { outlineOf } from '@weft/library/outline';
import { build } from 'esbuild';
import { builtInPlugins } from './built-ins.ts';
import { thirdPartyNotices } from './notices.ts';
import { PUBLIC_ENTRIES } from './public-entries.ts';

const OUT = 'dist';

// Bundled CommonJS expects these; piscina starts the worker.js of its __dirname.
const COMMONJS_GLOBALS = [
  "import { createRequire as __createRequire } from 'node:module';",
  'const require = __createRequire(import.meta.url);',
  'const __dirname = import.meta.dirname;',
].join('\n');

const plugins = builtInPlugins();

const entries = {
  weft: 'apps/cli/src/main.ts',
  ...PUBLIC_ENTRIES,
  'weft-worker': 'packages/library/src/worker.ts',
  worker: 'node_modules/piscina/dist/worker.js',
  ...plugins,
};

rmSync(OUT, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: entries,
  outdir: OUT,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  banner: { js: COMMONJS_GLOBALS },
  // Native add-ons that piscina and msgpackr do without.
  external: ['@napi-rs/nice', 'msgpackr-extract'],
  metafile: true,
  logLevel: 'warning',
});

writeFileSync(`${OUT}/THIRD-PARTY-NOTICES.txt`, thirdPartyNotices(Object.keys(metafile.inputs)));

// What the built-in plugins declare, so that flags and help need load none of them.
const outlines = Object.keys(plugins).map(async (name) => {
  const module = (await import(pathToFileURL(`${OUT}/${name}.js`).href)) as { default: Plugin };
  return outlineOf(module.default, `./${name}.js`, true);
});
writeFileSync(`${OUT}/built-ins.json`, JSON.stringify(await Promise.all(outlines)));
