import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rollup, type Plugin } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import ts from 'typescript';
import { PUBLIC_ENTRIES } from './public-entries.ts';

const declarationOf = (source: string) => resolve(source.replace(/\.ts$/, '.d.ts'));

/** The declarations of the packages, but for the plugins, by path. `npm run typecheck` does the checking. */
function emitDeclarations(): Map<string, string> {
  const json: unknown = ts.readConfigFile('tsconfig.json', (path) => ts.sys.readFile(path)).config;
  const { options, fileNames } = ts.parseJsonConfigFileContent(json, ts.sys, resolve());
  const sources = fileNames.filter((path) =>
    /\/packages\/(?!family-hmm|generators|testing)[^/]+\/src\//.test(path),
  );
  const program = ts.createProgram(sources, {
    ...options,
    ...{ noEmit: false, noCheck: true, incremental: false, declaration: true, emitDeclarationOnly: true },
  });
  const files = new Map<string, string>();
  program.emit(undefined, (path, text) => files.set(resolve(path), text));
  return files;
}

/** Serves those declarations, and follows imports no further than the workspace. */
function workspace(files: ReadonlyMap<string, string>): Plugin {
  return {
    name: 'workspace',
    resolveId(id, importer) {
      if (!importer) return id;
      if (id.startsWith('.')) return declarationOf(resolve(dirname(importer), id));
      return id.startsWith('@weft/') ? declarationOf(fileURLToPath(import.meta.resolve(id))) : false;
    },
    load: (id) => files.get(id),
  };
}

/** The bundled declarations of the published entry points, by file name. */
export async function bundleDeclarations(): Promise<Record<string, string>> {
  const bundle = await rollup({
    input: Object.fromEntries(
      Object.entries(PUBLIC_ENTRIES).map(([name, source]) => [name, declarationOf(source)]),
    ),
    treeshake: { moduleSideEffects: false },
    plugins: [workspace(emitDeclarations()), dts()],
    onwarn({ message }) {
      throw new Error(message);
    },
  });
  const { output } = await bundle.generate({
    entryFileNames: '[name].d.ts',
    chunkFileNames: 'shared.d.ts',
    minifyInternalExports: false,
  });
  const chunks = output.filter((file) => file.type === 'chunk');
  const names = chunks.map(({ fileName }) => fileName);
  const foreign = chunks.flatMap(({ imports }) => imports).find((name) => !names.includes(name));
  if (foreign) throw new Error(`The public types mention ${foreign}, which users of weft need not have.`);
  return Object.fromEntries(chunks.map(({ fileName, code }) => [fileName, code]));
}
