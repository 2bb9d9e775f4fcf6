import { existsSync, mkdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { scratchFolder } from '@weft/testing/paths';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { impute } from '../src/index.ts';
import {
  BAMS,
  cohortPath,
  filesIn,
  flipByte,
  folderMaker,
  fromReads,
  POSITIONS,
  rowsOf,
  startWeft,
  TOY,
} from './helpers.ts';

const newFolder = folderMaker(scratchFolder());
const WINDOWS = { windowSites: 50, flankSites: 5 };
/** In the third of the four windows, and in no flank. */
const THIRD = POSITIONS[125];

const flags = (at, ...more) => [
  ...['impute', '--plugin', TOY, '--model', 'frequency', '--threads', '1', '--out', at('out.vcf.gz')],
  ...['--sites', cohortPath('sites.txt'), '--window-sites', '50', '--flank-sites', '5', ...more],
  ...['--bams', ...BAMS.slice(0, 6)],
];
const named = (at, pattern) => filesIn(at()).filter((path) => pattern.test(path));

let expected;
beforeAll(async () => {
  const at = newFolder();
  await impute(fromReads(at, WINDOWS));
  expected = rowsOf(at('out.vcf.gz'));
  expect(expected).toHaveLength(200);
});

describe('a run that is killed', () => {
  test('resumes from each point with the same records, and never leaves a partial file under a final name', async () => {
    const at = newFolder();
    const args = flags(at, '--pseudocount', 'auto', '--log', at('log'));
    const unbroken = newFolder();
    await startWeft(flags(unbroken, '--pseudocount', 'auto'));
    const points = [
      ['kill 1 job.weft', 0, 0],
      ['kill 4 \\.evidence', 3, 0],
      ['kill 1 tuning.weft', 6, 0],
      ['kill 3 \\.piece', 6, 2],
      ['kill 1 out.vcf.gz(.tbi)?$', 6, 4],
    ];
    for (const [fault, evidence, pieces] of points) {
      expect((await startWeft(args, { fault })).signal).toBe('SIGKILL');
      expect(existsSync(at('out.vcf.gz'))).toBe(false);
      expect([named(at, /\.evidence$/).length, named(at, /\.piece$/).length]).toEqual([evidence, pieces]);
    }
    rmSync(at('log'));
    expect((await startWeft(args)).status).toBe(0);
    expect(rowsOf(at('out.vcf.gz'))).toEqual(rowsOf(unbroken('out.vcf.gz')));
    expect(existsSync(at('log')), 'the model ran again').toBe(false);
    expect(named(at, /\.tmp$|lock$|\.piece$/)).toEqual([]);
  });

  test('in the middle of a window fits only the windows that were not finished', async () => {
    const at = newFolder();
    const args = flags(
      at,
      '--fault',
      'kill in decode',
      '--fault-at',
      THIRD,
      '--once',
      at('once'),
      '--log',
      at('log'),
    );
    expect((await startWeft(args)).signal).toBe('SIGKILL');
    rmSync(at('log'));
    expect((await startWeft(args)).status).toBe(0);
    expect(readFileSync(at('log'), 'utf8').match(/^fit \S+/gm)).toEqual(
      [95, 145].map((i) => `fit chr1:${POSITIONS[i]}`),
    );
    expect(rowsOf(at('out.vcf.gz'))).toEqual(expected);
  });
});

describe('a full disk', () => {
  test('is named wherever it strikes, spares the older output, and costs no finished work', async () => {
    const at = newFolder();
    writeFileSync(at('out.vcf.gz'), 'older');
    const points = [
      ['full 20 /evidence/', /Cannot write .*evidence.*disk is full/],
      ['full 25 /run-out', /Cannot write .*\.piece: the disk is full/],
      [`full 2 ${basename(at())}/\\.weft`, /Cannot write .*out\.vcf\.gz: the disk is full/],
    ];
    for (const [fault, message] of points) {
      const { status, stderr } = await startWeft(flags(at), { fault });
      expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
      expect(readFileSync(at('out.vcf.gz'), 'utf8')).toBe('older');
      expect(named(at, /\.tmp$|lock$/)).toEqual([]);
    }
    expect((await impute(fromReads(at, WINDOWS))).reused.samples).toBe(6);
    expect(rowsOf(at('out.vcf.gz'))).toEqual(expected);
  });

  test('is met in the same way when the system itself refuses a write', async () => {
    const at = newFolder();
    const { status, stderr } = await startWeft(flags(at), { limit: '-f 8' });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/Cannot write \S+: the file would pass the limit/),
    ]);
    expect(named(at, /out\.vcf\.gz$|\.tmp$/)).toEqual([]);
  });
});

test('damaged work files are made again', async () => {
  const at = newFolder();
  const request = fromReads(at, { ...WINDOWS, keep: 'all' });
  await impute(request);
  const [evidence, pieces] = [named(at, /\.evidence$/), named(at, /\.piece$/)];
  flipByte(evidence[0]);
  truncateSync(evidence[1], 100);
  flipByte(pieces[1], 900);
  writeFileSync(pieces[2], readFileSync(pieces[3]));
  flipByte(named(at, /\.sites$/)[0]);
  writeFileSync(named(at, /job\.weft$/)[0], '');
  expect((await impute(request)).reused).toEqual({ samples: 4, windows: 2 });
  expect(rowsOf(request.out)).toEqual(expected);
});

test('a worker that dies is reported with its window, and the finished windows are kept', async () => {
  const at = newFolder();
  const request = fromReads(at, {
    ...WINDOWS,
    options: { fault: 'exit in step', faultAt: THIRD, once: at('once') },
  });
  await expect(impute(request)).rejects.toThrow(
    new RegExp(`worker thread died .*'toy'.* window chr1:${POSITIONS[100]}-${POSITIONS[149]}: .*code: 3`),
  );
  expect((await impute(request)).reused.windows).toBe(2);
  expect(rowsOf(request.out)).toEqual(expected);
});

test('a second run for the same output is refused while the first lives, and a stop keeps finished work', async () => {
  const at = newFolder();
  const request = fromReads(at, {
    ...WINDOWS,
    options: { fault: 'wait in decode', faultAt: THIRD, once: at('once') },
  });
  const stop = new AbortController();
  const first = impute(request, { signal: stop.signal }).catch((error) => error);
  await vi.waitUntil(() => existsSync(at('once')), { timeout: 200_000 });
  await expect(impute(request)).rejects.toThrow(
    new RegExp(`Another run \\(process ${process.pid} .*out\\.vcf\\.gz`),
  );
  // Another output may share the folder, and the evidence in it.
  const other = await impute(fromReads(at, { out: at('other.vcf.gz'), keep: 'nothing' }));
  expect(other.reused.samples).toBe(6);
  stop.abort();
  expect((await first).message).toMatch(/was stopped/);
  expect((await impute(request)).reused).toEqual({ samples: 6, windows: 2 });
  expect(rowsOf(request.out)).toEqual(expected);
});

test('weft deletes nothing that it did not make', async () => {
  const at = newFolder();
  mkdirSync(at('work/evidence'), { recursive: true });
  const request = fromReads(at, { work: at('work'), keep: 'all' });
  await impute(request);
  const run = named(at, /job\.weft$/)[0].replace('job.weft', '');
  const theirs = [at('work/notes.txt'), at('work/evidence/mine.evidence'), `${run}window-1.txt`];
  for (const path of theirs) writeFileSync(path, 'mine');
  expect((await impute({ ...request, keep: 'nothing' })).work).toBeUndefined();
  expect(filesIn(at('work'))).toEqual(theirs.sort());
});
