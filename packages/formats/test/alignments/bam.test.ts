import { readFileSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BamFile } from '@gmod/bam';
import { BamReader } from '@weft/formats/bam/reader';
import { memoryFile } from '@weft/formats/index/reader';
import {
  bamData,
  bgzf,
  damagedCopies,
  fingerprint,
  makeRead,
  resultOrRefusal,
  scanAll,
  toRead,
} from '@weft/testing/alignments';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { copyFixtures, fixture, someRanges, startsIn } from './fixtures.ts';

const folder = scratchFolder();
const header = {
  contigs: [
    { name: 'chr1', length: 1e6 },
    { name: 'chr2', length: 1e6 },
  ],
};
const all = await scanAll(new BamReader(fixture('reads.bam')), toRead);

async function readData(data, ranges?) {
  const path = join(folder, 'made.bam');
  writeFileSync(path, bgzf(data));
  return scanAll(new BamReader(path), toRead, ranges);
}

test('gives the records that @gmod/bam gives', async () => {
  const [bamFilehandle, baiFilehandle] = ['reads.bam', 'reads.bam.bai'].map((name) =>
    memoryFile(readFileSync(fixture(name))),
  );
  const file = new BamFile({ bamFilehandle, baiFilehandle });
  const records = [];
  for (const contig of ['chr1', 'HLA:01', 'chr3'])
    records.push(...(await file.getRecordsForRange(contig, 0, 1e6)));
  expect(records.length).toBeGreaterThan(1000);
  expect(all).toEqual(
    records.map((record) => ({
      name: record.name,
      flags: record.flags,
      contig: record.ref_id,
      start: record.start,
      mappingQuality: record.mq,
      cigar: record.CIGAR,
      mateStart: record.next_pos,
      templateLength: record.template_length,
      bases: record.seq,
      qualities: [...record.qual],
      tags: { ...record.tags },
    })),
  );
});

test.each([['reads.bam.bai'], ['reads.bam.csi'], []])(
  'finds the reads of any ranges with the index %s',
  async (...index) => {
    const path = copyFixtures(folder, 'reads.bam', ...index);
    await fc.assert(
      fc.asyncProperty(someRanges, async (ranges) => {
        expect(await scanAll(new BamReader(path), ({ start }) => start, ranges)).toEqual(
          startsIn(all, ranges),
        );
      }),
      { seed: 1, numRuns: 40 },
    );
  },
);

test('reads a read that spans many blocks and has over 65,535 CIGAR operations', async () => {
  const long = makeRead({
    start: 5,
    bases: 'ACG'.repeat(40_000),
    cigar: '3M1D'.repeat(39_999) + '3M',
    tags: { BX: 'x' },
  });
  const short = makeRead({ start: 9, bases: 'ACGTN' });
  const [found, ...others] = await readData(bamData(header, [long, short]), [
    { contig: 0, start: 159_000, end: 160_000 },
  ]);
  expect(
    JSON.stringify([found.cigar, found.bases, found.tags, others]) ===
      JSON.stringify([long.cigar, long.bases, long.tags, []]),
  ).toBe(true);
});

describe('an index', () => {
  test.each(['reads.bam.bai', 'reads.bam.csi'])('%s spares the blocks outside a range', async (index) => {
    const path = copyFixtures(folder, 'reads.bam', index);
    writeFileSync(path, readFileSync(path).fill(0, 6000, 6100));
    const ranges = [{ contig: 0, start: 60_000, end: 61_000 }];
    if (index.endsWith('csi')) ranges[0].contig = 2;
    expect(await scanAll(new BamReader(path), ({ start }) => start, ranges)).toEqual(startsIn(all, ranges));
    await expect(scanAll(new BamReader(path), toRead)).rejects.toThrow(/reads.bam is damaged at byte \d+/);
  });

  test('is found as reads.bai, and is stale when it is the older', () => {
    const path = copyFixtures(folder, 'reads.bam', 'reads.bam.bai');
    const index = path.replace(/bam$/, 'bai');
    renameSync(`${path}.bai`, index);
    const state = () => {
      const reader = new BamReader(path);
      reader.close();
      return reader.index;
    };
    expect(state()).toEqual({ path: index, stale: false });
    utimesSync(index, 0, 0);
    expect(state()).toEqual({ path: index, stale: true });
  });

  test('of another file is refused, though that has the same contigs', () => {
    const path = copyFixtures(folder, 'reads.bam', 'reads.bam.bai');
    const list = readFileSync(repoPath('test-data/cohort/bamlist.txt'), 'utf8').trim().split('\n');
    const [first, ...others] = list.map((line) => repoPath('test-data/cohort/reads', line.split('/').at(-1)));
    writeFileSync(path, readFileSync(first));
    for (const other of [...others, fixture('reads.bam')]) {
      writeFileSync(`${path}.bai`, readFileSync(`${other}.bai`));
      expect(() => new BamReader(path)).toThrow(/reads.bam.bai is not the index of .*reads.bam/);
    }
  });
});

test.each(['reads.bam', 'reads.bam.bai', 'reads.bam.csi'])(
  'damage to %s gives all reads or a named error',
  async (name) => {
    const path = copyFixtures(folder, 'reads.bam', name);
    const ranges = [
      { contig: 0, start: 35_000, end: 70_000 },
      ...[1, 2].map((contig) => ({ contig, start: 0, end: 3000 })),
    ];
    const read = () => scanAll(new BamReader(path), fingerprint, ranges);
    const expected = await read();
    let refused = 0;
    await fc.assert(
      fc.asyncProperty(damagedCopies(readFileSync(fixture(name))), async (bytes) => {
        writeFileSync(path.replace(/reads.bam$/, name), bytes);
        const result = await resultOrRefusal(path, read);
        if (result === 'refused') refused++;
        else expect(result).toEqual(expected);
      }),
      { seed: 3, numRuns: 150 },
    );
    expect(refused).toBeGreaterThan(75);
  },
);

test('records that were broken before they were compressed give reads or a named error', async () => {
  const data = bamData(header, all.slice(0, 8));
  await fc.assert(
    fc.asyncProperty(damagedCopies(data), async (bytes) => {
      const result = await resultOrRefusal('made.bam', () => readData(bytes));
      if (result !== 'refused') expect(result.length).toBeLessThanOrEqual(8);
    }),
    { seed: 4, numRuns: 400 },
  );
});

test('refuses what it cannot read rightly, and says why', async () => {
  const [early, late, elsewhere] = [{ start: 5 }, { start: 9 }, { start: 1, contig: 1 }].map((place) =>
    makeRead({ ...place, bases: 'ACGT' }),
  );
  const firstContig = [{ contig: 0, start: 0, end: 100 }];
  await expect(readData(bamData(header, [late, early]))).rejects.toThrow(
    /not sorted by position: a read at chr1:6/,
  );
  await expect(readData(bamData(header, [early, elsewhere, late]), firstContig)).rejects.toThrow(
    /not sorted/,
  );
  await expect(readData(bamData({ ...header, lines: ['@HD\tSO:queryname'] }, []))).rejects.toThrow(
    /by read name/,
  );
  await expect(readData(bamData(header, [{ ...early, cigar: '5M' }]))).rejects.toThrow(
    /CIGAR of read r5 does not fit/,
  );
  await expect(readData(bamData(header, [{ ...early, contig: 2 }]))).rejects.toThrow(
    /no contig of the header/,
  );
  await expect(readData(bamData(header, [early]).subarray(0, -1))).rejects.toThrow(
    /last record is incomplete/,
  );
  await expect(readData(Buffer.from('##fileformat=VCFv4.2\n'))).rejects.toThrow(/is not one/);
  const huge = Buffer.concat([bamData(header, []), Buffer.from([0, 0, 0, 0x40])]);
  await expect(readData(huge)).rejects.toThrow(/over 512 MiB, which is weft's limit/);
});
