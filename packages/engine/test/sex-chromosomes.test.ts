import { writeFileSync } from 'node:fs';
import { range } from '@weft/core';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { impute } from '../src/index.ts';
import { fieldOf, folderMaker, rowsOf, TOY, writeCalls } from './helpers.ts';

const newFolder = folderMaker(scratchFolder());
const [HET, HOM, NONE] = ['0/1', '1/1', './.'];

/** Runs a male and a female with the same two calls all along each contig. It gives their ploidies, by contig. */
async function ploidies(format, calls, more = {}) {
  const at = newFolder();
  const records = Object.entries(calls).flatMap(([contig, own]) =>
    range(1, 26).map((position) => [contig, position, ...own]),
  );
  // A .ped has no site where only one allele occurs, so a third sample, of unknown sex, has both.
  const letters = { [HET]: 'A C', [HOM]: 'C C', [NONE]: '0 0' };
  const pedLine = (name, i) =>
    `f ${name} 0 0 0 0 ${records.map((record) => letters[record[2 + i] ?? HET]).join(' ')}\n`;
  writeCalls(at('in.vcf'), ['he', 'she'], records);
  writeFileSync(at('in.ped'), pedLine('he', 0) + pedLine('she', 1) + pedLine('it', 2));
  writeFileSync(at('in.map'), records.map(([contig, position]) => `${contig} . 0 ${position}\n`).join(''));
  writeFileSync(at('sexes'), 'he M\nshe F\n');
  const request = { plugin: TOY, model: 'frequency', threads: 1, sexes: at('sexes'), out: at('out.vcf') };
  const { warnings } = await impute({ ...request, genotypes: at(`in.${format}`), ...more });
  const probabilities = fieldOf(at('out.vcf'), 'GP');
  const copies = (cell = '.') => cell.split(',').length - 1;
  return {
    ...Object.fromEntries(
      rowsOf(at('out.vcf')).map(([contig], i) => [contig, probabilities[i].slice(0, 2).map(copies).join()]),
    ),
    warnings: warnings.join(),
  };
}

const HUMAN = { 1: [HET, HET], 23: [HOM, HET], 24: [HET, NONE] };

test.each(['ped', 'vcf'])('in a human %s, 23 and 24 are X and Y, whatever the region', async (format) => {
  expect(await ploidies(format, HUMAN)).toMatchObject({ 1: '2,2', 23: '1,2', 24: '1,0' });
  expect(await ploidies(format, HUMAN, { region: '24' })).toMatchObject({ 24: '1,0' });
});

test.each([
  ['ped', { 1: [HET, HET], 23: [HET, HOM] }, "100% of the males' calls on 23 are heterozygous"],
  [
    'ped',
    { 1: [HOM, HOM], 23: [HOM, HOM], 24: [HOM, HOM] },
    "100% of the females' genotypes on 24 are called",
  ],
  ['ped', { ...HUMAN, 29: [HET, HET] }, undefined],
  ['vcf', { 1: [HET, HET], 23: [HET, HET] }, undefined],
  ['vcf', { 1: [HOM, HOM], 23: [HOM, HOM] }, undefined],
])('in a %s with %j, 23 is an autosome, even in a run on it alone', async (format, calls, cause) => {
  const found = await ploidies(format, calls, { region: '23' });
  expect(found[23]).toBe('2,2');
  expect(/autosomes, as (.*?)\. If/.exec(found.warnings)?.[1]).toBe(cause);
});

test('a run on Z alone knows of the W in its file', async () => {
  expect(await ploidies('vcf', { Z: [HET, HOM], W: [NONE, HOM] }, { region: 'Z' })).toMatchObject({
    Z: '2,1',
  });
});
