// Tables as R, pandas and people write them: each is read for what it means, or weft says what it guessed.
import { gzipSync } from 'node:zlib';
import { openGenotypes } from '@weft/formats/genotypes';
import { readFileList, readSampleNames } from '@weft/formats/lists';
import { placeSites, readGeneticMap } from '@weft/formats/map';
import { readPedigree } from '@weft/formats/pedigree';
import { readPloidy, sexesOf } from '@weft/formats/ploidy';
import { readSiteList } from '@weft/formats/sites';
import { describe, expect, test } from 'vitest';
import { fileWriter, readRecords, siteTexts, warnings } from './helpers.ts';

const file = fileWriter();
const samples = ['1', '2', '3'];

/** Each kind of table: its rows under a header, how to read it, and what it means. */
const TABLES = {
  sites: {
    rows: ['chr pos ref alt', '1 1200 A G', '1 5300 C T', '1 6000 G A'],
    read: async (path, warn) => siteTexts(await readSiteList(path, { warn })),
    meaning: ['1:1200 A>G', '1:5300 C>T', '1:6000 G>A'],
  },
  map: {
    rows: ['chr pos cM', '1 1000 0.5', '1 6000 0.75', '1 9000 2'],
    read: async (path, warn) =>
      [...(await readGeneticMap(path, { warn })).contigs].map(
        ([name, own]) => `${name} ${own.positions} ${own.centimorgans}`,
      ),
    meaning: ['1 1000,6000,9000 0.5,0.75,2'],
  },
  pedigree: {
    rows: ['id father mother sex', '3 2 1 F', '1 0 0 F', '2 0 0 M'],
    async read(path, warn) {
      const all = await readPedigree(path, samples, warn);
      return all
        .map(({ name, father, mother }) => `${name} ${all[father]?.name ?? 0} ${all[mother]?.name ?? 0}`)
        .sort();
    },
    meaning: ['1 0 0', '2 0 0', '3 2 1'],
  },
  sexes: {
    rows: ['id sex', '3 M', '1 F', '2 F'],
    read: (path, warn) => sexesOf({ sexes: path, samples, warn }),
    meaning: ['female', 'female', 'male'],
  },
  ploidy: {
    rows: ['chrom from to sex ploidy', 'X 10 20 * 1', 'X 21 30 * 0'],
    read: async (rules, warn) =>
      (await readPloidy({ rules, samples, warn }))
        .stretches('X')
        .map(({ start, ploidy }) => `${start} ${ploidy[0]}`),
    meaning: ['1 2', '10 1', '21 0', '31 2'],
  },
};

const quoted = (cell) => (/^[\d.]+$/.test(cell) ? cell : `"${cell}"`);
const WRITERS = Object.entries({
  'write.table': (cells, i) => [...(i ? [`"${i}"`] : []), ...cells.map(quoted)].join(' '),
  'write.table without quotes': (cells, i) => [...(i ? [i] : []), ...cells].join('\t'),
  'write.table of a subset': (cells, i) => [...(i ? [7 * i] : []), ...cells].join(' '),
  'write.csv': (cells, i) => [`"${i || ''}"`, ...cells.map(quoted)].join(),
  pandas: (cells, i) => [i ? i - 1 : '', ...cells].join(),
});
const write = (rows, writer = (cells) => cells.join(' ')) =>
  file(rows.map((row, i) => `${writer(row.split(' '), i)}\n`).join(''));

async function outcome(kind, path) {
  const warn = warnings();
  return [await TABLES[kind].read(path, warn), warn.messages];
}

describe.each(Object.entries(TABLES))('%s', (kind, { rows, meaning }) => {
  test.each(WRITERS)('row names of %s are passed over', async (_, writer) => {
    expect(await outcome(kind, write(rows, writer))).toEqual([meaning, []]);
  });

  test.each([['no row names', undefined], ...WRITERS])(
    "under R's V1, V2, with %s, columns go by place and weft says so",
    async (_, writer) => {
      const header = rows[0]
        .split(' ')
        .map((_, i) => `V${i + 1}`)
        .join(' ');
      expect(await outcome(kind, write([header, ...rows.slice(1)], writer))).toEqual([
        meaning,
        [expect.stringContaining('read by their places')],
      ]);
    },
  );
});

test.each(['sites', 'map'])('%s with row numbers and no header', async (kind) => {
  const path = write(TABLES[kind].rows.slice(1), (cells, i) => [`"${i + 1}"`, ...cells].join(' '));
  expect(await outcome(kind, path)).toEqual([TABLES[kind].meaning, [expect.stringContaining('row numbers')]]);
});

test.each([
  ['sites', 'chr start alt ref'],
  ['sites', '#chrom start alt ref'],
  ['map', 'chr cM where'],
  ['ploidy', 'chrom to from who ploidy'],
])(
  '%s under the header %j, which is known in part and in another order, are refused',
  async (kind, header) => {
    await expect(outcome(kind, write([header, ...TABLES[kind].rows.slice(1)]))).rejects.toThrow(
      'line 1: the header',
    );
  },
);

describe('the header of a pedigree', () => {
  const under = (header) => outcome('pedigree', write([header, '3 1 2']));

  test.each(['Proband Mum Dad', 'Calf Dam Sire', '#Proband Mum Dad', '# child mother father'])(
    '%j is read by its names',
    async (header) => {
      expect(await under(header)).toEqual([TABLES.pedigree.meaning, []]);
    },
  );

  test.each(['Hijo Madre Padre', 'Kind Mutter Dad', 'ID P1 P2'])('%j is refused', async (header) => {
    await expect(under(header)).rejects.toThrow(/line 1: .*seems to be a header/);
  });

  test('a guess at the individuals or the father is warned of', async () => {
    expect((await outcome('pedigree', write(['pen Tier dam sire', 'p 3 1 2'])))[1]).toEqual([
      expect.stringContaining('"Tier"'),
    ]);
    expect((await under('id parent2 parent1'))[1]).toEqual([expect.stringContaining('taken for the father')]);
  });

  test('a last column without a name is not taken for row names', async () => {
    const path = write(['id father mother', '1 0 0 F', '2 0 0 M', '3 2 1 F']);
    expect(await outcome('pedigree', path)).toEqual([
      TABLES.pedigree.meaning,
      [expect.stringContaining('one cell more')],
    ]);
  });

  test('samples named Proband, Dad and Mum are no header', async () => {
    expect(
      await readPedigree(write(['Proband Dad Mum']), ['Dad', 'Mum', 'Proband'], warnings()),
    ).toHaveLength(3);
  });
});

describe('a list of samples', () => {
  test.each([...WRITERS, ['one column', undefined]])('from %s', async (_, writer) => {
    for (const header of ['x', 'sample'])
      expect(await readSampleNames(write([header, 'Ann', 'Bob'], writer))).toEqual(['Ann', 'Bob']);
  });

  test('numbers beside names are row names if they are quoted, and otherwise in doubt', async () => {
    expect(await readSampleNames(file('"1" "Ann"\n"2" "Bob"\n'))).toEqual(['Ann', 'Bob']);
    await expect(readSampleNames(file('1 Ann\n2 Bob\n'))).rejects.toThrow('counts its rows');
    expect(await readSampleNames(file('1 north\n2 north\n'))).toEqual(['1', '2']);
  });
});

test.each(WRITERS)("R/qtl2's genotypes and map from %s, with a chromosome 1.0", async (_, writer) => {
  const map = write(['marker chr pos', 'm1 1.0 1', 'm2 1.0 2'], writer);
  const path = write(['id m1 m2', 'a A H', 'b B A'], writer);
  expect(await readRecords(path, { map, warn: warnings() })).toEqual([
    '1:1000000 A>C 0/0 1/1',
    '1:2000000 A>C 0/1 0/0',
  ]);
});

test('a contig 1.0 is 1 in sites and maps', async () => {
  for (const kind of ['sites', 'map']) {
    const { rows, meaning } = TABLES[kind];
    expect(await outcome(kind, write(rows.map((row) => row.replace(/^1 /, '1.0 '))))).toEqual([meaning, []]);
  }
});

describe("a map's unit", () => {
  async function place(text, unit) {
    const warn = warnings();
    const sites = await readSiteList(file('1 1000000 m1 A C\n1 81000000 m2 A C\n'), { warn });
    const places = placeSites(await readGeneticMap(file(text), { unit, warn }), sites, warn, {
      checksUnit: !unit,
    });
    return [[...places(0)], warn.messages];
  }
  const LAYOUTS = [
    (a, b) => `1 a ${a} 1000000\n1 b ${b} 81000000\n`,
    (a, b) => `pos chr cM\n1000000 1 ${a}\n81000000 1 ${b}\n`,
    (a, b) => `marker,chr,pos\nm1,1,${a}\nm2,1,${b}\n`,
  ];

  test.each(LAYOUTS)('Morgans are warned of, and read if they are stated', async (layout) => {
    expect(await place(layout(25, 125))).toEqual([[25, 125], []]);
    expect(await place(layout(0.25, 1.25), 'M')).toEqual([[25, 125], []]);
    expect((await place(layout(0.25, 1.25)))[1]).toEqual([expect.stringContaining('--map-unit M')]);
    expect((await place(layout(1000, 81000)))[1]).toEqual([expect.stringContaining('physical distance')]);
    await expect(place(layout(1e6, 81e6))).rejects.toThrow('--map-unit bp');
  });

  test('a heading may give it, and positions may be in Mb', async () => {
    expect(await place('chr,pos,Morgans\n1,1000000,0.25\n1,81000000,1.25\n')).toEqual([[25, 125], []]);
    expect(await place('chr,pos,cM\n1,0.5,24.5\n1,81,105\n', 'Mb')).toEqual([[25, 105], []]);
  });

  test.each([
    ['pos', '0.25', 'Mb'],
    ['pos', '250000', 'bp'],
    ['Mb', '0.25', undefined],
    ['pos_bp', '250000', undefined],
  ])(
    'a physical map (%s, %s, %s) places the markers of a cross and gives no distances',
    async (heading, value, mapUnit) => {
      const options = { map: file(`marker,chr,${heading}\nm1,2,${value}\n`), mapUnit, warn: warnings() };
      const path = file('id,m1\na,A\n');
      expect(await readRecords(path, options)).toEqual(['2:250000 A>C 0/0']);
      expect((await openGenotypes(path, options)).map).toBeUndefined();
    },
  );
});

test.each([
  '##contig=<ID=1,length=1000>\n#CHROM\tPOS\tID\tREF\tALT\n1\t100\trs1\tA\tG\n',
  `##fileformat=VCFv4.2\n${'##contig=<ID=9>\n'.repeat(200)}#CHROM\tPOS\tID\tREF\tALT\tFILTER\tINFO\n1\t100\trs1\tA\tG\tPASS\tAC=1;AN=2;X=a,b\n`,
  '##INFO=<ID=PR>\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tCM\n1\t100\trs1\tA\tG\t9\t.\tPR\t0.5\n',
  '1\trs1\t100\tG\tA\n',
])('a .pvar gives its sites, case %#', async (text) => {
  expect(await outcome('sites', file(text))).toEqual([['1:100 A>G'], []]);
});

test.each(
  Object.entries({
    sites: [(path) => readSiteList(path, { warn: warnings() }), '1 5 A C\n', '\n'],
    map: [readGeneticMap, '', '# \n'],
    files: [readFileList, '', ' \r\n'],
    genotypes: [readRecords, '##fileformat=VCFv4.2\n', '\n'],
  }),
)('millions of empty lines in %s are refused', async (_, [read, start, line]) => {
  await expect(read(file(gzipSync(start + line.repeat(2_400_000), { level: 1 })))).rejects.toThrow(
    'lines that are blank or comments',
  );
});
