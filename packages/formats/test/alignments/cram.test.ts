import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { BamReader } from '@weft/formats/bam/reader';
import { CramReader } from '@weft/formats/cram/reader';
import { CramReference } from '@weft/formats/cram/reference';
import { Fasta } from '@weft/formats/fasta';
import { damagedCopies, fingerprint, resultOrRefusal, scanAll, toRead } from '@weft/testing/alignments';
import { scratchFolder } from '@weft/testing/paths';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { copyFixtures, fixture, someRanges, startsIn } from './fixtures.ts';

const folder = scratchFolder();
const reference = new CramReference(new Fasta(fixture('reference.fa')));
const all = await scanAll(new BamReader(fixture('reads.bam')), toRead);
const read = async (path, reference, take = fingerprint, ranges?) =>
  scanAll(await CramReader.open(path, reference), take, ranges);

let made = 0;
function editedReference(edit) {
  const path = join(folder, `edited${made++}.fa`);
  writeFileSync(path, edit(readFileSync(fixture('reference.fa'), 'latin1')));
  return new CramReference(new Fasta(path));
}
const maskedAt = (at) => editedReference((text) => `${text.slice(0, at)}N${text.slice(at + 1)}`);

test.each(['reads.cram', 'mixed.cram'])('%s gives the records of the BAM', async (name) => {
  expect(await read(fixture(name), reference, toRead)).toEqual(all);
});

test('an embedded reference is used, whatever FASTA is given', async () => {
  expect(await read(fixture('embedded.cram'), undefined, toRead)).toEqual(all);
  expect(await read(fixture('embedded.cram'), maskedAt(5000), toRead)).toEqual(all);
});

test.each([
  ['reads.cram', 'reads.cram.crai'],
  ['reads.cram'],
  ['mixed.cram', 'mixed.cram.crai'],
  ['mixed.cram'],
])('finds the reads of any ranges in %s %s', async (...names) => {
  const path = copyFixtures(folder, ...names);
  const edges = [all[40], all[250]].map(({ start }) => [{ contig: 0, start, end: start + 1 }]);
  await fc.assert(
    fc.asyncProperty(someRanges, async (ranges) => {
      expect(await read(path, reference, ({ start }) => start, ranges)).toEqual(startsIn(all, ranges));
    }),
    { seed: 1, numRuns: 12, examples: edges.map((ranges) => [ranges]) },
  );
});

describe('the FASTA', () => {
  test('is asked for, and not sought at the address in the header', async () => {
    const path = copyFixtures(folder, 'reads.cram');
    writeFileSync(join(path, '../nowhere.fa'), readFileSync(fixture('reference.fa')));
    await expect(read(path, undefined)).rejects.toThrow(/reads.cram is a CRAM that needs .* --reference/);
  });

  test('is refused if one base differs, or it lacks the contig', async () => {
    await expect(read(fixture('reads.cram'), maskedAt(5000))).rejects.toThrow(
      /edited\d.fa is not the reference of .*reads.cram: the MD5 of chr1:\d+-\d+ differs/,
    );
    await expect(read(fixture('mixed.cram'), maskedAt(5000))).rejects.toThrow(/the MD5 of chr1 differs/);
    const renamed = editedReference((text) => text.replace('>chr3', '>three'));
    await expect(read(fixture('reads.cram'), renamed)).rejects.toThrow(/no sequence named chr3/);
  });

  test('may be masked where no read lies, be in lower case, and leave out "chr"', async () => {
    const expected = await read(fixture('reads.cram'), reference);
    const other = editedReference((text) =>
      text.replace(/^[ACGT]+$/gm, (line) => line.toLowerCase()).replaceAll('>chr', '>'),
    );
    expect(await read(fixture('reads.cram'), maskedAt(71_100))).toEqual(expected);
    expect(await read(fixture('reads.cram'), other)).toEqual(expected);
  });
});

test("refuses another file's index, a missing end, and an old version", async () => {
  const path = copyFixtures(folder, 'reads.cram');
  const bytes = readFileSync(path);
  writeFileSync(`${path}.crai`, readFileSync(fixture('mixed.cram.crai')));
  await expect(CramReader.open(path)).rejects.toThrow(/reads.cram.crai is not the index of/);
  writeFileSync(path, bytes.subarray(0, -100));
  await expect(CramReader.open(path)).rejects.toThrow(/is cut short/);
  writeFileSync(path, bytes.fill(2, 4, 5));
  await expect(CramReader.open(path)).rejects.toThrow(/is CRAM 2.0, and weft reads 2.1, 3.0 and 3.1/);
});

test.each(['reads.cram', 'reads.cram.crai'])(
  'damage to %s gives all reads or a named error',
  async (name) => {
    const path = copyFixtures(folder, 'reads.cram', name);
    const expected = await read(path, reference);
    let refused = 0;
    await fc.assert(
      fc.asyncProperty(damagedCopies(readFileSync(fixture(name))), async (bytes) => {
        writeFileSync(path.replace(/reads.cram$/, name), bytes);
        const result = await resultOrRefusal(path, () => read(path, reference));
        if (result === 'refused') refused++;
        else expect(result).toEqual(expected);
      }),
      { seed: 2, numRuns: 80 },
    );
    expect(refused).toBeGreaterThan(50);
  },
);

test('refuses a block that would unpack to more than the limit', async () => {
  const sealed = (hex) => {
    const bytes = Buffer.from(hex, 'hex');
    return Buffer.concat([bytes, Buffer.from(Uint32Array.of(crc32(bytes)).buffer)]);
  };
  // A container of 13 bytes, and in it a gzip block that claims 2^30 + 1.
  const parts = [sealed('0d0000000000000000000100'), sealed('01000000f400000001')];
  const whole = readFileSync(fixture('reads.cram'));
  const path = join(folder, 'huge.cram');
  writeFileSync(path, Buffer.concat([whole.subarray(0, 26), ...parts, whole.subarray(-38)]));
  await expect(CramReader.open(path)).rejects.toThrow(/huge.cram has a container of over 1 GiB/);
});
