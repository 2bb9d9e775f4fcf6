import { readPedigree } from '@weft/formats/pedigree';
import { readPloidy, suggestPloidyPreset } from '@weft/formats/ploidy';
import { describe, expect, test } from 'vitest';
import { fileWriter, fixture, fixtureText, warn, warnings } from './helpers.ts';

const file = fileWriter();

/** Each individual as `name father mother sex sample`, once it is seen that parents come first. */
async function read(content, samples, noted = warn) {
  const pedigree = await readPedigree(file(content), samples, noted);
  expect(pedigree.every(({ father, mother }, i) => father < i && mother < i)).toBe(true);
  const name = (i) => pedigree[i]?.name ?? '-';
  return pedigree
    .map((one, i) => `${name(i)} ${name(one.father)} ${name(one.mother)} ${one.sex} ${one.sample}`)
    .sort();
}

describe('pedigrees', () => {
  test.each(
    Object.entries({
      '.fam': 'f 007 7 07 0 -9\nf 7 0 0 1 -9\nf 07 0 0 2 -9\n',
      '.ped': `f 007 7 07 0 0${'\tA C'.repeat(3000)}\nf 7 0 0 1 0${'\tA A'.repeat(3000)}\n`,
      '.psam': '#IID\tPAT\tMAT\tSEX\n007\t7\t07\tNA\n',
      'three columns': '007 7 07\n',
      'four columns with sex': '007 7 07 0\n7 0 0 M\n',
      'four columns with family': 'f 007 7 07\n',
      'CSV with its own order': 'Dam,Animal ID,Sire\n07,007,7\nNA,7,\n',
      'CSV under a title': 'Herd book\n\nid;father;mother\n007;7;07\n',
    }),
  )('%s: names stay text, and parents need no row or genotype', async (_, content) => {
    expect(await read(content, ['07', '007'])).toEqual([
      '007 7 07 unknown 1',
      '07 - - female 0',
      '7 - - male -1',
    ]);
  });

  test('a parent in several families is one individual', async () => {
    const content = 'A bull 0 0 1 0\nA a bull 0 2 0\nB bull 0 0 1 0\nB b bull 0 2 0\n';
    expect(await read(content, ['a', 'b', 'bull'])).toEqual([
      'a bull - female 0',
      'b bull - female 1',
      'bull - - male 2',
    ]);
  });

  test("samples may bear PLINK's joined names, and then names may repeat across families", async () => {
    expect(await read('A kid dad 0 1 0\n', ['A_kid', 'A_dad'])).toEqual([
      'dad - - male 1',
      'kid dad - male 0',
    ]);
    expect(await read('A 2 1 0 1 0\nB 2 1 0 2 0\n', ['A_2', 'B_2', 'B_1'])).toEqual([
      'A_1 - - male -1',
      'A_2 A_1 - male 0',
      'B_1 - - male 2',
      'B_2 B_1 - female 1',
    ]);
  });

  test('people named child, father and mother are not a header', async () => {
    expect(await read('f child father mother 1 0\n', ['child'])).toContain('child father mother male 0');
  });

  test('several samples may be of one individual', async () => {
    const pedigree = await readPedigree(
      file('SampleID,IndividualID,Mother,Father\nP_a,1,,\nP_b,1,,\nO1,3,1,1\n'),
      ['O1', 'P_a', 'P_b'],
      warn,
    );
    expect(pedigree).toMatchObject([
      { name: '1', sample: 1, replicates: [2], sex: 'unknown' },
      { name: '3', sample: 0, father: 0, mother: 0 },
    ]);
  });

  test('a line of very many generations is counted, and refused', async () => {
    const content = Array.from({ length: 20_000 }, (_, i) => `n${i} n${i + 1} 0\n`).join('');
    await expect(readPedigree(file(content), ['n0'], warn)).rejects.toThrow('20,001 generations');
  });

  test.each([
    ['x a 0\na b 0\nb 0 c\nc a 0\n', 'cycle: "a" is a child of "b", a child of "c", a child of "a"'],
    ['a a 0\n', 'cycle: "a" is a child of "a"'],
    ['a b c\na d c\n', 'line 2: "a" has another father'],
    ['f a 0 0 1 0\nf b 0 0 1 0\nf c 0\n', 'line 3: a column is missing'],
    ['f a 0 0 tall 0\n', '"tall" is not a sex'],
    ['p q r\n', 'names none of the samples'],
    ['', 'holds no pedigree'],
  ])('%j is refused', async (content, message) => {
    await expect(read(content, ['a'])).rejects.toThrow(message);
  });

  test('samples that are left out and parents of the wrong sex are warned of', async () => {
    const noted = warnings();
    await read('f a b 0 1 0\nf b 0 0 2 0\n', ['a', 'stray'], noted);
    expect(noted.messages).toEqual([
      expect.stringMatching(/female as a father.*"b"/),
      expect.stringContaining('1 sample: "stray"'),
    ]);
  });

  test('a name that differs from another only in case is warned of', async () => {
    const noted = warnings();
    await read('a bull 0\nb BULL 0\n', ['a', 'b', 'bull'], noted);
    expect(noted.messages).toEqual([expect.stringContaining('"bull", "BULL"')]);
  });

  test("RABBIT's offspring take their member's parents", async () => {
    const pedigree = await readPedigree(fixture('rabbit-pedigree.csv'), ['P1', 'o1', 'o2', 'o3'], warn);
    const offspring = { member: 'F2', father: 2, mother: 2 };
    expect(pedigree).toMatchObject([
      { name: 'P1', sample: 0 },
      { name: 'P2', sample: -1 },
      { name: 'F1', mother: 0, father: 1 },
      { name: 'F2' },
      { ...offspring, sample: 1 },
      { ...offspring, homozygous: true },
      { ...offspring, exchangeableFounders: true },
    ]);
    await expect(read(fixtureText('rabbit-pedigree.csv'), ['o1'])).rejects.toThrow(
      'not among the samples: "o2", "o3"',
    );
  });

  test("RABBIT's design codes come with their founders", async () => {
    const content =
      'RABBIT,designinfo\nmember,designcode,founders\npop1,P1/P2=>3,P1||P2\npop2,nfounder=3||ibd=1.0,NA\nRABBIT,offspringinfo\nindividual,member\na,pop1\nb,pop2\n';
    const pedigree = await readPedigree(file(content), ['a', 'b', 'P2'], warn);
    const designOf = (name) => pedigree.find((one) => one.name === name).design;
    expect(designOf('a').code).toBe('P1/P2=>3');
    expect(designOf('a').founders.map((i) => [pedigree[i].name, pedigree[i].sample])).toEqual([
      ['P1', -1],
      ['P2', 2],
    ]);
    expect(designOf('b')).toEqual({ code: 'nfounder=3||ibd=1.0', founders: [] });
  });
});

describe('ploidy', () => {
  const samples = ['sire', 'dam'];
  const sexes = fixture('sexes.txt');
  const stretches = async (contig, options) =>
    (await readPloidy({ samples, sexes, warn, ...options }))
      .stretches(contig)
      .map(({ start, end, ploidy }) => `${start}-${end} ${ploidy}`);

  test('males are haploid on X but for the pseudo-autosomal regions', async () => {
    expect(await stretches('chrX', { rules: 'GRCh38' })).toEqual([
      '1-10000 1,2',
      '10001-2781479 2,2',
      '2781480-155701382 1,2',
      '155701383-156030895 2,2',
      '156030896-Infinity 1,2',
    ]);
    expect(await stretches('23', { rules: 'hg19' })).toContain('2699521-154931043 1,2');
  });

  test.each([
    ['GRCh37', 'Y', '1,0'],
    ['GRCh37', 'chrM', '1,1'],
    ['GRCh37', '7', '2,2'],
    ['XY', '23', '2,2'],
    ['ZW', 'Z', '2,1'],
    ['ZW', 'W', '0,1'],
    ['haploid', '7', '1,1'],
  ])('%s on %s gives %s', async (rules, contig, ploidy) => {
    expect(await stretches(contig, { rules })).toEqual([`1-Infinity ${ploidy}`]);
  });

  test('a file of rules has ranges, defaults and labels of its own', async () => {
    expect(await stretches('chr2', { rules: fixture('ploidy.txt') })).toEqual([
      '1-5000 1,2',
      '5001-9000 2,2',
      '9001-50000 1,2',
      '50001-Infinity 2,2',
    ]);
    const options = { rules: file('5 10 20 drone 2\n* * * drone 1\n'), sexes: file('sire drone\ndam F\n') };
    expect(await stretches('5', options)).toEqual(['1-9 1,2', '10-20 2,2', '21-Infinity 1,2']);
  });

  test.each([
    'name,sex\nsire,male\ndam,female\n',
    'f sire 0 0 1 -9\nf dam 0 0 2 -9\n',
    'f sire 1\nf dam 2\n',
  ])('sexes may come as %j', async (content) => {
    expect(await stretches('X', { rules: 'XY', sexes: file(content) })).toEqual(['1-Infinity 1,2']);
  });

  test('the pedigree gives the sexes that the file does not; unknown ones are diploid, with a warning', async () => {
    const noted = warnings();
    const pedigree = await readPedigree(fixture('pedigree.csv'), samples, warn);
    const options = {
      rules: 'XY',
      samples: [...samples, 'new'],
      pedigree,
      sexes: file('dam M\n'),
      warn: noted,
    };
    expect(await stretches('X', options)).toEqual(['1-Infinity 1,1,2']);
    expect(noted.messages).toEqual([expect.stringContaining('"new"')]);
  });

  test('rules and sexes that cannot be meant are refused', async () => {
    await expect(stretches('X', { rules: 'GRCh39' })).rejects.toThrow('The presets are GRCh37');
    await expect(stretches('X', { rules: 'XY', sexes: undefined })).rejects.toThrow('Give --sexes');
    await expect(stretches('X', { rules: file('X 1 9 M 4\n') })).rejects.toThrow(
      'line 1: the ploidy must be',
    );
    await expect(stretches('X', { rules: 'XY', sexes: file('sire boy\n') })).rejects.toThrow(
      '"boy" is neither',
    );
    await expect(stretches('X', { rules: 'XY', sexes: file('other M\n') })).rejects.toThrow(
      'names none of the samples',
    );
  });

  test('contigs suggest a preset, but 23 is X only for PLINK without higher autosomes', () => {
    const named = (...names) => names.map((name) => ({ name }));
    expect(suggestPloidyPreset([{ name: 'chrX', length: 156_040_895 }], false)).toBe('GRCh38');
    expect(suggestPloidyPreset(named('1', 'X'), false)).toBe('XY');
    expect(suggestPloidyPreset(named('1', '23'), true)).toBe('PLINK');
    expect(suggestPloidyPreset(named('23', '29'), true)).toBeUndefined();
    expect(suggestPloidyPreset(named('1', '23'), false)).toBeUndefined();
  });
});
