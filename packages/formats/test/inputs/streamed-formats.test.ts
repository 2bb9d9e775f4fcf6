import { gzipSync } from 'node:zlib';
import { openGenotypes, ownSites } from '@weft/formats/genotypes';
import { openTruth } from '@weft/formats/truth';
import { rewriteGenotypes } from '@weft/formats/vcf/rewriter';
import { describe, expect, test } from 'vitest';
import { collect, fileWriter, fixture, readRecords, recordTexts, vcf, warn, warnings } from './helpers.ts';

const file = fileWriter();
const table = (...rows) => rows.map((row) => `${row.replaceAll(' ', '\t')}\n`).join('');

/** A tab-separated table as other programs save it. */
const SAVED = Object.entries({
  'with spaces and CRLF': (text) => text.replaceAll('\t', ' ').replaceAll('\n', ' \r\n'),
  'as gzip, with comments and blank lines': (text) => gzipSync(`# made today\n\n${text}\n`),
  'as UTF-16 with semicolons and decimal commas': (text) =>
    Buffer.from(`\ufeff${text.replaceAll('\t', ';').replaceAll('.', ',')}`, 'utf16le'),
  'by write.csv': (text) =>
    text
      .replace(/[^\t\n]+/g, '"$&"')
      .replaceAll('\t', ',')
      .split('\n')
      .map((row, i) => row && `"${i || ''}",${row}`)
      .join('\n'),
  'by write.table': (text) =>
    text
      .split('\n')
      .map((row, i) => (row && i ? `${i}\t${row}` : row))
      .join('\n'),
  'with its header again': (text) => text + text.slice(0, text.indexOf('\n') + 1),
});

async function copyOf(path) {
  const source = await openGenotypes(path, { warn });
  const options = { flag: { id: 'FX', description: '' }, genotypesAt: () => undefined };
  return file(
    Buffer.concat((await collect(rewriteGenotypes(await ownSites(source), options))).map(({ text }) => text)),
  );
}

describe("ANGSD's beagle file", () => {
  const HEADER = 'marker allele1 allele2 Ind0 Ind0 Ind0 Ind1 Ind1 Ind1';
  const TEXT = table(
    HEADER,
    'NC_0123_1_500 0 2 0.900901 0.090090 0.009009 0.333333 0.333333 0.333333',
    'chr2:70 T c 1e-3 1 0.001 0.25 0.25 0.25',
  );
  const SAME = vcf('Ind0 Ind1', 'NC_0123_1 500 A G GT:GL .:0,-1,-2 .:.', 'chr2 70 T C GT:GL 0/1:-3,0,-3 .:.');
  /** A cell without GT and one whose GT is missing say the same. */
  const read = async (path) => (await readRecords(path)).map((text) => text.replaceAll(/ \.(\/\.)?/g, ' -'));

  test('is read as the same likelihoods in a VCF are; a flat cell is no data', async () => {
    expect(await read(file(TEXT))).toEqual([
      'NC_0123_1:500 A>G -:PL=0,10,20 -',
      'chr2:70 T>C 0/1:PL=30,0,30 -',
    ]);
    expect(await read(file(TEXT))).toEqual(await read(file(SAME)));
  });

  test.each(SAVED)('may be saved %s', async (_, save) => {
    expect(await read(file(save(TEXT)))).toEqual(await read(file(TEXT)));
  });

  test('a copy keeps its likelihoods, and a region its own sites', async () => {
    expect(await read(await copyOf(file(TEXT)))).toEqual(await read(file(TEXT)));
    expect(await readRecords(file(TEXT), { region: '2:1-100' })).toHaveLength(1);
  });

  test('a likelihood that was rounded to 0 is small, and three are no data', async () => {
    expect(await read(file(table(HEADER, '1_5 0 1 1.000000 0.000000 0.000000 0 0 0')))).toEqual([
      '1:5 A>C 0/0:PL=0,63.01,63.01 -',
    ]);
  });

  test('names that R numbered or that carry the genotype are one sample', async () => {
    const source = await openGenotypes(file(table('marker alleleA alleleB s.1 s.1.1 s.1.2 t_AA t_Aa t_aa')), {
      warn,
    });
    expect(source.samples).toEqual(['s.1', 't']);
  });

  test.each([
    [table(HEADER, 'rs12 0 1 1 0 0 1 0 0'), 'line 2: the marker "rs12" gives no position'],
    [table(HEADER, '1_5 0 7 1 0 0 1 0 0'), 'line 2: "7" is not an allele'],
    [table(HEADER, '1_5 0 1 0 -1.5 -3 1 0 0'), 'line 2: "-1.5" is not a likelihood'],
    [table(HEADER, '1_5 0 1 1 0 0 1 0'), 'line 2: there are 8 cells, but the header has 9'],
    [table('marker allele1 allele2 a b c'), "not one sample's three likelihoods"],
  ])('%j is refused', async (text, message) => {
    await expect(readRecords(file(text))).rejects.toThrow(message);
  });
});

describe("TASSEL's HapMap", () => {
  const HEADER = 'rs# alleles chrom pos strand assembly# center protLSID assayLSID panelLSID QCcode a b c d';
  const site = (alleles, cells, position = 10) => `s ${alleles} 3 ${position} + NA NA NA NA NA NA ${cells}`;
  const TEXT = table(HEADER, site('G/A', 'G R A N'), site('C/T', 'CC CT TT NN', 20));

  test('is read as the same calls in a VCF are, and serves as truth', async () => {
    const same = await readRecords(
      file(vcf('a b c d', '3 10 G A GT 0/0 1/0 1/1 ./.', '3 20 C T GT 0/0 0/1 1/1 ./.')),
    );
    expect(await readRecords(file(TEXT))).toEqual(same);
    expect(await recordTexts(await openTruth(file(TEXT), { warn, sites: fixture('sites.txt') }))).toEqual(
      same,
    );
    expect(await readRecords(await copyOf(file(TEXT)))).toEqual(
      same.map((text) => text.replace('1/0', '0/1')),
    );
  });

  test.each(SAVED)('may be saved %s', async (_, save) => {
    expect(await readRecords(file(save(TEXT)))).toEqual(await readRecords(file(TEXT)));
  });

  test.each([
    ['NA', 'T T Y C', 'T>C 0/0 0/0 1/0 1/1'],
    ['A/C/T', 'A W T NA', 'A>T 0/0 0/1 1/1 ./.'],
    ['A/C/T', 'A C T N', 'A>C,T 0/0 1/1 x/x ./.'],
    ['A', 'A A AN A/G', 'A>G 0/0 0/0 0/. 0/1'],
    ['A/G', 'A A A A', 'A>G 0/0 0/0 0/0 0/0'],
    ['+/-', '+ 0 - +-', 'NN>N 0/0 0/1 1/1 0/1'],
    ['-/C', 'C 0 - N', 'N>NC 1/1 1/0 0/0 ./.'],
  ])('alleles %s with the cells %s', async (alleles, cells, expected) => {
    expect(await readRecords(file(table(HEADER, site(alleles, cells))))).toEqual([`3:10 ${expected}`]);
  });

  test('a gap among two bases costs the SNP only those calls, which are counted; indels are skipped', async () => {
    const noted = warnings();
    const path = file(table(HEADER, site('A/G/-', 'A G - 0'), site('+/-', '+ - + +', 20)));
    expect((await readRecords(path, { warn: noted }))[0]).toBe('3:10 A>G 0/0 1/1 ./. ./.');
    expect(noted.messages).toEqual([expect.stringContaining('2 calls with +, - or 0')]);
    expect((await ownSites(await openGenotypes(path, { warn: noted }))).sites.skipped.counts).toEqual({
      indel: 1,
    });
  });

  test('the columns that nothing reads may be left out', async () => {
    expect(await readRecords(file(table('rs alleles chrom pos a b', 's A/G 1.0 5 A G')))).toEqual([
      '1:5 A>G 0/0 1/1',
    ]);
  });

  test.each([
    [site('A/G', 'A 2 G N'), 'line 2: "2" of sample "b" is not a genotype'],
    [site('A/G', 'A G N'), 'line 2: there are 14 cells, but the header has 15'],
    [site('A/G', 'A G N N', '1.5'), 'line 2: "1.5" is not a position'],
  ])('%j is refused', async (row, message) => {
    await expect(readRecords(file(table(HEADER, row)))).rejects.toThrow(message);
  });
});
