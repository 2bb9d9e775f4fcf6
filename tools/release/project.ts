import { cpSync, mkdirSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { repoPath, scratchFolder } from '@weft/testing/paths';

/** A path among the frozen files of release 0.1.0. */
export const releasePath = (...parts: string[]) => repoPath('test-data/release-0.1.0', ...parts);

/** A stored job knows its input by the time of its last change, which git does not keep. */
const MODIFIED = 1e9;

/** A scratch folder like a user's project: it has today's weft installed, the pinned plugin, and test-data/. */
export function usersProject(): string {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(repoPath(), join(folder, 'node_modules/weft'));
  symlinkSync(repoPath('test-data'), join(folder, 'test-data'));
  cpSync(releasePath('project'), folder, { recursive: true });
  utimesSync(join(folder, 'calls.vcf'), MODIFIED, MODIFIED);
  return folder;
}
