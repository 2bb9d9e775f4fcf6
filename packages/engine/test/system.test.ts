import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { cgroupLimits } from '../src/session/system.ts';
import { BAMS, cohortPath, folderMaker, startWeft } from './helpers.ts';

const newFolder = folderMaker(scratchFolder());

test.each([
  [{}, { memory: Infinity, cores: Infinity }],
  [
    { 'job/task/memory.max': 'max', 'job/task/cpu.max': 'max 100000' },
    { memory: Infinity, cores: Infinity },
  ],
  [
    { 'job/memory.max': 5e8, 'job/task/memory.max': 9e8, 'job/task/cpu.max': '150000 100000' },
    { memory: 5e8, cores: 2 },
  ],
  [
    { 'memory.max': 7e8, 'cpu.max': '50000 100000', 'other/memory.max': 1 },
    { memory: 7e8, cores: 1 },
  ],
])('the control groups %j allow %j', (files, expected) => {
  const at = newFolder();
  const named = Object.entries(files).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]);
  for (const [name, text] of [['proc/self/cgroup', '0::/job/task'], ...named]) {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), `${text}\n`);
  }
  expect(cgroupLimits(at())).toEqual(expected);
});

test('a limit on address space is named, with the flag that meets it', async () => {
  const args = [
    'impute',
    '--bams',
    BAMS[0],
    '--sites',
    cohortPath('sites.txt'),
    '--threads',
    '1',
    '--out',
    newFolder()('out.vcf'),
  ];
  const { status, stderr } = await startWeft(args, { limit: '-v 8388608' });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/ulimit -v.*--disable-wasm-trap-handler/)]);
});
