import { spawnSync } from 'node:child_process';

/** The output of an outside program. It throws if the program fails or gives so much as a warning. */
export function quietly(program: string, ...args: string[]): string {
  const { error, status, stdout, stderr } = spawnSync(program, args, {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (error) throw error;
  if (status !== 0 || stderr !== '') throw new Error(`${program} ended with ${status}: ${stderr || stdout}`);
  return stdout;
}
