import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { Cells, matchRecords, openGenotypes, ownSites, streamPieces } from '@weft/formats/genotypes';
import { placeSites } from '@weft/formats/map';
import { readSiteList } from '@weft/formats/sites';
import { openTruth } from '@weft/formats/truth';
import { describe, expect, test } from 'vitest';
import {
  bgzip,
  cellText,
  collect,
  fileWriter,
  fixture,
  fixtureText,
  readRecords,
  recordTexts,
  siteTexts,
  vcf,
  warn,
  warnings,
} from './helpers.ts';

const file = fileWriter();
const cellsOf = async (samples, record) =>
  (await readRecords(file(vcf(samples, record))))[0].split(' ').slice(2);

describe('VCF and BCF', () => {
  const RECORDS = [
    '1:1200 A>G 0/1:AD=3,2:PL=40,0,70 0/0:AD=4,0:PL=0,12,140 0/1:AD=1,1:PL=30,0,30 0/0:AD=300,0:PL=0,255,900 ./.',
    '1:5300 C>T 0/0:PL=0,9,90 1/1:PL=80,6,0 0/1:PL=20,0,25 ./. 0/0:PL=0,3,30',
    '1:9100 GA>G 0/0 0/1 0/0 0/1 0/0',
    '1:14000 T>C,G 0/1:AD=2,2 0/x:AD=3,0 1/x:AD=0,4 0/0:AD=6,0 0/0:AD=1,0',
    '2:800 G>A 0/1:PL=25,0,30 0/0:PL=0,6,60 0/0:PL=0,3,30 0/1:PL=10,0,10 0/0',
    '2:7700 T>G 0|0 0|1 0|1 ./. 0|0',
  ];

  test.each(
    Object.entries({
      VCF: fixtureText('calls.vcf'),
      'bgzipped VCF': bgzip(fixtureText('calls.vcf')),
      'VCF from Windows': `\ufeff${fixtureText('calls.vcf').replaceAll('\n', '\r\n')}\r\n`,
      BCF: readFileSync(fixture('calls.bcf')),
      'uncompressed BCF': gunzipSync(readFileSync(fixture('calls.bcf'))),
    }),
  )('%s is known by its content', async (_, content) => {
    const source = await openGenotypes(file(content), { warn });
    expect(source.samples).toEqual(['sire', 'dam', '007', '008', '009']);
    expect(source.contigs).toEqual(['1', '2'].map((name) => ({ name, length: 50_000 })));
    expect(await recordTexts(source)).toEqual(RECORDS);
  });

  test('cells may be haploid, half called, polyploid or short of fields', async () => {
    expect(
      await cellsOf('a b c d e f', '1 5 A C GT:DP:AD:PL 1:3:0,3:50,0 ./1 0/1/1 . |0|1:2 0/0:.:4,.:.,.,.'),
    ).toEqual(['1:AD=0,3:PL=50,50,0', './1', './.', '.', '0|1', '0/0:AD=4,0']);
  });

  test('PL goes before GL, and numbers may take any form', async () => {
    expect(await cellsOf('a b c', '1 5 A C GL:PL -1,0,-1:0,1.5,2e1 -inf,-1e-1,0:. nan,0,0')).toEqual([
      '-:PL=0,1.5,20',
      '-:PL=Infinity,1,0',
      '-',
    ]);
  });

  test('DS and GP are read on request, and follow a swap', async () => {
    const [[record]] = await collect(
      (
        await openGenotypes(file(vcf('a b c', '1 5 A C GT:DS:GP 0/0:0.25:0.75,0.25,0 1:1:0,1 ./.')), { warn })
      ).records(),
    );
    const cells = new Cells(3, ['DS', 'GP']);
    record.decode(cells, { ref: 1, alt: 0 });
    expect([...cells.dosages]).toEqual([1.75, 0, NaN]);
    expect([...cells.probabilities]).toEqual([0, 0.25, 0.75, 1, 0, 0, NaN, NaN, NaN]);
  });

  test.each([
    ['1 5 A C GT 0/1', 'line 3: there are cells for only 1 of 2 samples'],
    ['1 5 A C GT 0/1 0/1 0/1', 'line 3: there are more cells'],
    ['1 5 A C', "line 3: the samples' columns are missing"],
    ['1 5 A C GT 0/1 0/2', '"0/2" of sample "b" is not a valid GT for 2 alleles'],
    ['1 5 A C GT 0/ 0/1', '"0/" of sample "a" is not a valid GT'],
    ['1 5 A C AD 1,x 1,1', '"1,x" of sample "a" is not a valid AD'],
    ['1 five A C GT 0/1 0/1', 'line 3: "five" is not a position'],
  ])('%s is an error', async (record, message) => {
    await expect(cellsOf('a b', record)).rejects.toThrow(message);
  });

  test('a bad header is an error', async () => {
    await expect(readRecords(file(vcf('a a')))).rejects.toThrow('two samples named "a"');
    await expect(readRecords(file(vcf('a').replaceAll('\t', ' ')))).rejects.toThrow('with tabs between them');
    await expect(readRecords(file('##fileformat=VCFv4.2\n'))).rejects.toThrow('without its #CHROM line');
    await expect(readRecords(file(vcf('a') + vcf('a')))).rejects.toThrow('bcftools concat');
    await expect(readRecords(file('hello\n'))).rejects.toThrow('in no known format');
  });

  test('a last line without its ending is warned of once', async () => {
    const noted = warnings();
    const source = await openGenotypes(file(vcf('a', '1 5 A C GT 0/1').trimEnd()), { warn: noted });
    expect(await recordTexts(source)).toEqual(await recordTexts(source));
    expect(noted.messages).toEqual([expect.stringContaining('cut short')]);
  });

  test('a name that is not UTF-8 is warned of', async () => {
    const noted = warnings();
    const source = await openGenotypes(file(Buffer.from(vcf('Søren'), 'latin1')), { warn: noted });
    await ownSites(source);
    expect([source.samples, noted.messages]).toEqual([['Søren'], [expect.stringContaining('Latin-1')]]);
  });

  test('a stand-in for unseen alleles does not make a site multi-allelic', async () => {
    const source = await openGenotypes(file(vcf('a', '1 5 A C,<*> PL 9,0,8,7,6,5', '1 6 A <*> PL 0,3,30')), {
      warn,
    });
    expect(siteTexts((await ownSites(source)).sites)).toEqual(['1:5 A>C']);
    expect((await recordTexts(source))[0]).toBe('1:5 A>C,<*> -:PL=9,0,8');
  });
});

describe('PLINK', () => {
  const CALLS = [
    '1:1200 A>G 0/1 0/0 0/1 0/0 ./.',
    '1:5300 C>T 0/0 1/1 0/1 ./. 0/0',
    '1:9100 GA>G 0/0 0/1 0/0 0/1 0/0',
    '2:800 G>A 0/1 0/0 0/0 0/1 0/0',
    '2:7700 T>G 0/0 0/1 0/1 ./. 0/0',
  ];
  const bed = (changes) =>
    file(changes.bed ?? readFileSync(fixture('calls.bed')), 'a.bed', {
      'a.bim': changes.bim ?? fixtureText('calls.bim'),
      'a.fam': changes.fam ?? fixtureText('calls.fam'),
    });

  test.each(['calls.bed', 'calls.bim', 'calls.fam', 'calls', 'calls.ped', 'calls.map'])(
    '%s opens the set',
    async (name) => {
      const source = await openGenotypes(fixture(name), { warn });
      expect(source.samples).toEqual(['sire', 'dam', '007', '008', '009']);
      expect(source.pedigreePath).toMatch(/calls\.(fam|ped)$/);
      expect((await recordTexts(source)).map((text) => text.replaceAll('1/0', '0/1'))).toEqual(CALLS);
    },
  );

  test('a set whose files do not fit each other is refused', async () => {
    await expect(
      readRecords(bed({ bed: readFileSync(fixture('calls.bed')).subarray(0, -1) })),
    ).rejects.toThrow('does not fit');
    await expect(readRecords(bed({ bim: fixtureText('calls.bim').replace(/.*\n/, '') }))).rejects.toThrow(
      'does not fit',
    );
    await expect(readRecords(bed({ bed: Buffer.from('6c1b10', 'hex') }))).rejects.toThrow('.pgen');
    await expect(readRecords(file(fixtureText('calls.ped'), 'a.ped'))).rejects.toThrow(/needs .*a\.map/);
    await expect(readRecords(file('f a 0 0 1 0 A A C\n', 'a.ped', { 'a.map': '1 m 0 5\n' }))).rejects.toThrow(
      'line 1: there are 9 columns',
    );
  });

  test('names that repeat across families get their family', async () => {
    const fam = ['A 1', 'A 2', 'A 3', 'B 1', 'B 2'].map((name) => `${name} 0 0 0 -9\n`).join('');
    expect((await openGenotypes(bed({ fam }), { warn })).samples).toEqual([
      'A_1',
      'A_2',
      'A_3',
      'B_1',
      'B_2',
    ]);
  });

  test('alleles may be labels or compound; markers with one allele or no place are listed', async () => {
    const path = file('f a 0 0 1 0 BB AA 12\nf b 0 0 1 0 AB 00 11\n', 'a.ped', {
      'a.map': '1 m1 5\n1 m2 6\n0 m3 7\n',
    });
    const { sites } = await ownSites(await openGenotypes(path, { warn }));
    expect(siteTexts(sites)).toEqual(['1:5 B>A']);
    expect(sites.skipped.counts).toEqual({ 'without ALT': 1, unplaced: 1 });
  });
});

describe('crosses', () => {
  const qtl2 = (content, options = {}) =>
    openGenotypes(file(content), { map: fixture('qtl2-gmap.csv'), warn: warnings(), ...options });
  const calls = async (source) =>
    (await recordTexts(source)).map((text) => text.split(' ').slice(2).join(' '));

  test("RABBIT's CSV gives founders, calls, half calls, depths and a map", async () => {
    const source = await openGenotypes(fixture('rabbit.csv'), { warn: warnings() });
    expect(source.founders).toEqual(['P1', 'P2']);
    expect(await recordTexts(source)).toEqual([
      '1:1 A>C 0/0 1/1 0/0 1/0 -:AD=3,0',
      '1:2500000 A>C 0/0 1/1 0/1 1/1 -',
      '1:2500001 A>C ./. 1/1 1/. ./0 -:AD=1,2',
      '2:10250000 A>C 1/1 0/0 ./. 0/0 -:AD=0,4',
    ]);
    const place = placeSites(source.map, (await ownSites(source)).sites, warn);
    expect([...place(0), ...place(1)]).toEqual([0, 2.5, 2.5, 10.25]);
  });

  test("a founder's row may be empty, but an offspring's may not be short", async () => {
    const read = (from, to) =>
      readRecords(file(fixtureText('rabbit.csv').replace(from, to)), { warn: warnings() });
    expect((await read('P1,1,1,N,2', 'P1'))[0]).toBe('1:1 A>C - 1/1 0/0 1/0 -:AD=3,0');
    await expect(read(',N1,11', '')).rejects.toThrow('line 8: there are 2 cells for 4 markers');
    await expect(read('2N', '23')).rejects.toThrow('line 7: "23" at marker "m3"');
  });

  test("R/qtl2's CSV is read with its map, either way round", async () => {
    const expected = ['0/0 0/1 0/0', '0/1 1/1 ./.', '1/.:PL=23.01,0,0 0/.:PL=0,0,23.01 0/1', './. 0/0 1/1'];
    expect(await calls(await qtl2(fixtureText('qtl2-geno.csv')))).toEqual(expected);
    expect(await calls(await qtl2('id,o1,o2,o3\nm4,-,A,B\nm2,H,B,NA\nm3,C,D,H\nm1,A,H,A\n'))).toEqual(
      [3, 0, 1, 2].map((i) => expected[i]),
    );
    await expect(qtl2(fixtureText('qtl2-geno.csv'), { map: undefined })).rejects.toThrow('Give --map');
  });

  test.each(['A,H,B', 'AA,AB,BB', 'BB,SB,SS', 'B,H,D', '1,2,3', '0,1,2'])(
    'the codes %s are understood',
    async (codes) => {
      expect(await calls(await qtl2(`id,m1,m2,m3\no1,${codes}\n`))).toEqual(['0/0', '0/1', '1/1']);
    },
  );

  test('other codes are refused, and a marker that the map lacks is listed', async () => {
    await expect(qtl2('id,m1,m2,m3\no1,AA,CG,TT\n')).rejects.toThrow('"AA", "CG", "TT"');
    expect((await ownSites(await qtl2('id,m1,new\no1,A,B\n'))).sites.skipped.counts).toEqual({ unplaced: 1 });
  });

  test("R/qtl2's founders come first", async () => {
    const source = await qtl2('id,m1,m2\no1,A,H\n', { founderGenotypes: file('id,m2,m1\nP1,A,B\nP2,B,-\n') });
    expect([source.founders, await calls(source)]).toEqual([
      ['P1', 'P2'],
      ['1/1 ./. 0/0', '0/0 1/1 0/1'],
    ]);
  });
});

describe('matching records to sites', () => {
  /** Each piece's index with the first sample's cells, in the order in which the pieces come. */
  async function stream(match, spans) {
    const pieces = spans.map(([contig, from, to]) => ({ contig, span: { from, to } }));
    const results = streamPieces(match, pieces, new Cells(1, ['AD', 'PL']), ({ span }) => {
      const texts = Array(span.to - span.from).fill('none');
      return { add: (site, cells) => (texts[site] = cellText(cells, 0)), finish: () => texts.join(' ') };
    });
    return (await collect(results)).map(({ piece, result }) => `${piece}: ${result}`);
  }
  const matchOf = async (records, sites, noted = warn) =>
    matchRecords(
      await openGenotypes(file(vcf('a', ...records)), { warn }),
      await readSiteList(file(`${sites.join('\n')}\n`), { warn }),
      noted,
      { logUnused: true },
    );

  test('swapped, flipped and multi-allelic records are turned to the site; the rest are counted and listed', async () => {
    const cell = 'GT:AD:PL 0/0:5,1:0,10,20';
    const alleles = ['A G', 'G A', 'T C', 'C T', 'A C', 'G .'];
    const records = [
      ...alleles.map((pair, i) => `1 ${i + 1} ${pair} ${pair.endsWith('.') ? 'GT:AD 0/0:5' : cell}`),
      '1 7 A T,G GT:AD:PL 2/2:1,2,3:5,4,3,2,1,0',
      `1 99 A G ${cell}`,
    ];
    const match = await matchOf(
      records,
      [1, 2, 3, 4, 5, 6, 7, 8].map((position) => `1 ${position} A G`),
    );
    const [same, swapped] = ['0/0:AD=5,1:PL=0,10,20', '1/1:AD=1,5:PL=20,10,0'];
    expect(await stream(match, [[0, 0, 8]])).toEqual([
      `0: ${same} ${swapped} ${same} ${swapped} none 1/1:AD=0,5 1/1:AD=1,3:PL=5,2,0 none`,
    ]);
    expect([match.matched, [...match.absent.tsv()][1]]).toEqual([6, '1\t8\t.\tA\tG\tabsent\n']);
    expect([...match.log.tsv()].slice(1).map((line) => line.trim().replace(/\t\.\tA\tG\t/, ' '))).toEqual([
      '1\t99 not among the sites',
      '1\t2 swapped',
      '1\t7 among other alleles',
      '1\t3 strand-flipped',
      '1\t4 strand-flipped and swapped',
      '1\t6 one allele only',
      '1\t5 different alleles',
    ]);
  });

  test('A/T sites are warned of when others are flipped', async () => {
    const noted = warnings();
    await matchOf(['1 1 T C GT 0/0', '1 2 A T GT 0/0'], ['1 1 A G', '1 2 A T'], noted);
    expect(noted.messages).toEqual([expect.stringContaining('1 A/T or C/G site')]);
  });

  test('a site takes the first of its best records', async () => {
    const match = await matchOf(['1 1 G A GT 0/1', '1 1 A G GT 0/0', '1 1 A G GT 1/1'], ['1 1 A G']);
    expect(await stream(match, [[0, 0, 1]])).toEqual(['0: 0/0']);
  });

  test.each([
    ['1', 'chr1'],
    ['23', 'X'],
  ])('contig %s is found for %s', async (theirs, ours) => {
    const noted = warnings();
    expect(
      await stream(await matchOf([`${theirs} 1 A G GT 0/1`], [`${ours} 1 A G`], noted), [[0, 0, 1]]),
    ).toEqual(['0: 0/1']);
    expect(noted.messages).toHaveLength(1);
  });

  test('pieces may overlap or have no record, and an unsorted file gives the same', async () => {
    const records = ['1 1 A G GT 0/0', '1 2 A G GT 0/1', '1 3 A G GT 1/1', '2 2 A G GT 0|1'];
    const sites = ['1 1 A G', '1 2 A G', '1 3 A G', '2 1 A G', '2 2 A G'];
    const spans = [
      [0, 0, 2],
      [0, 1, 3],
      [1, 0, 1],
      [1, 0, 2],
    ];
    const expected = ['0: 0/0 0/1', '1: 0/1 1/1', '2: none', '3: none 0|1'];
    expect(await stream(await matchOf(records, sites), spans)).toEqual(expected);
    expect(
      (
        await stream(
          await matchOf(
            [2, 3, 0, 1].map((i) => records[i]),
            sites,
          ),
          spans,
        )
      ).sort(),
    ).toEqual(expected);
  });

  test('a file that changes between passes is an error', async () => {
    const match = await matchOf(['1 1 A G GT 0/0'], ['1 1 A G']);
    writeFileSync(match.source.path, vcf('a'));
    await expect(stream(match, [[0, 0, 1]])).rejects.toThrow('changed while');
  });
});

describe('truth', () => {
  const options = { sites: fixture('sites.txt'), warn };

  test('a genfile follows the rows of its posfile', async () => {
    const source = await openTruth(fixture('genfile.txt'), { ...options, region: '1:2000-30000' });
    expect(source.samples).toEqual(['sire', 'dam', '007']);
    expect(await recordTexts(source)).toEqual(['1:5300 C>T 0/0 1/1 0/1', '1:21000 G>T - 0/0 0/0']);
  });

  test('a genfile of another length is an error', async () => {
    const read = async (content) => recordTexts(await openTruth(file(content), options));
    await expect(read('a\n0\n1\n')).rejects.toThrow(/input.txt ends after 2 sites/);
    await expect(read(`a\n${'0\n'.repeat(6)}`)).rejects.toThrow(/sites.txt ends after 5 sites/);
    await expect(read(`a\n${'0\n'.repeat(4)}3\n`)).rejects.toThrow('line 6: "3" is not a genotype');
  });

  test('any other format is read as it is', async () => {
    expect((await openTruth(fixture('calls.bcf'), options)).format).toBe('BCF');
  });
});
