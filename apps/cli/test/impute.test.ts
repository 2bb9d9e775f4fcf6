import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, test } from 'vitest';
import { cohort, QUICK, READS, readVcf } from './cohort.ts';

const cwd = scratchFolder();
const at = (file) => join(cwd, file);
const readJson = (file) => JSON.parse(readFileSync(at(file), 'utf8'));

function succeed(...args) {
  const { status, stdout, stderr } = weft(args, { cwd });
  expect(status, stderr).toBe(0);
  return { stdout, stderr };
}

test('with nothing but reads and sites, it chooses K and says how well it did', () => {
  const truth = cohort('truth.vcf.gz');
  const { stdout, stderr } = succeed(
    'impute',
    ...READS,
    '-o',
    'auto.vcf.gz',
    '--truth',
    truth,
    '--summary',
    'auto.json',
  );
  expect(stdout).toBe('');
  expect(stderr).toMatch(/^Imputed 40 samples at 200 sites with the model stitch/m);
  expect(stderr).toMatch(/^Chose -K \d+ --generations [\d.]+, by .*\n( {2}-K \d+ .* -\d\.\d+.*\n){2,}/m);
  expect(stderr).toMatch(/^Estimated r2 at common sites: (0\.\d{3}|1\.000)/m);
  expect(stderr, 'no bar off a terminal').not.toMatch(/[^\P{Cc}\n]/u);

  const { r2 } = JSON.parse(succeed('score', '--truth', truth, '--vcf', 'auto.vcf.gz', '--json').stdout);
  expect(r2).toBeGreaterThan(0.8);
  expect(stderr).toContain(`r2 ${r2.toFixed(3)} at common sites`);
  expect(readJson('auto.json').score.r2).toBeCloseTo(r2, 4);
});

test('flags for samples, region, phase and calls reach the output, and --quiet prints nothing', () => {
  const kept = readVcf(cohort('truth.vcf.gz')).samples.slice(5, 25);
  writeFileSync(at('kept.txt'), kept.join('\n'));
  const flags = [
    '--samples',
    'kept.txt',
    '--region',
    'chr1:1-9000',
    '--phase',
    '--call-threshold',
    '0',
    '--quiet',
  ];
  expect(succeed('impute', ...READS, ...QUICK, ...flags, '-o', 'part.vcf.gz').stderr).toBe('');
  const { samples, records } = readVcf(at('part.vcf.gz'));
  const positions = readVcf(cohort('truth.vcf.gz')).records.map(([, position]) => Number(position));
  expect(samples).toEqual(kept);
  expect(records.map(([, position]) => Number(position))).toEqual(
    positions.filter((position) => position <= 9000),
  );
  for (const cell of records.flatMap((record) => record.slice(9))) expect(cell).toMatch(/^[01]\|[01]:/);
});

test('a report that cannot be written costs neither the genotypes nor the exit code', () => {
  mkdirSync(at('blocked.html'));
  const { stderr } = succeed('impute', ...READS, ...QUICK, '-o', 'kept.vcf.gz', '--report', 'blocked.html');
  expect(stderr).toMatch(/^warning: blocked.html could not be written/m);
  expect(stderr).not.toMatch(/^Wrote .*blocked.html/m);
  expect(readVcf(at('kept.vcf.gz')).records).toHaveLength(200);
});

test('a saved model names its own model, and a panel may be given a name', () => {
  const panel = `founders=${cohort('truth.vcf.gz')}`;
  succeed(
    'impute',
    ...READS,
    '--model',
    'hfhmm',
    '--panel',
    panel,
    '--save-model',
    'saved.weft',
    '-o',
    'first.vcf.gz',
  );
  const { stderr } = succeed('impute', ...READS, '--load-model', 'saved.weft', '-o', 'second.vcf.gz');
  expect(stderr).toContain('with the model hfhmm');
  expect(readVcf(at('second.vcf.gz'))).toEqual(readVcf(at('first.vcf.gz')));
});

test('weft simulate makes a cohort, and weft sites finds its SNPs', () => {
  succeed('simulate', '--out', 'made', '--samples', '12', '--sites', '40', '--depth', '4');
  succeed(
    'sites',
    '--bams',
    'made/bamlist.txt',
    '--reference',
    'made/reference.fa',
    '-o',
    'found.vcf.gz',
    '--threads',
    '1',
  );
  const keys = (file) =>
    readVcf(at(file)).records.map(([contig, position, , ref, alt]) => [contig, position, ref, alt].join());
  const real = keys('found.vcf.gz').filter((key) => keys('made/truth.vcf.gz').includes(key));
  expect(real.length).toBeGreaterThan(30);
});

test('weft demo prints an accuracy, and leaves nothing behind', () => {
  const [home, temporary] = [at('home'), at('temporary')];
  for (const folder of [home, temporary]) mkdirSync(folder);
  const { status, stdout, stderr } = weft(['demo'], {
    cwd: home,
    env: { ...process.env, TMPDIR: temporary },
  });
  expect(status, stderr).toBe(0);
  expect(Number(/r2 (\d\.\d+) at common sites/.exec(stderr)[1])).toBeGreaterThan(0.95);
  expect(stdout).toMatch(/concordance/i);
  expect([...readdirSync(home), ...readdirSync(temporary)]).toEqual([]);
});

test('one sample gets no estimate of r2, which would be 0 however good its genotypes', () => {
  const reads = ['--bams', cohort('reads/S01.bam'), '--sites', cohort('sites.txt'), '--work', 'one-work'];
  const founders = ['--panel', cohort('founders.vcf.gz'), '--fix-founders', ...QUICK];
  const { stderr } = succeed('impute', ...reads, ...founders, '--out', 'one.vcf.gz');
  expect(stderr).toContain('Imputed 1 sample');
  expect(stderr).not.toContain('Estimated r2');
});
