import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Fasta } from '@weft/formats/fasta';
import { bgzf, damagedCopies, resultOrRefusal } from '@weft/testing/alignments';
import { scratchFolder } from '@weft/testing/paths';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fixture } from './fixtures.ts';

const folder = scratchFolder();
const text = readFileSync(fixture('reference.fa'), 'latin1');
const fai = readFileSync(fixture('reference.fa.fai'));
const genome = text
  .split('>')
  .slice(1)
  .map((entry) => entry.split('\n'))
  .map(([name, ...lines]) => ({ name, bases: lines.join('') }));
const letters = (bytes) => Buffer.from(bytes).toString('latin1');

function written(content, beside = {}) {
  const path = join(mkdtempSync(join(folder, 'fasta-')), 'genome.fa');
  writeFileSync(path, content);
  for (const [extension, bytes] of Object.entries(beside)) writeFileSync(`${path}.${extension}`, bytes);
  return path;
}

function readWhole(path) {
  const fasta = new Fasta(path);
  try {
    return genome.map(({ name }) => ({ name, bases: letters(fasta.read(name, 0, Infinity)) }));
  } finally {
    fasta.close();
  }
}

test.each([
  ['plain', text, {}],
  ['plain with a .fai', text, { fai }],
  ['bgzipped', bgzf(Buffer.from(text), 5000), {}],
  [
    'bgzipped with a .fai and a .gzi that does not fit',
    bgzf(Buffer.from(text), 5000),
    { fai, gzi: Buffer.alloc(8) },
  ],
  [
    'in lower case, with CRLF and titles',
    text
      .replace(/^[ACGT]+$/gm, (line) => line.toLowerCase())
      .replace(/^>.*/gm, '$& a title')
      .replaceAll('\n', '\r\n'),
    {},
  ],
  [
    'unwrapped, with blank lines and no last newline',
    genome.map(({ name, bases }) => `>${name}\n${bases}`).join('\n\n'),
    {},
  ],
])('reads any stretch of a FASTA that is %s', (_, content, beside) => {
  const fasta = new Fasta(written(content, beside));
  expect(fasta.contigs).toEqual(genome.map(({ name, bases }) => ({ name, length: bases.length })));
  fc.assert(
    fc.property(
      fc.constantFrom(...genome),
      fc.nat(80_000),
      fc.nat(12_000),
      ({ name, bases }, place, length) => {
        const from = place % (bases.length + 2);
        expect(letters(fasta.read(name, from, from + length))).toBe(bases.slice(from, from + length));
      },
    ),
    { seed: 1, numRuns: 40 },
  );
  expect(fasta.md5('chr1')).toBe(createHash('md5').update(genome[0].bases).digest('hex'));
  fasta.close();
});

test('a damaged .fai gives the right bases or a named error', async () => {
  const path = written(text);
  await fc.assert(
    fc.asyncProperty(damagedCopies(fai), async (bytes) => {
      writeFileSync(`${path}.fai`, bytes);
      const result = await resultOrRefusal(path, () => readWhole(path));
      if (result !== 'refused') expect(result).toEqual(genome);
    }),
    { seed: 2, numRuns: 200 },
  );
});

test('refuses what it cannot read rightly, and says why', () => {
  expect(() => readWhole(written(text.slice(0, 50_000), { fai }))).toThrow(/is damaged in chr1, or its .fai/);
  expect(() => readWhole(written(text.replace('>chr1', '>chr1 more'), { fai }))).toThrow(/out of date/);
  expect(() => readWhole(written(gzipSync(text)))).toThrow(/compress it with bgzip/);
  expect(() => readWhole(written('>chr1\nACG\nAC\nACG\n'))).toThrow(
    /line 4: the lines of chr1 differ in length/,
  );
  expect(() => readWhole(written('>a\nAC\n>a\nAC\n'))).toThrow(/two sequences named a/);
  expect(() => readWhole(written('>a\nAC\n'))).toThrow(/no sequence named chr1/);
  expect(() => readWhole(written('chr1\t5\n'))).toThrow(/is not a FASTA file/);
  expect(() => readWhole(written(''))).toThrow(/holds no sequence/);
});
