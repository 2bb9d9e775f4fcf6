import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';

const out = scratchFolder();

test('typedoc documents the three entry points without a warning', () => {
  const { status, stdout, stderr } = spawnSync('npx', ['typedoc', '--out', out], {
    cwd: repoPath(),
    encoding: 'utf8',
  });
  expect(status, stdout + stderr).toBe(0);
  expect(readdirSync(join(out, 'modules'))).toHaveLength(3);
});
