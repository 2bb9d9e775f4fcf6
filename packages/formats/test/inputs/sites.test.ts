import { gzipSync } from 'node:zlib';
import { UsageError } from '@weft/core';
import { ContigSites, matchContigs, parseRegion, readSiteList } from '@weft/formats/sites';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fileWriter, fixture, fixtureText, siteTexts, vcf, warn, warnings } from './helpers.ts';

const file = fileWriter();
const read = (content, options = {}) => readSiteList(file(content), { warn, ...options });

const CLEAN = fixtureText('sites.txt');
const ROWS = CLEAN.trim()
  .split('\n')
  .map((line) => line.split('\t'));
const SITES = ['1:1200 A>G', '1:5300 C>T', '1:21000 G>T', '2:800 G>A', '2:7700 T>G'];
const table = (write) => `${ROWS.map(write).join('\n')}\n`;

describe('site lists', () => {
  test.each(
    Object.entries({
      posfile: CLEAN,
      VCF: vcf('', ...ROWS.map((row) => row.join(' '))),
      '.bim': table(([contig, position, ref, alt], i) => [contig, i + 1, 0, position, alt, ref].join('\t')),
      '.pvar': `#CHROM\tPOS\tID\tREF\tALT\n${table(([contig, position, ...alleles]) => [contig, position, '.', ...alleles].join('\t'))}`,
      "a VCF's first columns": table(([contig, position, ...alleles]) =>
        [contig, position, 'rs1', ...alleles].join('\t'),
      ),
      'joined alleles': table(([contig, position, ref, alt]) => `${contig}\t${position}\t${ref},${alt}`),
      header: `CHR\tPOS\tREF\tALT\n${CLEAN}`,
      'header that reorders': `alt,ref,position,chromosome\n${table((row) => row.toReversed().join())}`,
      'lower case': CLEAN.toLowerCase(),
      unsorted: `${CLEAN.trim().split('\n').reverse().join('\n')}\n`,
      commas: CLEAN.replaceAll('\t', ','),
      spaces: CLEAN.replaceAll('\t', '  '),
      "R's quotes and exponents": table(
        ([contig, position, ref, alt]) => `"${contig}" ${Number(position).toExponential()} "${ref}" "${alt}"`,
      ),
      'more columns': table((row) => [...row, 0.25].join('\t')),
      'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
      'gzip under any name': gzipSync(CLEAN),
    }),
  )('%s gives the same as the clean file', async (_, content) => {
    expect(siteTexts(await read(content))).toEqual(SITES);
  });

  test('a title row is passed over with a notice, but a damaged first site is an error', async () => {
    const noted = warnings();
    expect(siteTexts(await read(`SNPs of the 2021 cohort\n\n${CLEAN}`, { warn: noted }))).toEqual(SITES);
    expect(noted.messages).toEqual([expect.stringMatching(/Line 1 .* title/)]);
    await expect(read(`1\t10x0\tA\tG\n${CLEAN}`)).rejects.toThrow('line 1: "10x0" is not a position');
    await expect(read(`1\t1000\tA\n${CLEAN}`)).rejects.toThrow('line 1: a column is missing');
  });

  test.each(['calls.vcf', 'calls.bcf', 'calls.bim'])('%s gives its SNPs with their names', async (name) => {
    const list = await readSiteList(fixture(name), { warn });
    expect(siteTexts(list)).toEqual(['1:1200 A>G', '1:5300 C>T', '2:800 G>A', '2:7700 T>G']);
    expect(list.contigs[1].slice({ from: 1, to: 2 }).ids).toEqual(['m6']);
  });

  test('indels, multi-allelic and repeated sites are skipped, counted and listed', async () => {
    const odd = [
      '1 50 AT A',
      '1 60 A C,T',
      '1 1200 A G',
      '2 70 A C',
      '2 70 A T',
      '2 80 N A',
      '2 90 A .',
      '2 0 A C',
    ];
    const list = await read(`${CLEAN}${odd.join('\n').replaceAll(' ', '\t')}\n`);
    expect(siteTexts(list)).toEqual(SITES);
    expect(list.skipped.describe()).toBe(
      '1 indel, 3 multi-allelic, 1 not a SNP, 1 without ALT, 1 unplaced, 1 repeated',
    );
    const lines = [...list.skipped.tsv()].join('').trim().split('\n');
    expect(lines).toHaveLength(1 + odd.length);
    expect(lines).toContain('1\t60\t.\tA\tC,T\tmulti-allelic');
  });

  test('a second ALT in a CSV is not mistaken for a further column', async () => {
    expect((await read('1,10,A,G\n1,20,A,G,T\n')).skipped.counts).toEqual({ 'multi-allelic': 1 });
  });

  test('every row of a long list is kept or listed', async () => {
    const list = await read(
      Array.from(
        { length: 30_000 },
        (_, i) => `chr${1 + (i % 3)}\t${i + 1}\tA\t${i % 5 ? 'C' : 'AC'}\n`,
      ).join(''),
    );
    expect([list.count, list.skipped.total]).toEqual([24_000, 6000]);
    expect([...list.skipped.tsv()].join('').split('\n')).toHaveLength(6002);
  });

  test('the order of the rows does not matter', async () => {
    const row = fc.tuple(
      fc.constantFrom('1', '2'),
      fc.integer({ min: 1, max: 9 }),
      fc.constant('A'),
      fc.constantFrom('C', 'G', 'AT'),
    );
    const sitesOf = async (rows) =>
      siteTexts(await read(rows.map((cells) => `${cells.join('\t')}\n`).join(''))).sort();
    const property = fc.asyncProperty(fc.array(row, { minLength: 1 }), async (rows) => {
      expect(await sitesOf(rows.toReversed())).toEqual(await sitesOf(rows));
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });

  test('a file of something else, or of nothing, is refused', async () => {
    await expect(read('>chr1\nACGT\n')).rejects.toThrow('line 1: ">chr1" is not a site');
    await expect(read('')).rejects.toThrow('holds no sites');
  });

  test('a region picks its sites, under either spelling, and may have none', async () => {
    expect(siteTexts(await read(CLEAN, { region: 'chr1:5300-21000' }))).toEqual(SITES.slice(1, 3));
    expect((await read(CLEAN, { region: '1:10-20' })).contigs).toEqual([]);
    expect(siteTexts(await read('HLA:01\t5\tA\tC\nHLA:01\t9\tA\tC\n', { region: 'HLA:01:6-9' }))).toEqual([
      'HLA:01:9 A>C',
    ]);
    await expect(read(CLEAN, { region: '1:abc' })).rejects.toThrow(UsageError);
  });

  test('sites keep long alleles and names', () => {
    const sites = {
      contig: '1',
      positions: Uint32Array.of(1, 2, 2),
      ref: ['A', 'ATT', 'A'],
      alt: ['C', 'A', 'G'],
      ids: ['.', 'né', '.'],
    };
    expect(ContigSites.from(sites).slice()).toEqual(sites);
  });
});

describe('regions', () => {
  test.each([
    ['chr2', 'chr2', 1, Infinity],
    ['chr2:1,000-2,000', 'chr2', 1000, 2000],
    ['2:1.5M-2e6', 'chr2', 1_500_000, 2_000_000],
    ['chr2:500', 'chr2', 500, Infinity],
    ['chr2:-500', 'chr2', 1, 500],
    ['HLA-A*01:01', 'HLA-A*01:01', 1, Infinity],
    ['HLA-A*01:01:5-9', 'HLA-A*01:01', 5, 9],
    ['{a}:1', 'a', 1, Infinity],
    ['{a:1}', 'a:1', 1, Infinity],
    ['other:5-9', 'other', 5, 9],
  ])('%s', (text, contig, start, end) => {
    expect(parseRegion(text, ['chr2', 'HLA-A*01:01', 'a', 'a:1'])).toEqual({ contig, start, end });
  });

  test.each([
    ['a:1', 'braces'],
    ['a:9-5', 'ends before'],
    ['a:x-y', 'not a region'],
    ['', 'not a region'],
  ])('%j is refused', (text, cause) => {
    expect(() => parseRegion(text, ['a', 'a:1'])).toThrow(cause);
  });
});

describe('contig names', () => {
  const match = (wanted, available, noted = warnings()) =>
    Object.fromEntries(
      matchContigs(wanted, available, { wantedIn: 'sites', availableIn: 'reads', warn: noted }),
    );

  test('other spellings are matched with one notice', () => {
    const noted = warnings();
    expect(match(['1', '2', 'MT', '23', '5'], ['chr1', 'Chr02', 'chrM', 'chrX'], noted)).toEqual({
      1: 'chr1',
      2: 'Chr02',
      MT: 'chrM',
      23: 'chrX',
    });
    expect(noted.messages).toEqual([expect.stringMatching(/"1" of sites .* "chr1" of reads.* 3 more/)]);
  });

  test('the exact name wins, and 23 is not X where both exist', () => {
    expect(match(['1', '23', 'X'], ['chr1', '1', 'X'], warn)).toEqual({ 1: '1', X: 'X' });
  });

  test('doubt, or no match at all, is an error that names both', () => {
    expect(() => match(['1'], ['chr1', 'Chr1'])).toThrow('sites has "1" and reads has "chr1", "Chr1"');
    expect(() => match(['1', 'chr1'], ['chr1'])).toThrow('unclear');
    expect(() => match(['1'], ['NC_000001'])).toThrow(/share no contig.*"1".*"NC_000001"/);
  });
});
