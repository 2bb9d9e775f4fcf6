import { copyFileSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '@weft/core';
import { BamReader } from '@weft/formats/bam/reader';
import { closeReference, scanAlignmentFile } from '@weft/reads';
import { makeRead, operationsOf, randomReads, scanAll, toRead } from '@weft/testing/alignments';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CONTIGS, extract, sitesAt, spell, writeBam } from './helpers.ts';

const folder = scratchFolder();
const fixture = (name) => repoPath('test-data/alignments', name);
const every = (step, end) => Array.from({ length: end / step }, (_, i) => step * (i + 1));
const GROUPS = ['@RG\tID:a\tSM:ann', '@RG\tID:b\tSM:ben', '@RG\tID:c\tSM:ann'];

/** The rules of docs/reads.md, base by base, for reads that all lie within the linking limits. */
function plainFragments(reads, { positions }) {
  const molecules = new Map();
  for (const read of reads.filter(({ flags, mappingQuality }) => !(flags & 0x704) && mappingQuality >= 20)) {
    const key = read.tags.BX ?? read.name;
    let [onRead, position] = [0, read.start + 1];
    for (const kind of operationsOf(read.cigar).flatMap(({ length, kind }) => Array(length).fill(kind))) {
      const [site, allele] = [positions.indexOf(position), 'AC'.indexOf(read.bases[onRead])];
      if (kind === 'M' && site >= 0 && allele >= 0 && read.qualities[onRead] >= 10) {
        const right = (1 - 10 ** (-read.qualities[onRead] / 10)) * (1 - 10 ** (-read.mappingQuality / 10));
        const best = molecules.get(key) ?? molecules.set(key, []).get(key);
        best[site] ??= [0, 0];
        best[site][allele] = Math.max(best[site][allele], Math.round(-10 * Math.log10(1 - right)));
      }
      if ('MIS'.includes(kind)) onRead++;
      if ('MDN'.includes(kind)) position++;
    }
  }
  return [...molecules.values()]
    .map((best) =>
      best.flatMap(([ref, alt], site) =>
        Math.abs(ref - alt) < 10 ? [] : { site, allele: Number(alt > ref), quality: Math.abs(ref - alt) },
      ),
    )
    .filter(({ length }) => length > 0)
    .map(spell)
    .sort();
}

test('fragments equal those of a plain walk over random reads', async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.constantFrom(1, 5, 40), async (seed, step) => {
      const reads = randomReads(new Random(seed), ['AC'.repeat(400), 'AAC'.repeat(200)], 60);
      const sites = CONTIGS.map(({ name }) => sitesAt(every(step, 600), name));
      const evidence = await extract(writeBam(folder, reads, { lines: GROUPS }), sites, { maxDepth: 1000 });
      sites.forEach((own, contig) => {
        const expected = ['ac', 'b'].map((groups) =>
          plainFragments(
            reads.filter((read) => read.contig === contig && groups.includes(read.tags.RG)),
            own,
          ),
        );
        expect(evidence[contig].spelled.map((fragments) => fragments.toSorted())).toEqual(expected);
      });
    }),
    { seed: 1, numRuns: 20 },
  );
});

test.each(['reads.cram', 'embedded.cram', 'mixed.cram'])('%s gives the evidence of the BAM', async (name) => {
  const sites = [
    sitesAt(every(3, 3000), 'chr3'),
    sitesAt(every(7, 70_000).slice(4000)),
    sitesAt(every(2, 1000), 'HLA:01'),
  ];
  for (const filters of [{}, { useSoftClips: true, maxInsertSize: 120, maxDepth: 2, keepFraction: 0.8 }]) {
    const expected = await extract(fixture('reads.bam'), sites, filters);
    expect(expected.every(({ spelled }) => spelled[0].length > 10 && spelled[1].length > 5)).toBe(true);
    const found = await extract(fixture(name), sites, filters, { reference: fixture('reference.fa') });
    expect(JSON.stringify(found)).toBe(JSON.stringify(expected));
  }
});

test('contigs that have no reads or no sites, or that the file lacks, give empty evidence', async () => {
  const evidence = await extract(fixture('reads.bam'), [
    sitesAt([1], 'unread'),
    sitesAt([1], 'chrX'),
    sitesAt([]),
  ]);
  expect(evidence.map(({ spelled }) => spelled)).toEqual(Array(3).fill([[], []]));
});

test('the fixture has what the comparisons rely on', async () => {
  const reads = await scanAll(new BamReader(fixture('reads.bam')), toRead);
  expect(new Set(reads.flatMap(({ cigar }) => cigar.match(/\D/g)))).toEqual(new Set('MIDNSHP'));
});

describe('samples', () => {
  const samplesOf = async (lines) =>
    (await scanAlignmentFile(writeBam(folder, [], { lines, name: '007.sorted.bam' }), expect.unreachable))
      .samples;

  test('are named by SM, or else after the file', async () => {
    expect(await samplesOf([])).toEqual(['007.sorted']);
    expect(await samplesOf(['@RG\tID:a'])).toEqual(['007.sorted']);
    expect(await samplesOf(['@RG\tID:a', '@RG\tID:b\tSM:x y'])).toEqual(['x y']);
    expect(await samplesOf([...GROUPS, '@RG\tID:d'])).toEqual(['ann', 'ben', '007.sorted']);
  });

  test('are split by read group, and share no names or barcodes', async () => {
    const reads = [
      { start: 0, flags: 0x41, tags: { RG: 'a' } },
      { start: 1, flags: 0x81, tags: { RG: 'c', BX: 'x1' } },
      { start: 2, flags: 0x81, tags: { RG: 'b', BX: 'x1' } },
      { start: 3, tags: { RG: 'ab' } },
      { start: 3 },
    ];
    const path = writeBam(
      folder,
      reads.map((read) => makeRead({ ...read, name: 'same', bases: 'A' })),
      { lines: GROUPS },
    );
    const [split] = await extract(path, [sitesAt([1, 2, 3, 4])]);
    expect(split.spelled).toEqual([['0A30', '1A30'], ['2A30']]);
    expect(split.counts[0].lost.noReadGroup).toBe(2);
    const [pooled] = await extract(path, [sitesAt([1, 2, 3, 4])], {}, { oneSample: true });
    expect(pooled.spelled).toEqual([['0A30', '1A30 2A30', '3A30', '3A30']]);
  });
});

describe('a scan', () => {
  test('tells the format by content, and warns of a stale index', async () => {
    const path = join(folder, 'misnamed.bam');
    copyFileSync(fixture('reads.cram'), path);
    copyFileSync(fixture('reads.cram.crai'), `${path}.crai`);
    utimesSync(`${path}.crai`, 0, 0);
    const warnings = [];
    const file = await scanAlignmentFile(path, (message) => warnings.push(message));
    expect(file).toMatchObject({ format: 'cram', samples: ['ann', 'ben'], index: `${path}.crai` });
    expect(file.contigs[1]).toEqual({ name: 'HLA:01', length: 1000 });
    expect(warnings).toEqual([expect.stringMatching(/misnamed.bam.crai is older than/)]);
  });

  test.each([
    ['', /is empty/],
    ['@HD\tVN:1.6\n', /is SAM text/],
    ['chr1\t100\tA\tC\n', /is not a BAM or CRAM/],
    [readFileSync(fixture('reads.bam')).subarray(0, 30_000), /is cut short/],
  ])('refuses what is no whole BAM (%#)', async (content, message) => {
    writeFileSync(join(folder, 'bad.bam'), content);
    await expect(scanAlignmentFile(join(folder, 'bad.bam'), expect.unreachable)).rejects.toThrow(message);
  });
});

test('no file stays open, whether reading ends well or not', async () => {
  const openFiles = () => readdirSync('/dev/fd').length;
  const damaged = join(folder, 'damaged.bam');
  writeFileSync(damaged, readFileSync(fixture('reads.bam')).fill(0, 20_000, 20_010));
  closeReference();
  const before = openFiles();
  for (const name of ['reads.bam', 'reads.cram']) {
    await scanAlignmentFile(fixture(name), () => {});
    await extract(fixture(name), [sitesAt([500])], {}, { reference: fixture('reference.fa') });
  }
  await expect(extract(damaged, [sitesAt([500])])).rejects.toThrow(/damaged.bam is damaged/);
  await expect(extract(fixture('reads.cram'), [sitesAt(every(100, 5000))])).rejects.toThrow(/--reference/);
  closeReference();
  expect(openFiles()).toBe(before);
});
