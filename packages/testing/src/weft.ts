import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { repoPath } from './paths.ts';

/** The built command. */
export const WEFT = repoPath('dist/weft.js');

/** Runs the built command, and gives its exit code and what it printed. */
export function weft(args: readonly string[], options: SpawnSyncOptions = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [WEFT, ...args], {
    ...options,
    encoding: 'utf8',
  });
  return { status, stdout, stderr };
}
