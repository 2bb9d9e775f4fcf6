// Compiles a package's assembly/NAME.kernel.ts to build/NAME.wasm.js, a module whose default export is the
// WebAssembly binary. Being JavaScript, it needs no loader in the bundler or the test runner.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import asc from 'assemblyscript/asc';

const SUFFIX = '.kernel.ts';
const FLAGS = ['-O3', '--enable', 'simd', '--runtime', 'stub', '--noAssert', '--use', 'abort='];
// Keeps function names, so that profiles are readable.
const NAMES = ['--debug'];

async function compile(source: string): Promise<Uint8Array> {
  let binary: Uint8Array | undefined;
  const { error } = await asc.main([source, '--outFile', 'kernel.wasm', ...FLAGS, ...NAMES], {
    stderr: process.stderr,
    writeFile(_name, contents) {
      if (typeof contents !== 'string') binary = contents;
    },
  });
  if (error || !binary) throw new Error(`${source} did not compile`, { cause: error });
  return binary;
}

const [assembly, build] = ['assembly', 'build'].map((folder) => join(process.argv[2], folder));
mkdirSync(build, { recursive: true });
const sources = existsSync(assembly) ? readdirSync(assembly) : [];
for (const file of sources.filter((name) => name.endsWith(SUFFIX))) {
  const base64 = Buffer.from(await compile(join(assembly, file))).toString('base64');
  const target = join(build, file.replace(SUFFIX, '.wasm.js'));
  writeFileSync(target, `export default Buffer.from('${base64}', 'base64');\n`);
}
