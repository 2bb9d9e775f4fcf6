// Bundles the declarations of the published entry points into types/.
import { rmSync } from 'node:fs';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import { PUBLIC_ENTRIES } from './public-entries.ts';

const OUT = 'types';

const bundle = await rollup({
  input: PUBLIC_ENTRIES,
  external: (id) => id.startsWith('node:'),
  // `npm run typecheck` does the checking.
  plugins: [dts({ respectExternal: true, compilerOptions: { noCheck: true, incremental: false } })],
});
rmSync(OUT, { recursive: true, force: true });
await bundle.write({
  dir: OUT,
  entryFileNames: '[name].d.ts',
  chunkFileNames: 'shared.d.ts',
  minifyInternalExports: false,
});
