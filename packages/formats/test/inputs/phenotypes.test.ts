import { expect, test } from 'vitest';
import { readPhenotypes } from '../../src/phenotypes/index.ts';
import { fileWriter } from './helpers.ts';

const write = fileWriter();

async function read(text, request = {}, samples = ['a', 'b', 'c']) {
  const warnings = [];
  const { phenotypes, covariates } = await readPhenotypes(write(text), samples, request, (message) =>
    warnings.push(message),
  );
  const columns = [...phenotypes, ...covariates].map(({ name, values }) => [name, [...values]]);
  return { ...Object.fromEntries(columns), warnings };
}

test.each([
  ['tabs, out of order', 'sample\ty\nc\t-3\na\t1.5\nb\tNA\n'],
  ['a spreadsheet with decimal commas', '\ufeffname;y\r\na;1,5\r\nb;\r\nc;-3\r\n;\r\n'],
  ["R's write.csv", '"","id","y"\n"1","a",1.5\n"2","b",NA\n"3","c",-3\n'],
  ["R's write.table, with the samples as row names", '"y"\n"a" 1.5\n"b" NA\n"c" -3\n'],
  ["plink2's", '#FID IID y\nf a 1.5\nf b nan\nf c -3\n'],
  ['the names last, under any heading', 'y,mouse\n15e-1,a\nn/a,b\n−3,c\n'],
])('a table is read from %s', async (_, text) => {
  expect(await read(text)).toEqual({ y: [1.5, NaN, -3], warnings: [] });
});

test('samples that are numbers are found under their heading, though another column holds them too', async () => {
  expect(await read('y,id\n1,3\n2,1\n3,2\n', {}, ['1', '2', '3'])).toEqual({ y: [2, 3, 1], warnings: [] });
});

test('samples without a row and rows without a sample are named', async () => {
  expect(await read('id,y\na,1\nb,2\nz,3\n')).toEqual({
    y: [1, 2, NaN],
    warnings: [
      expect.stringMatching(/no row for 1 sample.*\bc\b/),
      expect.stringMatching(/1 row of no sample.*\bz\b/),
    ],
  });
});

test.each([
  ['FID IID y\nf a 1\nf b -9\nf c 2\n', NaN, [/taken as missing/]],
  ['id y\na 1\nb -9\nc 2\n', -9, [/far below the others/]],
  ['id y\na -7\nb -9\nc 2\n', -9, []],
])('-9 in %j is %d', async (text, value, warnings) => {
  const result = await read(text);
  expect(result.y[1]).toBe(value);
  expect(result.warnings).toEqual(warnings.map((pattern) => expect.stringMatching(pattern)));
});

test('a covariate of words becomes indicators, and one of numbers stays', async () => {
  const text = 'id,Weight,diet,age\na,1,none,3\nb,2,rich,4\nc,3,none,5\nd,4,NA,6\ne,5,lean,7\n';
  expect(await read(text, { covariates: ['diet', 'AGE'] }, [...'abcde'])).toEqual({
    Weight: [1, 2, 3, 4, 5],
    'diet=none': [1, 0, 1, NaN, 0],
    'diet=rich': [0, 1, 0, NaN, 0],
    age: [3, 4, 5, 6, 7],
    warnings: [],
  });
});

test.each([
  ['id,y\na,1\nb,2 g\nc,3\n', {}, /line 3.*"2 g" under "y" is not a number/],
  ['id\ty\na\t980\nb\t1,250\nc\t990\n', {}, /decimals or thousands/],
  ['id,y\na,1\nb,2\na,3\n', {}, /line 4.*also on line 2/],
  ['id,y\na,1\nb,1\nc,1\n', {}, /does not vary/],
  ['a,1\nb,2\nc,3\n', {}, /Add a header/],
  ['id,y\nA1,1\nB1,2\n', {}, /none of the run's samples/],
  ['id,y,z\na,1,2\nb,2,3\n', {}, /Say with --trait/],
  ['id,y,z\na,1,2\nb,2,3\n', { traits: ['x'] }, /no column "x". It has: .*y.*z/],
  ['id,y,y\na,1,2\nb,2,3\n', { traits: ['y'] }, /two columns headed "y"/],
  ['id,y,z\na,1,2\nb,2,3\n', { traits: ['y'], covariates: ['y'] }, /named twice/],
  ['id,y,sex\na,1,F\nb,2,f\nc,3,M\n', { covariates: ['sex'] }, /more than one way/],
  ['id,y,age\na,1,3\nb,2,4\nc,3,old\n', { covariates: ['age'] }, /"old" under "age" is not a number/],
])('%j with %j is refused', async (text, request, message) => {
  await expect(read(text, request)).rejects.toThrow(message);
});
