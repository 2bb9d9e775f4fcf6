import { placeSites, readGeneticMap } from '@weft/formats/map';
import { readSiteList } from '@weft/formats/sites';
import { expect, test } from 'vitest';
import { fileWriter, fixture, warn, warnings } from './helpers.ts';

const file = fileWriter();

/** Positions and centimorgans, with a flat stretch and a gap. */
const POINTS = [
  [1000, 1],
  [2000, 1.5],
  [3000, 1.5],
  [9000, 5],
];
const rows = (write) => `${POINTS.map(([position, cM], i) => write(position, cM, i)).join('\n')}\n`;
const SITES = [500, 1000, 1500, 2500, 6000, 10_000].map((position) => `7 ${position} A C\n`).join('');

async function place(map, sites = SITES, noted = warn) {
  const list = await readSiteList(file(sites), { warn });
  const of = placeSites(await readGeneticMap(file(map, 'map.txt')), list, noted);
  return list.contigs.map((_, i) => of(i) && [...of(i)]);
}

test.each(
  Object.entries({
    HapMap: `Chromosome\tPosition(bp)\tRate(cM/Mb)\tMap(cM)\n${rows((bp, cM) => `7\t${bp}\t0.1\t${cM}`)}`,
    Eagle: `chr position COMBINED_rate(cM/Mb) Genetic_Map(cM)\n${rows((bp, cM) => `7 ${bp} 0.1 ${cM}`)}`,
    STITCH: `position COMBINED_rate(cM/Mb) Genetic_Map(cM)\n${rows((bp, cM) => `${bp} 0.1 ${cM}`)}`,
    SHAPEIT: `pos\tchr\tcM\n${rows((bp, cM) => `${bp}\t7\t${cM}`)}`,
    'SHAPEIT 2': `pposition rrate gposition\n${rows((bp, cM) => `${bp} 0.1 ${cM}`)}`,
    PLINK: rows((bp, cM) => `7 . ${cM} ${bp}`),
    'PLINK with numbered markers': rows((bp, cM, i) => `7 ${i + 1} ${cM} ${bp}`),
    '.bim': rows((bp, cM, i) => `7 m${i} ${cM} ${bp} A C`),
    CSV: `marker,chrom,cM,bp\n${rows((bp, cM, i) => `m${i},7,${cM},${bp}`)}`,
    'CSV with megabases': `chr,Mb,cM\n${rows((bp, cM) => `7,${bp / 1e6},${cM}`)}`,
    'CSV with decimal commas and a title': `Our map\nchr;pos;cM\n${rows((bp, cM) => `7;${bp};${String(cM).replace('.', ',')}`)}`,
    'CSV of two columns': `pos,cM\n${rows((bp, cM) => `${bp},${cM}`)}`,
    'HapMap without its header': rows((bp, cM) => `7 ${bp} 0.1 ${cM}`),
    'SHAPEIT without its header': rows((bp, cM) => `${bp} 7 ${cM}`),
    'STITCH without its header': rows((bp, cM) => `${bp} 0.1 ${cM}`),
    'unsorted rows, one unplaced': `chr pos cM\n7 4000 NA\n${rows((bp, cM) => `7 ${bp} ${cM}`)
      .trim()
      .split('\n')
      .reverse()
      .join('\n')}`,
  }),
)('%s: linear within, flat where it is flat, and at the mean rate outside', async (_, map) => {
  expect(await place(map)).toEqual([[0.75, 1, 1.25, 1.5, 3.25, 5.5]]);
});

test('decreasing centimorgans are an error with the line', async () => {
  await expect(place('chr pos cM\n7 1000 1\n7 2000 3\n7 3000 2\n')).rejects.toThrow(
    /map.txt, line 4: .*decreasing.*line 3/,
  );
});

test.each([
  ['7 a 0 1000\n7 b 0 2000\n', 'all are 0'],
  ['chr pos cM\n7 1000 one\n', 'line 2: "one" is not a number'],
  ['chr pos cM\n7 1000 1\n7 2000\n', 'line 3: a column is missing'],
  ['marker,chr,pos\nm1,7,2500000\n', 'not in base pairs'],
  ['chr pos cM\n', 'holds no map'],
  ['what is this\n', 'layout of this genetic map is not known'],
  ['chr pos cM\n8 1000 1\n', 'share no contig'],
])('%j is refused', async (map, message) => {
  await expect(place(map)).rejects.toThrow(message);
});

test('a contig under another name is matched, and one that the map lacks is warned of', async () => {
  const noted = warnings();
  expect(await place('chr pos cM\nchr7 100 1\nchr7 300 2\n', '7 200 A C\n8 200 A C\n', noted)).toEqual([
    [1.5],
    undefined,
  ]);
  expect(noted.messages).toEqual([
    expect.stringContaining('"chr7"'),
    expect.stringContaining('no map for "8"'),
  ]);
});

test('a map without contigs serves one contig only', async () => {
  await expect(place('pos cM\n100 1\n', '7 200 A C\n8 200 A C\n')).rejects.toThrow('names no contig');
});

test("R/qtl2's map places sites by their names, and those between by position", async () => {
  const sites = await readSiteList(file('1 100 m1 A C\n1 200 other A C\n1 500 m2 A C\n'), { warn });
  const map = await readGeneticMap(fixture('qtl2-gmap.csv'));
  expect([...placeSites(map, sites, warn)(0)]).toEqual([0, 0.625, 2.5]);
  await expect(place('marker,chr,pos\nm1,7,1.5\n')).rejects.toThrow('names none of the markers');
  await expect(place('marker,chr,pos\nm1,7,2\nm2,7,1\n', '7 1 m1 A C\n7 2 m2 A C\n')).rejects.toThrow(
    'puts marker "m2" before "m1"',
  );
});
