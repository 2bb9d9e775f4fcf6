import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { scratchFolder } from '@weft/testing/paths';
import { describe, expect, test } from 'vitest';
import { impute, runCommand } from '../src/index.ts';
import {
  ANALYSES,
  BAMS,
  cohortPath,
  fieldOf,
  folderMaker,
  fromReads,
  rowsOf,
  textOf,
  TOY,
} from './helpers.ts';

const newFolder = folderMaker(scratchFolder());
const WINDOWS = { windowSites: 70, flankSites: 20 };
const READS = { alignments: BAMS.slice(0, 6), sites: cohortPath('sites.txt') };

/** Runs the command that shows a form, and gives `[genotype][value]` with the summary. */
async function shown(at, command, more, warn = undefined) {
  const out = at('shown.tsv');
  const summary = await runCommand({ plugin: ANALYSES, command, threads: 1, out, ...more }, { warn });
  return {
    summary,
    values: rowsOf(out)
      .slice(1)
      .map((row) => row[3].split(',').map(Number)),
  };
}

function expectClose(actual, expected, tolerance) {
  expect(actual.map(({ length }) => length)).toEqual(expected.map(({ length }) => length));
  const flat = expected.flat();
  expect(Math.max(...actual.flat().map((value, i) => Math.abs(value - flat[i])))).toBeLessThan(tolerance);
}

const numbersOf = (path, field) =>
  fieldOf(path, field)
    .flat()
    .map((text) => text.split(/[,|]/).map(Number));

describe.each([
  ['dosages', 'frequency', 'DS', {}, ['bcf', 'bgen']],
  ['probabilities', 'frequency', 'GP', {}, ['bgen']],
  ['haplotypes', 'mosaic', 'GT', { phase: true }, ['bcf']],
  ['origins', 'mosaic', 'HD', { founderDosages: true }, ['bcf']],
])('%s', (form, model, field, flags, formats) => {
  const at = newFolder();
  const imputing = (out, more) =>
    impute(fromReads(at, { ...WINDOWS, model, out: at(out), ...flags, ...more }));

  test(`are the ${field} of a file, in each format, and the same from a fit or a saved model in the same run`, async () => {
    await imputing('out.vcf.gz', { saveModel: at('model.weft') });
    const { values, summary } = await shown(at, form, { genotypes: at('out.vcf.gz') });
    expect(values).toHaveLength(6 * 200);
    // The three printed probabilities may not sum to 1, and are scaled so that they do.
    expectClose(values, numbersOf(at('out.vcf.gz'), field), form === 'probabilities' ? 0.0016 : 1e-6);
    expect(summary.lines).toEqual(form === 'origins' ? ['A', 'B', 'C', 'D', 'E'] : []);

    for (const format of formats) {
      await imputing(`out.${format}`);
      // A VCF rounds to three decimals.
      expectClose((await shown(at, form, { genotypes: at(`out.${format}`) })).values, values, 0.0021);
    }
    for (const saved of [{}, { loadModel: at('model.weft') }]) {
      const together = await shown(at, form, {
        ...READS,
        ...WINDOWS,
        imputation: { plugin: TOY, model, ...saved },
      });
      expect(together.values).toEqual(values);
      expect(together.summary.imputation).toMatchObject({ name: model, sites: 200 });
      expect(fieldOf(at('shown.tsv.imputed.vcf.gz'), field)).toEqual(fieldOf(at('out.vcf.gz'), field));
    }
  });
});

test('a command imputes once, and again only if the imputed file has gone or was changed', async () => {
  const at = newFolder();
  const imputation = { plugin: TOY, model: 'frequency', options: { log: at('log') }, out: at('mine.vcf') };
  const run = async () => {
    writeFileSync(at('log'), '');
    const { values } = await shown(at, 'dosages', { ...READS, imputation, keep: 'all' });
    return {
      values,
      written: textOf(at('mine.vcf')),
      fitted: readFileSync(at('log'), 'utf8').includes('fit'),
    };
  };
  const first = await run();
  expect(first.fitted).toBe(true);
  expect(await run()).toEqual({ ...first, fitted: false });
  for (const harm of [() => rmSync(at('mine.vcf')), () => writeFileSync(at('mine.vcf'), 'other')]) {
    harm();
    expect(await run()).toMatchObject({ values: first.values, written: first.written });
  }
});

test('a model that cannot give the form is refused before any read is read', async () => {
  const at = newFolder();
  for (const form of ['haplotypes', 'origins']) {
    const imputation = { plugin: TOY, model: 'frequency' };
    await expect(shown(at, form, { ...READS, imputation })).rejects.toThrow(/'frequency'/);
  }
});

describe("someone else's file", () => {
  /** Three samples, with a record for each `[FORMAT, cells]`. */
  async function read(form, records, more = {}) {
    const [at, warnings] = [newFolder(), []];
    const lines = records.map(([format, cells], i) => `1 ${100 + i} . A C . . . ${format} ${cells}`);
    const header = '#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b c';
    writeFileSync(
      at('in.vcf'),
      `##fileformat=VCFv4.2\n${[header, ...lines].join('\n').replaceAll(' ', '\t')}\n`,
    );
    const { values } = await shown(at, form, { genotypes: at('in.vcf'), ...more }, (text) =>
      warnings.push(text),
    );
    return {
      values: values.map((own) => own.map((value) => Math.round(100 * value) / 100).join()),
      warnings,
    };
  }

  test('gives dosages from DS, else GP, else GT, with a haploid as a homozygote', async () => {
    const records = [
      ['GT:GP:DS', '0/1:0.1,0.8,0.1:1.05 ./.:0.5,0.5,0:. 1/1:.:.'],
      ['GT:DS', '1:0.9 ./.:. 0/0:0.2'],
    ];
    expect(await read('dosages', records)).toEqual({
      values: ['1.05', '0.5', '2', '1.8', 'NaN', '0.2'],
      warnings: [],
    });
    const { values } = await read('dosages', records, { cells: { field: 'GT' } });
    expect(values).toEqual(['1', 'NaN', '2', '2', 'NaN', '0']);
  });

  test.each([
    ['dosages', ['GT:DS', '0/0:2 1/1:0 0/1:1'], ['2', '0', '1'], /In 2 cells .* DS disagrees/],
    ['dosages', ['GT:DS', '0/0:7 1/1:2 0/1:1'], ['0', '2', '1'], /1 cell whose DS is no number/],
    ['dosages', ['GT:DP', '0/0:0 1/1:30 0/1:30'], ['NaN', '2', '1'], /1 call without a read/],
    ['dosages', ['GT:DP', '0/0:1 1/1:1 0/1:4'], ['0', '2', '1'], /rest on 2.0 reads each/],
    ['probabilities', ['DS', '0.25 1.5 2'], ['0.75,0.25,0', '0,0.5,0.5', '0,0,1'], /DS but no GP/],
    ['haplotypes', ['GT', '0|1 1|0 0/1'], ['0,1', '1,0', '255,255'], /1 heterozygote without phase/],
  ])('as %s, %j is read with a warning', async (form, record, values, warning) => {
    const warnings = expect.arrayContaining([expect.stringMatching(warning)]);
    expect(await read(form, [record])).toEqual({ values, warnings });
  });

  test.each([
    ['haplotypes', ['GT', '0/1 0/1 0|1'], /is not phased: 2 of its 3 heterozygotes/],
    ['origins', ['GT', '0/1 0/1 0/0'], /no founder dosages .* --founder-dosages/],
    ['dosages', ['AD', '1,0 0,1 1,1'], /holds no genotypes. Give --model/],
  ])('as %s, %j is refused', async (form, record, message) => {
    await expect(read(form, [record])).rejects.toThrow(message);
  });
});
