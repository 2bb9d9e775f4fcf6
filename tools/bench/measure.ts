import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { WeftError, type Elapsed } from '@weft/core';

export const WEFT = fileURLToPath(new URL('../../dist/weft.js', import.meta.url));

/** Runs a program and gives its standard output. If it fails, the error has the end of what it said. */
export function run(program: string, args: readonly string[], cwd?: string): string {
  // With no folder of references, samtools would look a CRAM's up on the network.
  const env = { ...process.env, REF_PATH: '/nonexistent', LC_ALL: 'C' };
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (error) throw new WeftError(`Cannot run ${program}: ${error.message}. Is it installed?`);
  if (status !== 0) throw new WeftError(`${[program, ...args].join(' ')} failed:\n${stderr.slice(-2000)}`);
  return stdout;
}

/** What a bash command and all its children take. Its arguments are `$1` and so on, so they stay text. */
export function measure(script: string, args: readonly string[], cwd?: string): Elapsed & { output: string } {
  const start = performance.now();
  const output = run('bash', ['-c', `set -eo pipefail; ${script}; echo; times`, 'bench', ...args], cwd);
  const wallSeconds = (performance.now() - start) / 1000;
  // The last line of `times` has the children's user and system time.
  const times = output.slice(output.trimEnd().lastIndexOf('\n')).matchAll(/(\d+)m([\d.]+)s/g);
  const cpuSeconds = [...times].reduce(
    (total, [, minutes, seconds]) => total + 60 * Number(minutes) + Number(seconds),
    0,
  );
  return { cpuSeconds, wallSeconds, output };
}

/** The middle one of `count` results, by `key`; the lower of two. */
export function median<T>(count: number, make: () => T, key: (result: T) => number): T {
  return Array.from({ length: count }, make).sort((a, b) => key(a) - key(b))[(count - 1) >> 1];
}
