import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import { PUBLIC_ENTRIES } from './public-entries.ts';

/** The bundled declarations of the published entry points, by file name. */
export async function bundleDeclarations(): Promise<Record<string, string>> {
  const bundle = await rollup({
    input: PUBLIC_ENTRIES,
    external: (id) => id.startsWith('node:'),
    // `npm run typecheck` does the checking.
    plugins: [dts({ respectExternal: true, compilerOptions: { noCheck: true, incremental: false } })],
  });
  const { output } = await bundle.generate({
    entryFileNames: '[name].d.ts',
    chunkFileNames: 'shared.d.ts',
    minifyInternalExports: false,
  });
  return Object.fromEntries(
    output.flatMap((file) => (file.type === 'chunk' ? [[file.fileName, file.code]] : [])),
  );
}
