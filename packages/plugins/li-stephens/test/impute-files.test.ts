import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { range, sum } from '@weft/core';
import { scratchFolder } from '@weft/testing/paths';
import { beforeAll, describe, expect, test } from 'vitest';
import { data, inFolder, linesOf, rowsOf, switchesIn, trueCall } from './files.ts';

const { at, attempt, run, derive } = inFolder(scratchFolder());
const [PANEL, MAP] = [data('panel.vcf.gz'), ['--map', data('map.txt')]];
const DEPTHS = ['--vcf', data('depths.vcf.gz')];

function impute(name, ...flags) {
  const said = run('impute', '--model', 'li-stephens', '--out', name, ...flags);
  return Object.assign(rowsOf(at(name)), { said });
}

const dosageOf = (cell) => Number(cell.split(':')[2]);
const meanError = (rows) =>
  sum(
    rows.flatMap((row) =>
      row.slice(9).map((cell, i) => Math.abs(dosageOf(cell) - sum(trueCall(row, i).split('|').map(Number)))),
    ),
  ) /
  rows.length /
  40;
const cellsOf = (rows) => rows.map((row) => [row[1], ...row.slice(9)].join(' '));

let plain;
beforeAll(() => {
  run('panel', PANEL, ...MAP, '--out', 'panel.weft');
  plain = impute('plain.vcf', '--panel', PANEL, ...MAP, ...DEPTHS, '--truth', data('truth.vcf.gz'));
});

test("the guide's example does well, better than hfhmm, and its estimate is near the truth", () => {
  const [estimate, real] = [/Estimated r2 at common sites: ([\d.]+)/, /sites\): r2 ([\d.]+)/].map((form) =>
    Number(form.exec(plain.said)[1]),
  );
  expect(real).toBeGreaterThan(0.9);
  expect(Math.abs(estimate - real)).toBeLessThan(0.05);
  run(
    'impute',
    '--model',
    'hfhmm',
    '--starts',
    '1',
    '--panel',
    PANEL,
    ...MAP,
    ...DEPTHS,
    '--out',
    'hfhmm.vcf',
  );
  expect(meanError(plain)).toBeLessThan(meanError(rowsOf(at('hfhmm.vcf'))));
});

test('a sample gets the same result alone, and on any number of threads', () => {
  writeFileSync(at('one.txt'), 'S7\n');
  const alone = impute('alone.vcf', '--panel', PANEL, ...MAP, ...DEPTHS, '--samples', 'one.txt');
  expect(alone.map((row) => row[9])).toEqual(plain.map((row) => row[9 + 6]));
  expect(cellsOf(impute('threads.vcf', '--panel', PANEL, ...MAP, ...DEPTHS, '--threads', '3'))).toEqual(
    cellsOf(plain),
  );
});

test('HDS sums to DS, follows GT, and keeps its order across windows', () => {
  const rows = impute(
    'hds.vcf',
    '--panel',
    PANEL,
    ...DEPTHS,
    '--haplotype-dosages',
    '--window-sites',
    '200',
    '--flank-sites',
    '150',
  );
  expect(rows[0][8]).toBe('GT:GP:DS:HDS');
  const cells = rows.flatMap((row) => row.slice(9)).map((cell) => cell.split(':'));
  const faults = cells.filter(([call, , dosage, pair]) => {
    const [first, second] = pair.split(',').map(Number);
    return (
      Math.abs(first + second - dosage) > 1e-9 ||
      (call === '1|0' && first < second) ||
      (call === '0|1' && first > second)
    );
  });
  expect(faults).toEqual([]);
  expect(cells.filter(([call, , , pair]) => call === '1|0' && pair === '1,0').length).toBeGreaterThan(100);
  // Joins made at random would add 100 switches: half of 5 for each of 40 samples.
  const whole = switchesIn(impute('whole.vcf', '--panel', PANEL, ...DEPTHS, '--phase'));
  expect(switchesIn(rows).switches).toBeLessThan(whole.switches + 40);
});

test('the indels and further ALTs of a panel are imputed, from an array, and a haploid has one allele', () => {
  const common = rowsOf(PANEL).filter(
    (row) => row.filter((cell) => cell.includes('1|')).length > 60 && (row[1] / 500) % 5 !== 1,
  );
  const [indel, second] = [common[3][1], common[9][1]];
  const varied = derive('varied.vcf', PANEL, (rows) =>
    rows.map((row) => {
      if (row[1] === indel) return row.with(3, 'AT').with(4, 'A');
      return row[1] === second
        ? row.map((cell, i) => (i === 4 ? 'C,G' : i > 8 ? cell.replaceAll('1', '2') : cell))
        : row;
    }),
  );
  const array = derive('haploid.vcf', data('array.vcf.gz'), (rows) =>
    rows.map((row) => row.with(9, trueCall(row, 0)[0])),
  );
  const rows = impute('varied-out.vcf', '--panel', varied, '--vcf', array, '--haplotype-dosages');
  const special = rows.filter((row) => row[3] === 'AT' || (row[1] === second && row[4] === 'G'));
  expect(special.length).toBe(2);
  expect(
    meanError(special.map((row) => row.with(9, `::${sum(trueCall(row, 0).split('|').map(Number))}`))),
  ).toBeLessThan(0.1);
  expect(rows.every((row) => /^[01]:[\d.]+,[\d.]+:([\d.]+):\1$/.test(row[9]))).toBe(true);
  expect(rows.filter((row) => row[4] !== 'C' && row[9][0] !== trueCall(row, 0)[0]).length).toBeLessThan(
    0.03 * rows.length,
  );
});

test("FISH's posteriors are not used to look for foreign reads", () => {
  const samplesOf = (method) => {
    impute(
      `${method}.vcf`,
      '--panel',
      PANEL,
      ...DEPTHS,
      '--region',
      'chr1:1-200000',
      '--method',
      method,
      '--summary',
      'summary.json',
    );
    return JSON.parse(readFileSync(at('summary.json'), 'utf8')).summary.samples;
  };
  expect(
    ['messages', 'fish'].map((method) => samplesOf(method).some((sample) => 'contamination' in sample)),
  ).toEqual([true, false]);
});

describe('a prepared panel', () => {
  test('gives what its VCF and its map give, and is read where it is', () => {
    expect(cellsOf(impute('prepared.vcf', '--panel', 'panel.weft', ...DEPTHS))).toEqual(cellsOf(plain));
    expect(existsSync(at('panel.weft'))).toBe(true);
  });

  test.each([
    ['a region', ['--region', 'chr1:200100-400000']],
    ['some of its sites', ['--sites', data('array.vcf.gz')]],
  ])('serves for %s', (name, flags) => {
    const [prepared, direct] = [['panel.weft'], [PANEL, ...MAP]].map((panel, i) =>
      impute(`${name}${i}.vcf`, '--panel', ...panel, ...DEPTHS, ...flags),
    );
    expect(prepared.map((row) => row[1])).toEqual(direct.map((row) => row[1]));
    expect(meanError(prepared)).toBeLessThan(1.15 * meanError(direct));
  });

  test('serves other models too', () => {
    const [prepared, direct] = ['panel.weft', PANEL].map((panel, i) => {
      run('impute', '--model', 'single-site', '--panel', panel, ...DEPTHS, '--out', `single${i}.vcf`);
      return cellsOf(rowsOf(at(`single${i}.vcf`)));
    });
    expect(prepared).toEqual(direct);
  });

  test('is refused when it is damaged, cut short, or another file of weft', () => {
    const bytes = readFileSync(at('panel.weft'));
    const middle = bytes.length >> 1;
    writeFileSync(at('damaged.weft'), bytes.with(middle, bytes[middle] ^ 1));
    writeFileSync(at('short.weft'), bytes.subarray(0, middle));
    cpSync(data('../saved-models/hfhmm.v1.weft'), at('model.weft'));
    for (const [name, fault] of [
      ['damaged', /checksum/],
      ['short', /cut short/],
      ['model', /another kind of file \(saved model\)/],
    ]) {
      const { status, stderr } = attempt(
        'impute',
        '--model',
        'li-stephens',
        '--panel',
        `${name}.weft`,
        ...DEPTHS,
        '--out',
        'no.vcf',
      );
      expect([status, existsSync(at('no.vcf'))]).toEqual([1, false]);
      expect(stderr).toMatch(fault);
    }
  });

  test('is not made from unphased calls, nor over its input', () => {
    expect(attempt('panel', data('array.vcf.gz'), '--out', 'no.weft')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('is unphased'),
    });
    expect(attempt('panel', 'panel.weft', '--out', 'panel.weft')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('both an input and an output'),
    });
    expect(existsSync(at('no.weft'))).toBe(false);
  });
});

describe('the command line', () => {
  const few = [
    '--region',
    'chr1:1-20000',
    ...DEPTHS,
    '--panel',
    PANEL,
    '--out',
    'few.vcf',
    '-K',
    '2',
    '--generations',
    '10',
    '--starts',
    '1',
  ];

  test('tells a run with a large panel and no model of this one, and changes nothing else', () => {
    expect(run('impute', ...few)).toMatch(/600 haplotypes\. --model li-stephens/);
    const unnamed = rowsOf(at('few.vcf'));
    expect(run('impute', '--model', 'stitch', ...few)).not.toContain('li-stephens');
    expect(rowsOf(at('few.vcf'))).toEqual(unnamed);
    const founders = derive(
      'founders.vcf',
      PANEL,
      (rows) => rows.map((row) => row.slice(0, 13)),
      (line) => line.split('\t').slice(0, 13).join('\t'),
    );
    expect(run('impute', ...few.with(few.indexOf(PANEL), founders))).not.toContain('li-stephens');
  });

  test('names the models that can phase', () => {
    const { status, stderr } = attempt(
      'impute',
      '--model',
      'hfhmm',
      '--panel',
      PANEL,
      ...DEPTHS,
      '--phase',
      '--out',
      'no.vcf',
    );
    expect(status).toBe(2);
    expect(stderr).toMatch(/cannot give what --phase asks for\. .*--model li-stephens/);
  });

  test('gives a pooled r2 against the truth of a few samples', () => {
    writeFileSync(
      at('few.txt'),
      range(1, 5)
        .map((i) => `S${i}\n`)
        .join(''),
    );
    const { said } = impute(
      'pooled.vcf',
      '--panel',
      PANEL,
      ...DEPTHS,
      '--samples',
      'few.txt',
      '--truth',
      data('truth.vcf.gz'),
    );
    expect(said).toMatch(/r2 0\.9\d+ at common sites \(pooled/);
    expect(linesOf(at('pooled.vcf')).some((line) => line.includes('ID=HDS'))).toBe(false);
  });
});
