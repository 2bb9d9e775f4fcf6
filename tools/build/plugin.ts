// Bundles a plugin that is installed by itself into its own dist/, with its kernels and without the kit.
import { join } from 'node:path';
import { build } from 'esbuild';

const [root] = process.argv.slice(2);

await build({
  entryPoints: [join(root, 'src/index.ts')],
  outfile: join(root, 'dist/index.js'),
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: ['weft/plugin-kit'],
  logLevel: 'warning',
});
