import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repoPath } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, test } from 'vitest';
import { listSpellings } from './flags.ts';
import { releasePath, usersProject } from './project.ts';

const cwd = usersProject();
const released = JSON.parse(readFileSync(releasePath('flags.json'), 'utf8'));
const today = await listSpellings(repoPath());

test.each(Object.keys(released))('`weft %s` takes all that it took, and requires no more', (command) => {
  const [then, now] = [released[command], today[command]];
  expect(then.accepted.filter((spelling) => !now.accepted.includes(spelling))).toEqual([]);
  expect(now.required.filter((name) => !then.required.includes(name))).toEqual([]);
});

const lines = readFileSync(releasePath('command-lines.txt'), 'utf8').trimEnd().split('\n').slice(1);

test.each(lines)('weft %s', (line) => {
  const [args, files] = line.split('=>').map((part) => part.split(' ').filter(Boolean));
  const { status, stderr } = weft(args, { cwd });
  expect(status, stderr).toBe(0);
  expect(files.filter((name) => !existsSync(join(cwd, name)))).toEqual([]);
});
