import { openGenotypes } from '@weft/formats/genotypes';
import { openTruth } from '@weft/formats/truth';
import { describe, expect, test } from 'vitest';
import { checkMatrixSize } from '../../src/genotypes/matrix.ts';
import { fileWriter, fixture, recordTexts, warnings } from './helpers.ts';
import { zipOf } from './zip.ts';

const file = fileWriter();
const lines = (...rows) => `${rows.join('\n')}\n`;
function rotate(text) {
  const rows = text
    .trim()
    .split('\n')
    .map((row) => row.split(','));
  return lines(...rows[0].map((_, i) => rows.map((row) => row[i]).join()));
}

/** The source with its calls, and the warnings other than the one that every cross gets. */
async function read(path, options = {}) {
  const warn = warnings();
  const source = await openGenotypes(path, { warn, ...options });
  const records = await recordTexts(source, []);
  return { ...source, records, warnings: warn.messages.filter((text) => !text.includes('has no bases')) };
}

const RECORDS = ['1:1 A>C 0/0 0/1 1/1', '1:2500000 A>C 0/1 ./. 1/.', 'X:7000000 A>C 0/1 1/1 0/0'];
const SEXES = new Map([
  ['007', 'female'],
  ['b', 'male'],
  ['c', 'male'],
]);

describe("R/qtl's CSV", () => {
  const TEXT = lines(
    'weight,ID,Sex,m1,m2,mx',
    ',,,1,1,X',
    ',,,0,2.5,7',
    '1.5,007,0,A,H,H',
    '-,b,1,H,-,B',
    ',c,1,B,C,A',
  );

  test.each(
    Object.entries({
      csv: TEXT,
      csvr: rotate(TEXT),
      'with semicolons and decimal commas': TEXT.replaceAll(',', ';').replaceAll('.', ','),
      'with the codes of write.cross': TEXT.replace(/,A\b/g, ',BB')
        .replace(/,B,|,B$/gm, (code) => code.replace('B', 'SS'))
        .replaceAll(',H', ',SB')
        .replace(',C,', ',not BB,'),
    }),
  )('%s gives its calls, sexes and X', async (_, text) => {
    expect(await read(file(text))).toMatchObject({
      samples: ['007', 'b', 'c'],
      records: RECORDS,
      sexes: SEXES,
      xContigs: ['X'],
      warnings: [],
    });
    expect((await openTruth(file(text), { warn: warnings(), sites: fixture('sites.txt') })).format).toBe(
      'R/qtl CSV',
    );
  });

  test.each([(text) => text, rotate])(
    'without positions its markers keep their order, and it has no map',
    async (turn) => {
      const { records, map } = await read(file(turn(TEXT.replace(',,,0,2.5,7\n', ''))));
      expect(records.map((text) => text.split(' ')[0])).toEqual(['1:1000000', '1:2000000', 'X:1000000']);
      expect(map).toBeUndefined();
    },
  );

  test('"not A" makes the other two genotypes equally likely', async () => {
    const source = await openGenotypes(file(TEXT), { warn: warnings() });
    expect((await recordTexts(source))[1]).toMatch(/ 1\/\.:PL=23.01,0,0$/);
  });

  test('individuals without an id are numbered, with a warning', async () => {
    expect(await read(file(TEXT.replace('ID', 'cage')))).toMatchObject({
      samples: ['1', '2', '3'],
      warnings: [expect.stringContaining('numbered from 1')],
    });
  });

  test.each([
    ['A,H,H', '0/0 1/1 1/1', 'read as the other kind'],
    ['A,H,B', '0/0 ./. 1/1', '1 heterozygote on the X of males, which are taken as missing'],
  ])('males with %s on X', async (codes, calls, message) => {
    const { records, warnings } = await read(file(lines('id,,,a,b,c', 'sex,,,m,m,m', `mx,X,1,${codes}`)));
    expect([records, warnings]).toEqual([[`X:1000000 A>C ${calls}`], [expect.stringContaining(message)]]);
  });

  test('females whose X does not fit pgm are counted, and sexes in another code are not used', async () => {
    const text = lines('id,,,a,b,c,d', 'sex,,,0,0,0,0', 'pgm,,,0,0,0,1', 'mx,X,1,A,A,B,B');
    expect((await read(file(text))).warnings).toEqual([
      expect.stringContaining('1 genotype on the X of females'),
    ]);
    const { sexes, warnings } = await read(file(text.replace('0,0,0,0', '1,2,2,1')));
    expect([sexes, warnings]).toEqual([undefined, [expect.stringContaining('sexes of')]]);
  });

  test.each([
    ['A,H,H,B', 'f2', 'REF'],
    ['A,H,H,A', 'bc', 'REF'],
    ['B,H,H,B', 'bc', 'ALT'],
    ['A,B,B,A', undefined, 'REF'],
  ])('%s suggests the design %s', async (codes, design, first) => {
    const { cross } = await read(file(lines('id,,,a,b,c,d', `m,1,1,${codes}`)));
    expect([cross.design, cross.parents[0].allele]).toEqual([design, first]);
  });

  test.each([
    [TEXT.replace(',B,C,A', ',B'), 'line 6: there are 4 cells, but the header has 6'],
    [TEXT.replace('2.5', 'far'), 'line 3: "far" of marker "m2" is not a number'],
    [TEXT.replace(',1,1,X', ',1,,X'), 'line 2: marker "m2" has no chromosome'],
    [lines('id,,,a,b,c,d', 'm,1,1,1,2,3,4'), 'fit no known scheme'],
  ])('%j is refused', async (text, message) => {
    await expect(read(file(text))).rejects.toThrow(message);
  });
});

describe("R/qtl2's control file", () => {
  const CONTROL = {
    crosstype: 'f2',
    geno: 'geno.csv',
    gmap: 'gmap.csv',
    covar: 'covar.csv',
    alleles: ['N', 'Y'],
    genotypes: { N: 1, NY: 2, Y: 3, 'Y-': 5 },
    'na.strings': ['*'],
    sex: { covar: 'sex', 1: 'female', 2: 'male' },
    x_chr: 'X',
  };
  const FILES = {
    'geno.csv': lines('id,m1,m2,mx', '007,N,NY,NY', 'b,NY,*,Y', 'c,Y,Y-,N'),
    'gmap.csv': lines('marker,chr,pos', 'm1,1,0', 'm2,1,2.5', 'mx,X,7'),
    'covar.csv': lines('id,generation,sex', '007,10,1', 'b,12,2', 'c,14,2'),
  };
  const YAML = lines(
    '# our cross',
    'crosstype: f2',
    'geno: geno.csv',
    'gmap: gmap.csv',
    'covar: covar.csv',
    'alleles: [N, Y]',
    'genotypes:',
    '  N: 1',
    '  NY: 2',
    '  Y: 3',
    '  Y-: 5',
    'na.strings:',
    "- '*'",
    'sex:',
    '  covar: sex',
    "  '1': female",
    '  2: male',
    'x_chr: X',
  );
  const cross = (control = {}, files = {}) =>
    file(JSON.stringify({ ...CONTROL, ...control }, null, '\t'), 'cross.json', { ...FILES, ...files });
  const each = (change) =>
    Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, change(text)]));
  const inFolder = Object.fromEntries(
    Object.entries({ ...FILES, 'c.yaml': YAML }).map(([name, text]) => [`data/${name}`, text]),
  );

  test.each(
    Object.entries({
      JSON: () => cross(),
      YAML: () => file(YAML, 'cross.yaml', FILES),
      'a zip with a folder': () => file(zipOf({ ...inFolder, '__MACOSX/data/._c.yaml': 'x' }), 'cross.zip'),
      'transposed tables': () =>
        cross({ geno_transposed: true, gmap_transposed: [true], covar_transposed: 'yes' }, each(rotate)),
      'another separator and comment mark': () =>
        cross(
          { sep: '|', 'comment.char': '%' },
          each((text) => `% a, b; c\n${text.replaceAll(',', '|')}`),
        ),
      'lists of files, matched by name': () =>
        cross(
          { geno: ['g1.csv', 'g2.csv'], gmap: ['m1.csv', 'm2.csv'] },
          {
            'g1.csv': lines('id,m1,m2', '007,N,NY', 'b,NY,*', 'c,Y,Y-'),
            'g2.csv': lines('id,mx', 'c,N', '007,NY', 'b,Y'),
            'm1.csv': lines('marker,chr,pos', 'm1,1.0,0', 'm2,1.0,2.5'),
            'm2.csv': lines('marker,chr,pos', 'mx,X,7'),
          },
        ),
      'sexes in their own file': () =>
        cross({ sex: { file: 's.csv' } }, { 's.csv': lines('id,sex', '007,0', 'b,1', 'c,1') }),
      "R's row numbers": () =>
        cross(
          {},
          each((text) =>
            lines(
              ...text
                .trim()
                .split('\n')
                .map((row, i) => `"${i || ''}",${row}`),
            ),
          ),
        ),
    }),
  )('%s', async (_, make) => {
    expect(await read(make())).toMatchObject({
      samples: ['007', 'b', 'c'],
      records: RECORDS,
      sexes: SEXES,
      xContigs: ['X'],
      warnings: [],
      cross: {
        design: 'f2',
        parents: [
          { name: 'N', allele: 'REF' },
          { name: 'Y', allele: 'ALT' },
        ],
      },
    });
  });

  test('every file that it reads is an input of the run', async () => {
    expect((await read(cross())).files.map((path) => path.split('/').at(-1)).sort()).toEqual([
      'covar.csv',
      'cross.json',
      'geno.csv',
      'gmap.csv',
    ]);
  });

  test('a pmap gives the positions and a gmap the distances, unless their orders differ', async () => {
    const withPmap = (control, ...rows) =>
      read(cross({ pmap: 'p.csv', ...control }, { 'p.csv': lines('marker,chr,pos', ...rows) }));
    const both = await withPmap({}, 'm1,1,3.000001', 'm2,1,9', 'mx,X,1');
    expect(both.map.contigs.get('1')).toEqual({ positions: [3_000_001, 9e6], centimorgans: [0, 2.5] });
    const alone = await withPmap({ gmap: undefined }, 'm1,1,3000', 'm2,1,9000', 'mx,X,1');
    expect([alone.map, alone.records[1], alone.warnings]).toEqual([
      undefined,
      '1:9000 A>C 0/1 ./. 1/.',
      [expect.stringContaining('read as base pairs')],
    ]);
    const torn = await withPmap({}, 'm1,1,9', 'm2,1,3', 'mx,X,1');
    expect([torn.records, torn.warnings]).toEqual([
      RECORDS,
      [expect.stringContaining('disagree on the order of 1 marker')],
    ]);
  });

  test('2 is the second homozygote in two-way inbred lines', async () => {
    const { records } = await read(
      cross({ crosstype: 'riself', genotypes: { L: 1, C: 2 } }, { 'geno.csv': lines('id,m1', 'a,L', 'b,C') }),
    );
    expect(records).toEqual(['1:1 A>C 0/0 1/1']);
  });

  test('founders come first, and the mean generation goes into the design', async () => {
    const control = { crosstype: 'do', founder_geno: 'f.csv', cross_info: { covar: 'generation' } };
    const source = await read(cross(control, { 'f.csv': lines('id,m2,m1', 'P,N,Y') }));
    expect([source.founders, source.records[0], source.cross]).toEqual([
      ['P'],
      '1:1 A>C 1/1 0/0 0/1 1/1',
      { design: 'do-gen12' },
    ]);
  });

  test('unknown keys and lost rows are warned of', async () => {
    const { warnings } = await read(
      cross({ geno_transpose: true }, { 'geno.csv': `# nrow 4\n${FILES['geno.csv']}` }),
    );
    expect(warnings).toEqual([
      expect.stringContaining('"geno_transpose"'),
      expect.stringContaining('has 4 rows, but has 3'),
    ]);
  });

  test.each(
    Object.entries({
      'names "lost.csv", which is not in its folder': () => cross({ geno: 'lost.csv' }),
      'names no map': () => cross({ gmap: undefined }),
      'codes that': () => cross({ genotypes: undefined }),
      'does not say which sex "2" is': () => cross({ sex: { covar: 'sex' } }),
      'line 2: this is not sound YAML': () => file('geno: a\ngeno: b\n'),
      'over 1 MiB': () => file(`geno: a\ndescription: ${'x'.repeat(2 ** 20)}\n`),
      'holds no file "gmap.csv"': () => file(zipOf({ 'c.yaml': YAML })),
      'several control files': () => file(zipOf({ 'a.yaml': YAML, 'b.yaml': YAML })),
      'without an R/qtl2 control file': () => file(zipOf(FILES)),
      'Excel workbook': () => file(zipOf({ 'xl/workbook.xml': '' })),
      'unpacks to over 1 GiB': () => file(zipOf(inFolder, 2 ** 31)),
      'too many bytes': () => file(zipOf(inFolder, 5)),
      'damaged or cut short': () => file(zipOf(inFolder).subarray(0, -30)),
    }),
  )('an error says: %s', async (message, make) => {
    await expect(read(make())).rejects.toThrow(message);
  });

  test('a zip with any byte changed gives the same calls or an error that names it', async () => {
    const zip = zipOf(inFolder);
    for (let at = 4; at < zip.length; at += 7) {
      const path = file(
        zip.map((byte, i) => (i === at ? byte ^ 0x10 : byte)),
        'cross.zip',
      );
      const result = await read(path).catch((error) => error);
      if (result instanceof Error) expect(result.message).toContain(path);
      else expect(result.records).toEqual(RECORDS);
    }
  });
});

test('a format that is held in memory has a limit', () => {
  expect(() => checkMatrixSize('big.csv', 2e9 + 1)).toThrow('big.csv has over 2,000,000,000 genotypes');
});
