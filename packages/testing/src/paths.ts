import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

/** A path in the checkout. */
export const repoPath = (...parts: string[]) => join(ROOT, ...parts);

/** A path in the folder of public data and scorers beside the checkout. Only checks may use it. */
export const sharedPath = (...parts: string[]) =>
  join(process.env.WEFT_SHARED ?? repoPath('../shared'), ...parts);

/** A new folder that is removed after the file's tests. Call it at the top of a test file. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'weft-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
