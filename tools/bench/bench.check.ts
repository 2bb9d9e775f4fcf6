import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { measure } from './measure.ts';
import { parseOptions } from './options.ts';

const folder = scratchFolder();

test('CPU time is counted, and arguments stay text', () => {
  const program = 'while (process.cpuUsage().user < 2e5); console.log(process.argv[1])';
  const { cpuSeconds, output } = measure('"$@"', [process.execPath, '-e', program, '$(echo x) 9m9s']);
  expect(cpuSeconds).toBeGreaterThanOrEqual(0.19);
  expect(cpuSeconds).toBeLessThan(9 * 60);
  expect(output).toContain('$(echo x)');
  expect(() => measure('false | cat', [])).toThrow(/failed/);
});

test('options are checked, and what follows -- goes to weft', () => {
  expect(parseOptions(['rat2', '--seeds', '1,2', '--', '--threads', '1'])).toMatchObject({
    cohorts: ['rat2'],
    seeds: [1, 2],
    weftFlags: ['--threads', '1'],
  });
  expect(() => parseOptions(['--runs', 'all'])).toThrow(/--runs takes one, default, auto/);
  expect(() => parseOptions(['--repeat', '0'])).toThrow(/--repeat/);
});

test('a cohort is imputed, scored and set beside the floor', () => {
  const json = join(folder, 'bench.json');
  const args = [
    repoPath('test-data/cohort'),
    '--runs',
    'one',
    '--calibration',
    '--no-stitch',
    '--json',
    json,
  ];
  const model = ['-K', '4', '--generations', '1000', '--threads', '1'];
  const { stdout, stderr, status } = spawnSync(
    process.execPath,
    ['--import', 'tsx', repoPath('tools/bench/main.ts'), ...args, '--', ...model],
    { encoding: 'utf8' },
  );
  expect(status, stderr).toBe(0);
  const [row] = JSON.parse(readFileSync(json, 'utf8')).rows;
  expect(row.r2).toBeGreaterThan(0.7);
  expect(stdout).toMatch(/^\| Cohort .* Reading .* GP 0.9-0.99/);
  expect(stdout).toContain(`| weft, one start | ${row.r2.toFixed(4)} |`);
  expect(stdout).toContain((row.outcome.cpuSeconds / row.floor).toFixed(2));
});

test('without the public data, it scores by weft score, and says what a cohort lacks', () => {
  const bench = (...args) =>
    spawnSync(
      process.execPath,
      ['--import', 'tsx', repoPath('tools/bench/main.ts'), '--data', folder, '--no-stitch', ...args],
      {
        encoding: 'utf8',
        env: { ...process.env, WEFT_SHARED: folder },
      },
    );
  const { stdout, stderr } = bench('--runs', 'one');
  expect(stdout, stderr).toMatch(/^\| simulated +\| weft, one start \| 0\.9\d+ /m);
  expect(bench('mouse')).toMatchObject({ status: 2, stderr: expect.stringContaining('WEFT_SHARED') });
});
