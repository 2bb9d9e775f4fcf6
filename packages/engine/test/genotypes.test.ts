import { readdirSync, writeFileSync } from 'node:fs';
import { Random, range } from '@weft/core';
import { readWindow } from '@weft/library/tools';
import { savedModelInfo } from '@weft/store';
import { scratchFolder } from '@weft/testing/paths';
import { beforeAll, describe, expect, test } from 'vitest';
import { impute, runCommand } from '../src/index.ts';
import { fieldOf, flipByte, folderMaker, rowsOf, textOf, TOY, writeCalls } from './helpers.ts';

const newFolder = folderMaker(scratchFolder());
const toy = { plugin: TOY, threads: 1 };

describe('a model that is fitted to panels alone', () => {
  const at = newFolder();
  const random = new Random(1);
  const samples = range(0, 1100).map((i) => `s${i}`);
  const typed = [10, 20, 30, 50].map((position) => [
    '1',
    position,
    ...samples.map(() => ['0/0', '0/1', '1/1', './.'][random.below(4)]),
  ]);
  const genotypes = writeCalls(at('typed.vcf'), samples, [...typed, ['1', 55, ...typed[0].slice(2)]]);
  const panels = [
    writeCalls(
      at('north.vcf'),
      ['a', 'b'],
      [10, 20, 30, 40].map((position) => ['chr1', position, '0|1', '0|0']),
    ),
    writeCalls(
      at('south.vcf'),
      ['c'],
      [30, 40, 50, 60].map((position) => ['1', position, '1|1']),
    ),
  ].map((path) => ({ path }));
  writeFileSync(at('weights'), '2\r\n');
  const request = { ...toy, model: 'panel', genotypes, windowSites: 3, flankSites: 1 };
  let summary;
  beforeAll(async () => {
    const options = { weights: at('weights'), log: at('log') };
    summary = await impute({ ...request, panels, options, out: at('all.vcf'), saveModel: at('model.weft') });
  });

  test("is given the sites of all panels, a file's text, and the samples in batches", () => {
    expect(rowsOf(at('all.vcf')).map((row) => `${row[0]}:${row[1]}`)).toEqual(
      [1, 2, 3, 4, 5, 6].map((i) => `chr1:${i}0`),
    );
    // Untyped, so twice the frequency: (ALT + 2) / (alleles + 4).
    const dosages = fieldOf(at('all.vcf'), 'DS');
    expect([new Set(dosages[3]), new Set(dosages[5])]).toEqual([new Set(['1']), new Set(['1.333'])]);
    const calls = fieldOf(at('all.vcf'), 'GT');
    expect([0, 1, 2, 4].map((site) => calls[site])).toEqual(typed.map((record) => record.slice(2)));
    expect(textOf(at('log')).match(/^fit .*/gm)).toEqual(['fit chr1:10 0', 'fit chr1:30 0']);
    expect(Math.max(...textOf(at('log')).match(/\d+$/gm).map(Number))).toBe(512);
    expect(summary.warnings).toContain('The pseudocount is 2.');
    expect(summary.warnings.join()).toContain('typed.vcf has 4 of the 6 sites');
    expect(rowsOf(at('all.vcf.skipped-sites.tsv')).map((row) => row[1])).toEqual(['POS', '55']);
    expect(summary.options.weights).toBe(at('weights'));
    expect(summary.noEstimate.reason).toBeDefined();
    expect(readdirSync(at())).not.toContain('weft-work');
  });

  test('is saved, and gives a sample the same result in any batch, with no panel', async () => {
    expect(savedModelInfo(at('model.weft'))).toMatchObject({
      plugin: 'toy',
      model: 'panel',
      options: { weights: '2\n' },
    });
    const chosen = [3, 700, 1099];
    const loaded = { ...toy, model: 'panel', genotypes, loadModel: at('model.weft'), out: at('some.vcf') };
    await impute({ ...loaded, samples: chosen.map((i) => samples[i]), region: '1:20-50' });
    const expected = fieldOf(at('all.vcf'), 'GP').map((row) => chosen.map((i) => row[i]));
    expect(fieldOf(at('some.vcf'), 'GP')).toEqual(expected.slice(1, 5));
  });

  test('is refused by another model, by another version of its own, and when damaged', async () => {
    const loaded = { ...toy, model: 'panel', genotypes, loadModel: at('model.weft'), out: at('never.vcf') };
    await expect(impute({ ...loaded, model: 'frequency' })).rejects.toThrow(
      /fit of the model 'panel'.*not of 'frequency'/,
    );
    const newer = `import toy from ${JSON.stringify(TOY)};
      export default { ...toy, models: toy.models.map((model) => ({ ...model, parametersVersion: 2 })) };`;
    writeFileSync(at('newer.mjs'), newer);
    await expect(impute({ ...loaded, plugin: at('newer.mjs') })).rejects.toThrow(
      /version 1 of the parameters.*reads version 2/,
    );
    flipByte(at('model.weft'));
    await expect(impute(loaded)).rejects.toThrow(`saved model ${at('model.weft')} is damaged`);
  });
});

test('filling only the missing calls leaves the others, whatever the model believes', async () => {
  const at = newFolder();
  const records = [1, 2, 3].map((position) => ['1', position, '0/0', '0/1', '1/1', './.']);
  const request = { ...toy, model: 'mosaic', genotypes: writeCalls(at('in.vcf'), [...'abcd'], records) };
  await impute({ ...request, out: at('free.vcf') });
  await impute({ ...request, out: at('filled.vcf'), fillMissing: true });
  const [free, filled] = ['free.vcf', 'filled.vcf'].map((name) => fieldOf(at(name), 'GT'));
  expect(filled).toEqual(free.map((row) => ['0/0', '0/1', '1/1', row[3]]));
  expect(filled).not.toEqual(free);

  const others = [
    '1\t3\t.\tA\tAT\t.\t.\t.\tGT\t./.\t0/1\t0/0\t0/0',
    '1\t9\trs9\tA\tC\t50\tq\tX=1\tGT:DP\t0/0:1\t0|1:2\t1/1:3\t1/1:4',
  ];
  writeFileSync(request.genotypes, `${textOf(request.genotypes)}${others.join('\n')}\n`);
  await impute({
    ...request,
    out: at('copy.vcf'),
    fillMissing: true,
    windowSites: 2,
    flankSites: 0,
    options: { firstPosition: 9 },
  });
  expect(fieldOf(at('copy.vcf'), 'GT').slice(0, 3)).toEqual(filled);
  expect(rowsOf(at('copy.vcf')).slice(3)).toEqual(others.map((line) => line.split('\t')));

  // A copy cannot be phased, so the calls are kept in a new file.
  await impute({ ...request, out: at('phased.vcf'), fillMissing: true, phase: true });
  expect(fieldOf(at('phased.vcf'), 'DS').map((row) => row.slice(0, 3).join())).toEqual(
    range(0, 4).map(() => '0,1,2'),
  );
});

describe('ploidy', () => {
  const at = newFolder();
  const records = [
    ...[100, 200, 300, 400, 500, 600].map((position) => ['X', position, '1/1', '1/1']),
    ['Y', 100, '1/1', './.'],
  ];
  const genotypes = writeCalls(at('in.vcf'), ['he', 'she'], records);
  const request = { ...toy, model: 'frequency', genotypes, out: at('out.vcf'), callThreshold: 0.5 };
  writeFileSync(at('family.fam'), 'F he 0 0 1 0\nF she 0 0 2 0\n');

  test('cuts the windows where it changes, and gives haploid calls', async () => {
    writeFileSync(at('rules'), 'X 250 450 M 1\nY * * M 1\nY * * F 0\n');
    const { windows } = await impute({ ...request, ploidy: at('rules'), pedigree: at('family.fam') });
    expect(windows).toBe(4);
    expect(fieldOf(request.out, 'GT').join(' ')).toBe('1/1,1/1 1/1,1/1 1,1/1 1,1/1 1/1,1/1 1/1,1/1 1,.');
  });

  test("follows from a pedigree's sexes, or from haploid calls", async () => {
    await impute({ ...request, pedigree: at('family.fam') });
    expect(fieldOf(request.out, 'GT').slice(5).join(' ')).toBe('1,1/1 1,.');
    const haploid = writeCalls(
      at('haploid.vcf'),
      ['he', 'she'],
      [
        ['1', 5, '0/1', '1/1'],
        ['X', 5, '1', '0/1'],
      ],
    );
    const window = await readWindow({ genotypes: haploid, region: 'X', form: 'likelihoods', threads: 1 });
    expect([[...window.ploidy], [...window.evidence.calls]]).toEqual([
      [1, 2],
      [2, 1],
    ]);
    await expect(readWindow({ genotypes: haploid, threads: 1 })).rejects.toThrow(
      'sites are on 1, X. Give a region',
    );
  });
});

test('a model is given the map, interpolated at its sites', async () => {
  const at = newFolder();
  writeFileSync(at('map.txt'), 'chr pos cM\n1 100 0\n1 500 8\n');
  const genotypes = writeCalls(
    at('in.vcf'),
    ['a'],
    [100, 200, 300, 400, 500].map((position) => ['1', position, '0/1']),
  );
  const tables = { markers: at('markers.tsv') };
  await impute({
    ...toy,
    model: 'mosaic',
    genotypes,
    map: at('map.txt'),
    tables,
    windowSites: 2,
    out: at('out.vcf'),
  });
  expect(rowsOf(tables.markers).map((row) => row[2])).toEqual(['CM', '0', '2', '4', '6', '8']);
});

test("a command's rows, totals and corrections are joined, each site once", async () => {
  const at = newFolder();
  const records = range(1, 13).map((i) => [
    i < 10 ? '1' : '2',
    i,
    ...(i % 3 ? ['0/0', '0/1', './.'] : ['0/1', '0/1', '1/1']),
  ]);
  const genotypes = writeCalls(at('in.vcf'), [...'abc'], records);
  const summary = await runCommand({
    ...toy,
    command: 'hets',
    genotypes,
    samples: ['a', 'c'],
    region: '1',
    windowSites: 3,
    flankSites: 1,
    out: at('hets.tsv'),
    summaries: { totals: at('totals.tsv') },
    corrected: at('corrected.vcf.gz'),
  });
  expect(rowsOf(at('hets.tsv')).join(' ')).toBe('CHROM,POS,SAMPLE,PLOIDY 1,3,a,2 1,6,a,2 1,9,a,2');
  expect(rowsOf(at('totals.tsv')).flat()).toEqual(['COUNT', '1', '1', '1']);
  expect(fieldOf(at('corrected.vcf.gz'), 'GT')).toEqual(
    records.map(([contig, position, ...calls]) =>
      contig === '2' ? calls : position % 3 ? ['0/0', '0/1', '1/1'] : ['1/1', '0/1', '1/1'],
    ),
  );
  expect(summary).toMatchObject({
    lines: ['3 in 2 samples.', 'Corrected copy: 3 calls replaced and 6 gaps filled.'],
    corrections: 9,
    findings: { count: 3, countBySample: [3, 0] },
  });
  expect(summary.findings.rows.map(({ position }) => position)).toEqual([3, 6, 9]);
});
