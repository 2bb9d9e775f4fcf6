import { writeFileSync } from 'node:fs';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { beforeAll, expect, test } from 'vitest';
import { data, inFolder, linesOf, rowsOf, switchesIn, trueCall } from './files.ts';

const { at, attempt, run, derive } = inFolder(scratchFolder());
const PANEL = ['--panel', data('panel.vcf.gz'), '--rounds', '2'];
const unphased = (call) => call.split('|').sort().join('/');

function phase(name, ...flags) {
  const said = run('phase', '--out', name, ...flags);
  return Object.assign(rowsOf(at(name)), { said });
}

let [called, plain] = [];
beforeAll(() => {
  called = derive('called.vcf', data('truth.vcf.gz'), (rows) =>
    rows.map((row) => row.map((cell, i) => (i > 8 ? unphased(cell) : cell))),
  );
  plain = phase('plain.vcf', '--vcf', called, ...PANEL);
});

test('every call is phased and none is changed; each heterozygote has a confidence', () => {
  const { pairs, switches } = switchesIn(plain);
  expect(switches).toBeLessThan(0.03 * pairs);
  expect(plain.said).toContain(`Phased ${pairs.toLocaleString('en')} pairs`);
  const faults = plain.flatMap((row) =>
    row
      .slice(9)
      .filter(
        (cell, i) =>
          !/^(0\|0|1\|1|(0\|1|1\|0):(1|0\.\d\d?))$/.test(cell) ||
          unphased(cell.slice(0, 3)) !== unphased(trueCall(row, i)),
      ),
  );
  expect(faults).toEqual([]);
});

test('phase is carried across windows, and is the same on any number of threads', () => {
  const windows = ['--vcf', called, ...PANEL, '--window-sites', '200', '--flank-sites', '150'];
  const rows = phase('windows.vcf', ...windows);
  // Joins made at random would add 100 switches: half of 5 for each of 40 samples.
  expect(switchesIn(rows).switches).toBeLessThan(switchesIn(plain).switches + 40);
  expect([...phase('threads.vcf', ...windows, '--threads', '3')]).toEqual([...rows]);
});

test('a join that no flank spans has the confidence of a guess', () => {
  const rows = phase(
    'bare.vcf',
    '--vcf',
    called,
    ...PANEL,
    '--iterations',
    '0',
    '--window-sites',
    '600',
    '--flank-sites',
    '0',
  ).slice(600);
  const firsts = rows[0]
    .slice(9)
    .map((_, sample) => rows.find((row) => row[9 + sample].includes(':'))[9 + sample].slice(4));
  expect(new Set(firsts)).toEqual(new Set(['0.5']));
});

test('a cohort that is phased against itself serves as a panel', () => {
  const own = derive('own.vcf', data('panel.vcf.gz'), (rows) =>
    rows.slice(0, 300).map((row) => row.map((cell, i) => (i > 8 ? unphased(cell) : cell))),
  );
  run('phase', '--vcf', own, '--iterations', '5', '--rounds', '1', '--out', 'own.vcf.gz');
  run('panel', 'own.vcf.gz', '--out', 'own.weft');
  const { pairs, switches } = switchesIn(
    phase(
      'again.vcf',
      '--vcf',
      called,
      '--region',
      'chr1:1-150000',
      '--panel',
      'own.weft',
      '--iterations',
      '0',
    ),
  );
  expect(rowsOf(at('again.vcf')).length).toBe(300);
  expect(switches).toBeLessThan(0.05 * pairs);
});

test('every other field, record and sample stays as it was', () => {
  const hets = rowsOf(called).filter((row) => row[9] === '0/1');
  const [indel, multiple, symbolic] = [5, 10, 15].map((i) => hets[i][1]);
  const awkward = derive(
    'awkward.vcf',
    called,
    (rows) =>
      rows.map((row, site) => {
        const alleles =
          { [indel]: ['AT', 'A'], [multiple]: ['A', 'C,G'], [symbolic]: ['A', '<DEL>'] }[row[1]] ??
          row.slice(3, 5);
        const calls = row
          .slice(9)
          .map((call) => (row[1] === multiple ? call.replaceAll('1', '2').replaceAll('0', '1') : call));
        if (site % 50 === 3) [calls[1], calls[2]] = ['./.', '.|1'];
        return [
          ...row.slice(0, 2),
          `id${site}`,
          ...alleles,
          '50',
          'q10',
          'X=é',
          'GT:PS:DP',
          ...calls.map((call, i) => `${call}:7:${20 + i}`),
        ];
      }),
    (line) => line.replace('##contig', '##note=kept\n##contig'),
  );
  writeFileSync(at('some.txt'), 'S1\nS2\nS3\nS4\n');
  const rows = phase('awkward-out.vcf', '--vcf', awkward, ...PANEL, '--samples', 'some.txt');
  const before = rowsOf(awkward);
  expect(linesOf(at('awkward-out.vcf'))).toEqual(
    expect.arrayContaining(['##note=kept', expect.stringMatching(/^##FORMAT=<ID=PHC,Number=1,Type=Float/)]),
  );
  const rest = (row) => [
    ...row.slice(0, 8),
    ...row.slice(9, 13).map((cell) => cell.split(':')[2]),
    ...row.slice(13),
  ];
  expect(rows.map(rest)).toEqual(before.map(rest));
  expect(rows.every((row) => row[8] === 'GT:PS:DP:PHC' && row[9].split(':')[1] === '.')).toBe(true);
  expect(rows[3].slice(10, 12)).toEqual(['./.:.:21', './1:.:22']);
  const callAt = (position) => rows.find((row) => row[1] === position)[9].split(':')[0];
  expect([indel, multiple, symbolic].map(callAt).join(' ')).toMatch(/^(0\|1|1\|0) (1\|2|2\|1) (0\|1|1\|0)$/);

  // G is the panel's ALT there, so it lies as that does among its neighbours.
  const asTwo = rows.map((row) =>
    row.slice(0, 10).with(9, row[1] === multiple ? row[9].replace('1', '0').replace('2', '1') : row[9]),
  );
  const near = asTwo.filter((row) => [9, 10, 11].some((i) => hets[i][1] === row[1]));
  expect(switchesIn(near)).toEqual({ pairs: 2, switches: 0 });
});

test.each([
  [['--bams', repoPath('test-data/cohort/bamlist.txt')], /needs the called genotypes of --vcf/],
  [['--vcf', data('array.vcf.gz'), '--sites', data('array.vcf.gz')], /Leave out --sites/],
  [['--vcf', data('array.vcf.gz'), '--iterations', '0'], /--iterations must be at least 1/],
])('%j is refused', (flags, message) => {
  expect(attempt('phase', ...flags, '--out', 'no.vcf')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test('a few samples without a panel are warned', () => {
  expect(
    phase('few.vcf', '--vcf', data('array.vcf.gz'), '--iterations', '1', '--rounds', '1').said,
  ).toContain('40 samples tell little');
});
