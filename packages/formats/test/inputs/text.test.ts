import { writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readFileList, readSampleNames } from '@weft/formats/lists';
import { MAX_LINE_BYTES, readTable, readTextLines } from '@weft/formats/text';
import { describe, expect, test } from 'vitest';
import { parsePosition } from '../../src/text/numbers.ts';
import { bgzip, fileWriter } from './helpers.ts';

const file = fileWriter();
const lines = async (content) => (await readTextLines(file(content))).map(({ text }) => text);
const cells = async (content, minColumns = 3) =>
  (await readTable(file(content), { minColumns })).map((row) => row.cells);

describe('text', () => {
  const TEXT = 'first\n\nSøren 🐭\n';
  const utf16 = (text) => Buffer.from(text, 'utf16le');

  test.each(
    Object.entries({
      plain: TEXT,
      'no last newline': TEXT.trimEnd(),
      'a BOM': `\ufeff${TEXT}`,
      CRLF: TEXT.replaceAll('\n', '\r\n'),
      CR: TEXT.replaceAll('\n', '\r'),
      'UTF-16': utf16(`\ufeff${TEXT}`),
      'UTF-16 without a BOM': utf16(TEXT),
      'big-endian UTF-16': utf16(`\ufeff${TEXT}`).swap16(),
      gzip: gzipSync(TEXT),
      'two gzip members': Buffer.concat([gzipSync(TEXT.slice(0, 3)), gzipSync(TEXT.slice(3))]),
      BGZF: bgzip(TEXT),
      'gzipped UTF-16 with CRLF': gzipSync(utf16(`\ufeff${TEXT.replaceAll('\n', '\r\n')}`)),
    }),
  )('reads %s', async (_, content) => {
    expect(await lines(content)).toEqual(['first', '', 'Søren 🐭']);
  });

  test('takes bytes that are not UTF-8 for Latin-1', async () => {
    expect(await lines(Buffer.from('Søren\n', 'latin1'))).toEqual(['Søren']);
  });

  test.each([-2, -1, 0, 1])(
    'joins a CRLF and a character that lie %i from the edge of a chunk',
    async (shift) => {
      const long = 'x'.repeat(2 ** 18 + shift);
      expect(await lines(`${long}\r\nø\r\n${long.slice(5)}ø\r\n`)).toEqual([long, 'ø', `${long.slice(5)}ø`]);
    },
  );

  test.each([
    ['a zip archive', Buffer.from('504b030414000000', 'hex')],
    ['bzip2', Buffer.from('BZh91AY&SY')],
    ['compressed twice', gzipSync(gzipSync(TEXT))],
    ['a BAM file', bgzip('BAM\x01')],
    ['is not text', 'some\n\0\0\0'],
    ['cut short', gzipSync(TEXT).subarray(0, -3)],
    ['cut short', bgzip(TEXT).subarray(0, -28)],
    ['cut short', utf16(TEXT).subarray(0, -1)],
    ['damaged at byte', Buffer.concat([gzipSync(TEXT), Buffer.alloc(1), gzipSync(TEXT)])],
  ])('refuses a file, saying "%s"', async (cause, content) => {
    await expect(lines(content)).rejects.toThrow(new RegExp(`input.txt.* ${cause}`));
  });

  test('names a missing file and a folder', async () => {
    await expect(readTextLines('no/such.txt')).rejects.toThrow('no/such.txt does not exist');
    await expect(readTextLines(dirname(file('')))).rejects.toThrow('is a folder');
  });

  test('refuses a line beyond the limit', async () => {
    const megabyte = gzipSync(Buffer.alloc(2 ** 20, 'x'));
    const content = Buffer.concat(Array(MAX_LINE_BYTES / 2 ** 20 + 1).fill(megabyte));
    await expect(lines(content)).rejects.toThrow('longer than the limit of 128 MiB');
  });
});

describe('tables', () => {
  test.each([
    'a\tb\tc\n1\t2\t3',
    'a,b,c,,\n,,,,\n1, 2 ,3,,',
    'sep=;\na;b;c\n1;2;3',
    '# note\n  a  b c\n\n1\t2 3',
    '"a","b","c"\n"1",2,3',
    '"a" "b" "c"\n1 2 3',
  ])('splits %j', async (text) => {
    expect(await cells(text)).toEqual([
      ['a', 'b', 'c'],
      ['1', '2', '3'],
    ]);
  });

  test('keeps delimiters and quotation marks within cells', async () => {
    expect(await cells('"a,1","say ""b""",c d\n')).toEqual([['a,1', 'say "b"', 'c d']]);
    expect(await cells('1 100 A G,T\n')).toEqual([['1', '100', 'A', 'G,T']]);
    await expect(cells('a,b,c\n"1,2,3\n')).rejects.toThrow('line 2: a quoted cell is not closed');
  });

  test("a spreadsheet's error is no comment", async () => {
    await expect(cells('a,b,c\n#N/A,2,3\n')).rejects.toThrow('line 2');
  });

  test('reads positions as R and spreadsheets write them, but none that is in doubt', () => {
    expect(['100000', '1e+05', '100,000', '100 000', '100000.0'].map(parsePosition)).toEqual(
      Array(5).fill(1e5),
    );
    expect(['100.000', '1.23E+07', '1.5', '-4', '0x10', '', '2147483648'].map(parsePosition)).toEqual(
      Array(7).fill(NaN),
    );
  });
});

describe('lists', () => {
  test('a file list may have relative paths, blank lines, comments, spaces, CRLF and a BOM', async () => {
    const list = file('\ufeff# batch 1\r\n\r\n  my file.bam \r\n"b.bam"  # again\r\nc #1.bam', 'list.txt', {
      'my file.bam': '',
      'b.bam': '',
      'c #1.bam': '',
    });
    expect(await readFileList(list)).toEqual(
      ['my file.bam', 'b.bam', 'c #1.bam'].map((name) => join(dirname(list), name)),
    );
  });

  test("a path is looked for from the working directory before the list's folder", async () => {
    const here = relative('.', import.meta.filename);
    const list = file(`${here}\npackage.json\n`, 'list.txt');
    writeFileSync(join(dirname(list), 'package.json'), '');
    expect(await readFileList(list)).toEqual([here, 'package.json']);
  });

  test('a file that is not there is named with its line', async () => {
    await expect(readFileList(file('\ngone.bam\n'))).rejects.toThrow('line 2: there is no file "gone.bam"');
    await expect(readFileList(file('# none\n'))).rejects.toThrow('lists no files');
  });

  test('a VCF or a site list is told from a list of files', async () => {
    await expect(readFileList(file('#CHROM\tPOS\nchr1\t96\n'))).rejects.toThrow(
      /line 2: .* is a row of a table/,
    );
  });

  test('sample names are the first column, and stay text', async () => {
    expect(await readSampleNames(file('007 x\n1e3\n'))).toEqual(['007', '1e3']);
    await expect(readSampleNames(file('a\nb\na\n'))).rejects.toThrow('line 3: "a" is also on line 1');
  });
});
