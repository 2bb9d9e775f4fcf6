import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '@weft/core';
import { tuneFitAndDecode } from '@weft/fitting';
import { scratchFolder } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { describe, expect, test } from 'vitest';
import { parseDesign } from '../src/design/code.ts';
import { designProcess } from '../src/design/design-process.ts';
import plugin from '../src/index.ts';
import { junctionsOf, mapExpansion } from '../src/process/process.ts';
import { breeder, likelihoodsOf, paint, sequence, windowOf } from './breeding.ts';

const [magic] = plugin.models;

// The expansions are the slopes at 0 of the published two-locus probabilities: Haldane and Waddington 1931,
// Broman 2005, Teuscher and Broman 2007, and Darvasi and Soller 1995.
test.each([
  ['bc', 2, 0.5, 0.5],
  ['haploid', 2, 1, 1],
  ['riself', 2, 1, 2],
  ['risib', 2, 1, 4],
  ['riself4', 4, 1, 3],
  ['risib4', 4, 1, 6],
  ['riself8', 8, 1, 4],
  ['risib8', 8, 1, 7],
  ['riself16', 16, 1, 5],
  ['magic19', 19, 1, 90 / 19],
  ['ail-gen10', 2, 0.5, 5],
  ['dh6-gen8', 6, 1, 6],
  ['genril5-gen10', 5, 1, 8],
  ['genail4-gen12', 4, 0.25, 9],
])('%s has %i founders, inbreeding %d and map expansion %d', (code, founderCount, inbreeding, expansion) => {
  const design = parseDesign(code);
  const junctions = junctionsOf(
    designProcess(
      design,
      range(0, design.founderCount).map((i) => [i, i]),
    ),
  );
  expect(design.founderCount).toBe(founderCount);
  expect(junctions.inbreeding).toBeCloseTo(inbreeding, 3);
  expect(mapExpansion(junctions) / expansion).toBeCloseTo(1, 1);
});

test('a type without its generations is estimated, and one that cannot be modelled says why', () => {
  expect(parseDesign('DO')).toMatchObject({ founderCount: 8, estimated: true });
  expect(parseDesign('genril', 5)).toMatchObject({ founderCount: 5, inbreeding: 1, estimated: true });
  for (const code of ['dof1', 'f2pk', 'bcsft', 'genail'])
    expect(() => parseDesign(code)).toThrow('cannot be modelled');
});

describe('a map of another scale than the data', () => {
  const { random, founder, cross, selfed } = breeder(3);
  const parents = [founder(0), founder(1)];
  const offspring = range(0, 100).map(() => selfed(cross(...parents), 1));
  const { places, genotypes } = paint(random, 2, 150, [...parents, ...offspring]);
  const likelihoods = genotypes.map((own, i) =>
    own.map((genotype) => likelihoodsOf(sequence(random, genotype, i < 2 ? 9 : 0.5))),
  );
  const window = windowOf(
    genotypes.map((_, i) => `S${i}`),
    places,
    likelihoods,
  );

  async function run(length, options = {}) {
    const warnings = [];
    const mapped = {
      ...window,
      centimorgans: length && Float64Array.from(places, (place) => length * place),
    };
    const settings = {
      options: { design: 'f2', founders: 'S0,S1', ...options },
      warn: (text) => /junctions|--rate/.test(text) && warnings.push(text),
    };
    const { fits } = await tuneFitAndDecode(magic, mapped, settings);
    return { warnings, length: magic.describe(fits[0], mapped, options).centimorgans.at(-1) };
  }

  test.each([
    [1, 'over ten times the junctions'],
    [25, 'several times the junctions'],
    [2000, 'over ten times fewer'],
  ])('%i cM for 100 is scaled, with a warning', async (given, message) => {
    const { warnings, length } = await run(given);
    expect(warnings).toEqual([expect.stringContaining(message)]);
    expect(Math.abs(length - 100)).toBeLessThan(20);
  });

  test.each([70, 100, 200])('%i cM for 100 is used as it is', async (given) => {
    expect(await run(given)).toEqual({ warnings: [], length: expect.closeTo((given * 149) / 150) });
  });

  test('a rate is warned of if it is far off, or beside a map', async () => {
    expect((await run(undefined, { rate: 0.2 })).warnings).toContainEqual(
      expect.stringContaining('that --rate and the design predict'),
    );
    expect((await run(100, { rate: 4 })).warnings).toEqual([expect.stringContaining('--rate is not used')]);
  });
});

test("a control file alone imputes a backcross, whose males are haploid on the file's X", () => {
  const folder = scratchFolder();
  const write = (name, ...rows) => writeFileSync(join(folder, name), `${rows.join('\n')}\n`);
  write(
    'cross.yaml',
    'crosstype: bc',
    'geno: geno.csv',
    'gmap: gmap.csv',
    'sex: {file: sex.csv}',
    'x_chr: 20',
  );
  write('gmap.csv', 'marker,chr,pos', 'a,1,10', 'b,1,11', 'c,1,12', 'x,20,1', 'y,20,2');
  write('geno.csv', 'id,a,b,c,x,y', 'he,B,-,B,A,-', 'she,H,-,H,H,-', 'him,H,-,H,B,-');
  write('sex.csv', 'id,sex', 'he,m', 'she,f', 'him,m');
  const flags = 'impute --model magic --vcf cross.yaml --threads 1 --out o.vcf'.split(' ');
  const { status, stderr } = weft(flags, { cwd: folder });
  expect(status, stderr).toBe(0);
  const rows = readFileSync(join(folder, 'o.vcf'), 'utf8').trimEnd().split('\n');
  const calls = (id) =>
    rows
      .find((row) => row.includes(`\t${id}\t`))
      .split('\t')
      .slice(9)
      .map((cell) => cell.split(':')[0]);
  expect([calls('b'), calls('y')]).toEqual([
    ['1/1', '0/1', '0/1'],
    ['0', '0/1', '1'],
  ]);
});
