import { spawnSync } from 'node:child_process';
import {
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { buildSync } from 'esbuild';
import { beforeEach, describe, expect, test } from 'vitest';
import { checkWritable, OutputFile, writeWhole } from '../../src/files/index.ts';
import { bedColumns, bedRow, formatCell, TableWriter, writeTable } from '../../src/tables/index.ts';

const scratch = scratchFolder();
let folder, path;
beforeEach(() => {
  folder = mkdtempSync(join(scratch, 'case-'));
  path = join(folder, 'out');
});

describe('an output file', () => {
  test('replaces the older one only when it is committed, and stays as private', () => {
    writeFileSync(path, 'old', { mode: 0o600 });
    const file = new OutputFile(path);
    file.write('new');
    expect(readFileSync(path, 'utf8')).toBe('old');
    file.commit();
    file.abort();
    expect(readFileSync(path, 'utf8')).toBe('new');
    expect(statSync(path).mode & 0o777).toBe(0o600);
    expect(readdirSync(folder)).toEqual(['out']);
  });

  test('leaves nothing when it is aborted, or only checked', () => {
    new OutputFile(path).abort();
    checkWritable(path);
    expect(readdirSync(folder)).toEqual([]);
  });

  test('is written through a link, even one that dangles', () => {
    symlinkSync('target', path);
    writeWhole(path, 'text');
    expect(lstatSync(path).isSymbolicLink()).toBe(true);
    expect(readFileSync(join(folder, 'target'), 'utf8')).toBe('text');
  });

  test('names the path and the cause of a failure', () => {
    expect(() => checkWritable(join(path, 'x'))).toThrow(
      `Cannot write ${path}/x: its folder does not exist.`,
    );
    expect(() => checkWritable(folder)).toThrow(`Cannot write ${folder}: it is a folder.`);
  });

  test.runIf(process.platform === 'linux')('reports a full disk', () => {
    expect(() => writeWhole('/dev/full', 'text')).toThrow('Cannot write /dev/full: the disk is full.');
  });
});

describe('another process', () => {
  const module = join(scratch, 'files.cjs');
  const entryPoints = [repoPath('packages/formats/src/files/index.ts')];
  buildSync({ entryPoints, outfile: module, bundle: true, platform: 'node' });
  const run = (code, before = '') =>
    spawnSync(
      'sh',
      [
        '-c',
        `${before} exec "$0" -e "$1"`,
        process.execPath,
        `const files = require(process.env.FILES); ${code}`,
      ],
      {
        cwd: folder,
        env: { FILES: module },
        encoding: 'utf8',
      },
    );

  test('writes all of a large output to /dev/stdout', () => {
    expect(run(`process.stdout; files.writeWhole('/dev/stdout', 'x'.repeat(900000))`).stdout).toHaveLength(
      900_000,
    );
  });

  test('leaves no temporary when it exits half-way', () => {
    expect(run(`new files.OutputFile('out').write('half'); process.exit(3)`).status).toBe(3);
    expect(readdirSync(folder)).toEqual([]);
  });

  test('leaves no partial file when it runs out of room', () => {
    const { stderr } = run(`files.writeWhole('out', 'x'.repeat(900000))`, 'ulimit -f 8;');
    expect(stderr).toContain('Cannot write out: the file would pass the limit');
    expect(readdirSync(folder)).toEqual([]);
  });

  test('clears up after one that was killed, but not after one that runs', () => {
    const running = new OutputFile(path);
    run(`new files.OutputFile('killed'); process.kill(process.pid, 'SIGKILL')`);
    expect(readdirSync(folder)).toHaveLength(2);
    run(`files.writeWhole('next', '')`);
    running.commit();
    expect(readdirSync(folder).sort()).toEqual(['next', 'out']);
  });
});

describe('a table', () => {
  test.each([
    ['007', '007'],
    ['a\tb\nc\x1b', 'a\\tb\\nc\\x1b'],
    ['=1+1', "'=1+1"],
    ['-2+3', "'-2+3"],
    ['-1.5', '-1.5'],
    ['-', '-'],
    [1 / 3, '0.333333'],
    [123456789, '123456789'],
    [NaN, 'NA'],
    [undefined, 'NA'],
  ])('shows %j as %s', (cell, text) => {
    expect(formatCell(cell)).toBe(text);
  });

  test('is compressed if its name says so', () => {
    const rows = Array.from({ length: 20_000 }, (_, i) => [i, 'x']);
    writeTable(`${path}.gz`, ['A', 'B'], rows);
    expect(gunzipSync(readFileSync(`${path}.gz`)).toString()).toBe(
      `A\tB\n${rows.map(([i]) => `${i}\tx\n`).join('')}`,
    );
  });

  test('as BED starts from 0', () => {
    const table = new TableWriter(path, bedColumns(['SAMPLE']), { bed: true });
    table.add(bedRow('chr1', 1, 10, ['a']));
    table.addLines('chr1\t10\t20\tb\n');
    table.finish();
    expect(readFileSync(path, 'utf8')).toBe('#CHROM\tSTART\tEND\tSAMPLE\nchr1\t0\t10\ta\nchr1\t10\t20\tb\n');
  });
});
