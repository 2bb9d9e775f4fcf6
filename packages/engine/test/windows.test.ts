import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { scratchFolder } from '@weft/testing/paths';
import { beforeAll, describe, expect, test } from 'vitest';
import { extractBatches, impute, joinJob, planJob, runWindows, tuneJob } from '../src/index.ts';
import { fieldOf, flipByte, folderMaker, fromReads, POSITIONS, rowsOf, textOf, TOY } from './helpers.ts';

const newFolder = folderMaker(scratchFolder());

const mosaic = (at, more = {}) =>
  fromReads(at, {
    model: 'mosaic',
    options: { firstPosition: POSITIONS[0] },
    phase: true,
    founderDosages: true,
    mosaics: true,
    segments: at('segments.bed'),
    exportFounders: at('founders.vcf.gz'),
    exportMap: at('map.txt'),
    tables: { origins: at('origins.tsv.gz'), markers: at('markers.tsv') },
    ...more,
  });
const OUTPUTS = ['out.vcf.gz', 'segments.bed', 'founders.vcf.gz', 'map.txt', 'origins.tsv.gz', 'markers.tsv'];
const CUT = { windowSites: 30, flankSites: 15 };

describe('a model that orders founders and haplotypes anew in each window', () => {
  const whole = newFolder();
  let summary;
  beforeAll(async () => (summary = await impute(mosaic(whole))));

  test('has its findings written in genome order', () => {
    expect(summary.windows).toBe(1);
    const counts = fieldOf(whole('out.vcf.gz'), 'DS');
    expect(rowsOf(whole('origins.tsv.gz'))).toEqual([
      ['CHROM', 'POS', 'SAMPLE', 'COUNT'],
      ...POSITIONS.flatMap((position, site) =>
        counts[site].map((count, i) => ['chr1', `${position}`, `S0${i + 1}`, count]),
      ),
    ]);
    expect(rowsOf(whole('markers.tsv'))).toHaveLength(201);
    const last = POSITIONS.findLast((position) => position < 7001);
    const sites = POSITIONS.indexOf(last) + 1;
    expect(rowsOf(whole('segments.bed'))[0]).toEqual(
      ['chr1', POSITIONS[0] - 1, last, 'S01', 'A', 'B', 0.75, sites].map(String),
    );
    const end = ((POSITIONS[199] - POSITIONS[0]) * 2e-6).toFixed(8);
    expect(
      rowsOf(whole('map.txt'))
        .slice(-2)
        .map((row) => row.slice(2)),
    ).toEqual([
      ['2', expect.any(String)],
      ['0', end],
    ]);
  });

  test('gives in seven windows all that it gives in one', async () => {
    const at = newFolder();
    const cut = await impute(mosaic(at, { ...CUT, threads: 2 }));
    expect(cut.windows).toBe(7);
    for (const name of OUTPUTS) expect(rowsOf(at(name)), name).toEqual(rowsOf(whole(name)));
    expect(cut.mosaics).toEqual(summary.mosaics);
    expect(cut.mosaics.map(({ segments }) => segments.length)).toEqual([3, 3, 3, 3, 3, 3]);
    for (const { usage, centimorgansPerMegabase } of cut.track) {
      expect(usage).toEqual([1, 2, 3, 4, 5].map((share) => expect.closeTo(share / 15)));
      expect(centimorgansPerMegabase).toBeCloseTo(2);
    }
  });

  test('would not, without flanks on which to compare the windows', async () => {
    const at = newFolder();
    await impute(mosaic(at, { ...CUT, flankSites: 0 }));
    expect(fieldOf(at('out.vcf.gz'), 'DS')).toEqual(fieldOf(whole('out.vcf.gz'), 'DS'));
    for (const field of ['GT', 'HD']) {
      expect(fieldOf(at('out.vcf.gz'), field)).not.toEqual(fieldOf(whole('out.vcf.gz'), field));
    }
  });

  test.each([
    ['phase', true],
    ['parentalPhase', false],
  ])(
    "with a pedigree and %s, that a child's haplotypes are turned at the seams is %s",
    async (gives, isTurned) => {
      const at = newFolder();
      const model = `{ ...mosaic, needs: { ...mosaic.needs, pedigree: 'required' }, gives: [...mosaic.gives, '${gives}'] }`;
      writeFileSync(
        at('plugin.mjs'),
        `import toy from '${pathToFileURL(TOY)}'; const mosaic = toy.models[2]; export default { ...toy, models: [${model}] };`,
      );
      writeFileSync(at('family.fam'), 'F S01 0 0 1 0\nF S02 0 0 2 0\nF S03 S01 S02 1 0\n');
      await impute(mosaic(at, { ...CUT, plugin: at('plugin.mjs'), pedigree: at('family.fam') }));
      const callsOf = (folder, sample) =>
        fieldOf(folder('out.vcf.gz'), 'GT')
          .map((row) => row[sample])
          .join();
      expect([0, 2].map((sample) => callsOf(at, sample) === callsOf(whole, sample))).toEqual([
        true,
        isTurned,
      ]);
    },
  );

  test('gives the same when its stages run apart and out of order; a bad piece is named', async () => {
    const at = newFolder();
    const one = { threads: 1 };
    const { job, batches, windows } = await planJob(mosaic(at, CUT));
    await expect(runWindows(job, [0], one)).rejects.toThrow(`${batches[0].file} is missing`);
    await extractBatches(job, [5, 3, 1], one);
    await extractBatches(job, [0, 1, 2, 4], one);
    await runWindows(job, [6, 4, 2], one);
    await expect(joinJob(job, one)).rejects.toThrow(`${windows[0].file} is missing`);
    await runWindows(job, [5, 4, 3, 1, 0], one);

    const good = readFileSync(windows[3].file);
    flipByte(windows[3].file, good.length >> 1);
    await expect(joinJob(job, one)).rejects.toThrow(`${windows[3].file} is damaged`);
    writeFileSync(windows[3].file, readFileSync(windows[4].file));
    await expect(joinJob(job, one)).rejects.toThrow(`${windows[3].file} is stale`);
    expect(() => textOf(at('out.vcf.gz'))).toThrow('ENOENT');
    await runWindows(job, [3], one);
    await joinJob(job, one);
    for (const name of OUTPUTS) expect(rowsOf(at(name)), name).toEqual(rowsOf(whole(name)));

    await planJob(mosaic(at, { ...CUT, seed: 2 }));
    await expect(joinJob(job, one)).rejects.toThrow(`${windows[0].file} is stale`);
    await expect(runWindows(job, [7], one)).rejects.toThrow('no window 7');
  });
});

describe('a model that takes each site by itself', () => {
  const whole = newFolder();
  beforeAll(() => impute(fromReads(whole)));

  test('gives the same records for any windows and any number of threads', async () => {
    const at = newFolder();
    const heard = [];
    await impute(fromReads(at, { windowSites: 7, flankSites: 3, threads: 2 }), {
      progress: (each) => heard.push(each),
    });
    expect(rowsOf(at('out.vcf.gz'))).toEqual(rowsOf(whole('out.vcf.gz')));
    for (const stage of ['reading', 'imputing', 'joining']) {
      const fractions = heard.filter((each) => each.stage === stage).map(({ fraction }) => fraction);
      expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
      expect(fractions.at(-1)).toBeCloseTo(1);
    }
  });

  test('can be fitted to some of the samples, and still imputes all', async () => {
    const at = newFolder();
    await impute(fromReads(at, { options: { fitSamples: 2 } }));
    await impute(fromReads(at, { samples: ['S02', 'S05'], out: at('two.vcf'), saveModel: at('model') }));
    await impute(fromReads(at, { loadModel: at('model'), out: at('applied.vcf') }));
    expect(rowsOf(at('out.vcf.gz'))).toEqual(rowsOf(at('applied.vcf')));
    expect(rowsOf(at('out.vcf.gz'))).not.toEqual(rowsOf(whole('out.vcf.gz')));
  });

  test('sees the buffer of a region, but reports only the region', async () => {
    const at = newFolder();
    const region = `1:${POSITIONS[50]}-${POSITIONS[59]}`;
    const buffer = POSITIONS[50] - POSITIONS[45];
    const summary = await impute(fromReads(at, { region, buffer, options: { log: at('log') } }));
    expect(rowsOf(at('out.vcf.gz'))).toEqual(rowsOf(whole('out.vcf.gz')).slice(50, 60));
    expect(textOf(at('log'))).toContain(`fit chr1:${POSITIONS[45]} `);
    expect(summary.sites).toBe(10);
  });

  test('is tuned as a stage of its own, with the trials in the summary', async () => {
    const at = newFolder();
    const one = { threads: 1 };
    const { job, tuning, costs } = await planJob(fromReads(at, { options: { pseudocount: 'auto' } }));
    await extractBatches(job, [0, 1, 2, 3, 4, 5], one);
    await expect(runWindows(job, [0], one)).rejects.toThrow(`${tuning} is missing`);
    await tuneJob(job, one);
    await runWindows(job, [0], one);
    const summary = await joinJob(job, one);
    const best = summary.tuning.trials.toSorted((a, b) => b.score - a.score)[0];
    expect(summary.tuning.trials.map(({ changes }) => changes.pseudocount)).toEqual([1, 1000]);
    expect(summary.options).toMatchObject(best.changes);
    expect(JSON.parse(JSON.stringify(summary))).toEqual(summary);
    expect(costs.windows([0], 4).memoryBytes).toBeGreaterThan(costs.windows([0], 1).memoryBytes);
    expect(costs.extract([0, 1], 1).cpuSeconds).toBeGreaterThan(costs.extract([0], 1).cpuSeconds);
    rmSync(tuning);
    await expect(joinJob(job, one)).rejects.toThrow(`${tuning} is missing`);
  });
});
