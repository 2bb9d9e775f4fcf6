// Compiles a package's assembly/NAME.kernel.ts to build/NAME.wasm.js, a module whose default export is the
// WebAssembly binary. Being JavaScript, it needs no loader in the bundler or the test runner.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SUFFIX = '.kernel.ts';
const FLAGS = ['-O3', '--enable', 'simd', '--runtime', 'stub', '--noAssert', '--use', 'abort='];
// Warns of vectors in exported functions, even of those that only other kernel files import.
const QUIET = ['--disableWarning', '112'];
// Keeps function names, so that profiles are readable.
const NAMES = ['--debug'];
const INLINE = ['--transform', fileURLToPath(new URL('inline-small-functions.js', import.meta.url))];
// A process of its own, as tsx would spend ten seconds on transforming the compiler.
const ASC = ['--enable-source-maps', fileURLToPath(import.meta.resolve('assemblyscript/bin/asc.js'))];

function compile(source: string, binary: string): Buffer {
  const command = [...ASC, source, '--outFile', binary, ...FLAGS, ...QUIET, ...NAMES, ...INLINE];
  const { status } = spawnSync(process.execPath, command, { stdio: 'inherit' });
  if (status !== 0) throw new Error(`${source} did not compile`);
  const bytes = readFileSync(binary);
  rmSync(binary);
  return bytes;
}

const [assembly, build] = ['assembly', 'build'].map((folder) => join(process.argv[2], folder));
mkdirSync(build, { recursive: true });
const sources = existsSync(assembly) ? readdirSync(assembly) : [];
for (const file of sources.filter((name) => name.endsWith(SUFFIX))) {
  const binary = join(build, file.replace(SUFFIX, '.wasm'));
  const base64 = compile(join(assembly, file), binary).toString('base64');
  writeFileSync(`${binary}.js`, `export default Buffer.from('${base64}', 'base64');\n`);
}
