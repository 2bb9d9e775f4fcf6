import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { BamReader } from '@weft/formats/bam/reader';
import { CramReader } from '@weft/formats/cram/reader';
import { CramReference } from '@weft/formats/cram/reference';
import { Fasta } from '@weft/formats/fasta';
import { fingerprint, scanAll, toRead } from '@weft/testing/alignments';
import { sharedPath } from '@weft/testing/paths';
import { expect, test } from 'vitest';

const specs = (name) => sharedPath('data/hts-specs', name);
const reference = new CramReference(new Fasta(specs('cram/ce.fa')));
const crams = ['cram/3.0/passed', 'cram/3.1/passed'].flatMap((folder) =>
  readdirSync(specs(folder))
    .filter((name) => name.endsWith('.cram'))
    .map((name) => `${folder}/${name}`),
);
const samOf = (name) => specs(name.replace(/cram$/, 'sam'));
const [withSam, withBam] = [true, false].map((has) =>
  crams.filter((name) => existsSync(samOf(name)) === has),
);

/** POS, MAPQ, CIGAR, TLEN, SEQ and QUAL of each read that has a place. */
const fromSam = (text) =>
  text
    .split('\n')
    .map((line) => line.split('\t'))
    .filter((cells) => cells.length > 10 && !cells[0].startsWith('@') && cells[2] !== '*')
    .map((cells) => [3, 4, 5, 8, 9, 10].map((column) => cells[column]).join(' '));

function fromAlignment(alignment) {
  const { start, mappingQuality, cigar, templateLength, bases, qualities } = toRead(alignment);
  const quality = qualities.every((value) => value === 255)
    ? '*'
    : String.fromCharCode(...qualities.map((value) => value + 33));
  return [start + 1, mappingQuality, cigar || '*', templateLength, bases || '*', quality].join(' ');
}

test('the suite is all there', () => {
  expect([withSam.length, withBam.length]).toEqual([62, 7]);
});

test.each(withSam)('%s decodes to its SAM', async (name) => {
  const found = await scanAll(await CramReader.open(specs(name), reference), fromAlignment);
  // Some are not in order.
  expect(found.sort()).toEqual(fromSam(readFileSync(samOf(name), 'latin1')).sort());
});

test('a BAM decodes to what samtools prints', async () => {
  const path = specs('bam/passed/level-9.bam');
  const expected = fromSam(
    execFileSync('samtools', ['view', path], { encoding: 'latin1', maxBuffer: 2 ** 28 }),
  );
  expect(expected.length).toBeGreaterThan(10_000);
  expect(await scanAll(new BamReader(path), fromAlignment)).toEqual(expected);
});

const inBam = await scanAll(new BamReader(specs('bam/passed/level-9.bam')), fingerprint);

test.each([...withBam, 'bam/passed/level-1.bam'])('%s holds the reads of that BAM', async (name) => {
  const reader = name.endsWith('.bam') ? new BamReader(specs(name)) : await CramReader.open(specs(name));
  expect(await scanAll(reader, fingerprint)).toEqual(inBam);
});
