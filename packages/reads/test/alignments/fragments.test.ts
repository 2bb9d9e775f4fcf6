import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addReadCounts, DEFAULT_READ_FILTERS, filterWarnings } from '@weft/reads';
import { makeRead } from '@weft/testing/alignments';
import { scratchFolder } from '@weft/testing/paths';
import { describe, expect, test } from 'vitest';
import { extract, sitesAt, unpack, writeBam } from './helpers.ts';

const folder = scratchFolder();
const [FIRST, SECOND, SUPPLEMENTARY] = [0x41, 0x81, 0x800];

/** One sample's fragments and counts at sites of chr1. */
async function run(reads, positions, filters?) {
  const [evidence] = await extract(writeBam(folder, reads.map(makeRead)), [sitesAt(positions)], filters);
  return {
    ...evidence,
    fragments: evidence.spelled[0],
    packed: evidence.fragments,
    counts: evidence.counts[0],
  };
}
const fragmentsOf = async (...given) => (await run(...given)).fragments;

/** A read of one base, at a 1-based position. */
const at = (position, bases, more = {}) => ({ start: position - 1, bases, ...more });
const upTo = (count, step = 1) => Array.from({ length: count }, (_, i) => step * i + 1);

describe('a read', () => {
  test('is walked through every CIGAR operation', async () => {
    const read = {
      start: 10,
      cigar: '3H2S2M1I1=2D1X3N1P1M1S2H',
      bases: 'CC' + 'AC' + 'C' + '=' + 'C' + 'A' + 'C',
    };
    expect(await fragmentsOf([read], upTo(30))).toEqual(['10A30 11C30 12A30 15C30 19A30']);
    expect(await fragmentsOf([read], upTo(30), { useSoftClips: true })).toEqual([
      '8C30 9C30 10A30 11C30 12A30 15C30 19A30 20C30',
    ]);
    expect(await fragmentsOf([read], [9], { useSoftClips: true })).toEqual(['0C30']);
  });

  test('has its base and mapping errors combined', async () => {
    const reads = [
      [30, 30],
      [40, 20],
      [20, 60],
      [37, 255],
      [255, 60],
    ].map(([base, mappingQuality], i) => at(i + 1, 'A', { qualities: [base], mappingQuality }));
    expect(await fragmentsOf(reads, upTo(5))).toEqual(['0A27', '1A20', '2A20', '3A37', '4A20']);
  });

  test('informs both sites of one position, and no site that is not a SNP', async () => {
    const sites = { ...sitesAt([5, 5, 5]), ref: ['A', 'AT', 'a'], alt: ['C', 'A', 'g'] };
    const [{ spelled }] = await extract(writeBam(folder, [makeRead(at(5, 'A'))]), [sites]);
    expect(spelled).toEqual([['0A30 2A30']]);
  });

  test('without bases or a CIGAR shows nothing', async () => {
    expect(await fragmentsOf([at(1, '', { cigar: '5M' }), at(1, 'AAA', { cigar: '' })], upTo(5))).toEqual([]);
  });

  test('of 100 kb is one fragment, however many sites it covers', async () => {
    const { packed } = await run([at(1, 'AC'.repeat(50_000))], upTo(20_000, 5));
    expect([...packed.fragmentOffsets]).toEqual([0, 20_000]);
    expect(packed.alleles.every((allele, i) => allele === i % 2)).toBe(true);
  });
});

describe('filters', () => {
  const reads = [
    at(1, 'C'),
    ...[0x4, 0x400, 0x400, 0x100, 0x200].map((flags) => at(1, 'A', { flags })),
    at(1, 'A', { mappingQuality: 19 }),
    at(1, 'A', { flags: FIRST, templateLength: -2001 }),
    at(1, 'A', { qualities: [9] }),
    at(1, 'G'),
  ];

  test('count what each takes', async () => {
    const { fragments, counts } = await run(reads, [1]);
    expect(fragments).toEqual(['0C30']);
    expect(counts).toMatchObject({
      ...{ reads: 10, used: 1, fragments: 1, observations: 1 },
      lost: { unmapped: 1, duplicate: 2, secondary: 1, failedQc: 1, mappingQuality: 1, insertSize: 1 },
      lostBases: { baseQuality: 1, otherAllele: 1 },
    });
    expect(addReadCounts(counts, counts)).toMatchObject({
      reads: 20,
      lost: { duplicate: 4 },
      lostBases: { otherAllele: 2 },
    });
    expect(filterWarnings(counts, DEFAULT_READ_FILTERS)).toEqual([]);
  });

  test('can be lifted', async () => {
    const lifted = { excludeFlags: 0, minMappingQuality: 0, minBaseQuality: 0, maxInsertSize: 3000 };
    const distinct = reads.map((read, i) => ({ ...read, name: `r${i}` }));
    expect((await run(distinct, [1], lifted)).counts).toMatchObject({
      observations: 8,
      lost: { unmapped: 1 },
    });
  });

  test.each([
    [{ flags: 0x400 }, /^100% of the reads were dropped as duplicates.*--exclude-flags/],
    [{ mappingQuality: 0 }, /mapping quality below 20.*--min-mapping-quality/],
    [{ qualities: [2] }, /quality below 10.*--min-base-quality/],
    [{ bases: 'T' }, /neither REF nor ALT.*genome build/],
  ])('warn when one takes nearly all: %o', async (fault, warning) => {
    const { fragments, counts } = await run(
      upTo(100).map((position) => at(position, 'A', fault)),
      upTo(100),
    );
    expect(fragments).toEqual([]);
    expect(filterWarnings(counts, DEFAULT_READ_FILTERS)).toEqual([expect.stringMatching(warning)]);
  });

  test('downsample by seed, and keep mates together', async () => {
    const pairs = upTo(500, 2).flatMap((position) =>
      [FIRST, SECOND].map((flags, i) => at(position + i, 'A', { name: `p${position}`, flags })),
    );
    const [one, again, other] = await Promise.all(
      [1, 1, 2].map((seed) => run(pairs, upTo(1000), { keepFraction: 0.3, seed })),
    );
    expect(one.fragments.length / 500).toBeCloseTo(0.3, 1);
    expect([one.counts.observations, one.counts.lost.downsampled]).toEqual([
      2 * one.fragments.length,
      1000 - 2 * one.fragments.length,
    ]);
    expect(again.fragments).toEqual(one.fragments);
    expect(other.fragments).not.toEqual(one.fragments);
  });

  test('cap the depth without favouring early reads or thinning shallow sites', async () => {
    const deep = upTo(400).map((i) => at(1, i <= 200 ? 'A' : 'C', { name: `d${i}` }));
    const { packed, counts } = await run([...deep, at(1, 'AA', { name: 'wide' })], [1, 2], { maxDepth: 60 });
    const observations = unpack(packed).flat(2);
    expect([0, 1].map((wanted) => observations.filter(({ site }) => site === wanted).length)).toEqual([
      60, 1,
    ]);
    expect(Math.abs(observations.filter(({ allele }) => allele === 1).length - 30)).toBeLessThan(12);
    expect(counts.lostBases.depthCap).toBe(341);
  });
});

describe('a molecule', () => {
  test('counts once where its mates overlap', async () => {
    const mates = [
      at(1, 'AAAAA', { name: 'p', flags: FIRST, qualities: [30, 25, 37, 30, 30] }),
      at(2, 'ACCCC', { name: 'p', flags: SECOND, qualities: [35, 12, 30, 35, 30] }),
    ];
    const { fragments, counts } = await run(mates, upTo(6));
    expect(fragments).toEqual(['0A30 1A35 2A25 5C30']);
    expect(counts.lostBases.overlap).toBe(6);
  });

  test('takes in the parts of a split read, unless they lie far apart', async () => {
    const parts = [
      at(1, 'A', { flags: SUPPLEMENTARY }),
      at(30_001, 'C'),
      at(200_001, 'C', { flags: SUPPLEMENTARY }),
    ];
    expect(
      await fragmentsOf(
        parts.map((part) => ({ ...part, name: 'long' })),
        [1, 30_001, 200_001],
      ),
    ).toEqual(['0A30 1C30', '2C30']);
  });

  test('is not made of single reads that share a name', async () => {
    expect(await fragmentsOf([at(1, 'A', { name: '*' }), at(2, 'C', { name: '*' })], [1, 2])).toEqual([
      '0A30',
      '1C30',
    ]);
  });

  test('is chained by barcode up to the gap, and untagged reads never chain', async () => {
    const positions = [1, 2, 3, 40_000, 80_000, 140_000];
    const reads = positions.map((position, i) =>
      at(position, 'A', i === 1 || i === 2 ? {} : { tags: { XY: 3, BX: 'ACGT-1' } }),
    );
    expect(await fragmentsOf(reads, positions)).toEqual(['0A30 3A30 4A30', '1A30', '2A30', '5A30']);
    expect(await fragmentsOf(reads, positions, { maxBarcodeGap: 60_000 })).toHaveLength(3);
    expect(await fragmentsOf(reads, positions, { linkBarcodes: false })).toHaveLength(6);
  });

  test.each([
    [{ BX: 'A01C10B20D96' }, 1],
    [{ BX: '100_20_3' }, 1],
    [{ BX: 'ACGTACGT', VX: 1 }, 1],
    [{ BX: 'A01C00B20D96' }, 2],
    [{ BX: '12_0_3' }, 2],
    [{ BX: 'ACGNACGT-1' }, 2],
    [{ BX: 'ACGTACGT', VX: 0 }, 2],
    [{ BX: '' }, 2],
  ])('with the tags %o: two reads make %i', async (tags, count) => {
    expect(await fragmentsOf([at(1, 'A', { tags }), at(9, 'A', { tags })], [1, 9])).toHaveLength(count);
  });

  test("takes its barcode from either mate, and none if the mates' differ", async () => {
    const pair = (name, position, ...barcodes) =>
      barcodes.map((BX, i) =>
        at(position + i, 'A', { name, flags: [FIRST, SECOND][i], tags: BX ? { BX } : {} }),
      );
    const reads = [...pair('p', 1, '', 'x1'), ...pair('q', 3, 'x1', 'x2'), ...pair('r', 5, 'x1', 'x1')];
    expect(await fragmentsOf(reads, upTo(6))).toEqual(['0A30 1A30 4A30 5A30', '2A30 3A30']);
  });

  test('stays whole while the many reads around it are put away', async () => {
    const positions = upTo(20_000, 50);
    const reads = positions.map((position, i) =>
      at(
        position,
        'A',
        i % 500 === 0 ? { tags: { BX: 'x1' } } : { name: `p${i >> 1}`, flags: [FIRST, SECOND][i % 2] },
      ),
    );
    const lengths = unpack((await run(reads, positions)).packed)[0].map(({ length }) => length);
    expect([40, 2, 1].map((wanted) => lengths.filter((length) => length === wanted).length)).toEqual([
      1, 9960, 40,
    ]);
  });
});

describe('a base written as =', () => {
  const bam = writeBam(folder, [makeRead({ start: 0, bases: '===' })]);
  const sites = [sitesAt([1, 2, 3])];
  const warningsOf = ({ counts: [own] }) => filterWarnings(addReadCounts(own, own), DEFAULT_READ_FILTERS);

  test("is the reference's, which may be a site's REF, its ALT or neither", async () => {
    const reference = join(folder, 'equals.fa');
    writeFileSync(reference, '>1\nAcG\n');
    const [evidence] = await extract(bam, sites, {}, { reference });
    expect(evidence.spelled).toEqual([['0A30 1C30']]);
    expect(warningsOf(evidence)).toEqual([]);
  });

  test('is taken for REF without a reference, with a warning', async () => {
    const [evidence] = await extract(bam, sites);
    expect(evidence.spelled).toEqual([['0A30 1A30 2A30']]);
    expect(warningsOf(evidence)).toEqual([expect.stringMatching(/6 bases .*--reference/)]);
  });
});

describe('reads without a name', () => {
  const reads = upTo(400).map((i) => at(5, 'AC'[i % 2], { name: '*', flags: i % 4 < 2 ? FIRST : SECOND }));
  const altShare = (fragments) => fragments.filter((each) => each === '0C30').length / fragments.length;

  test('are each a molecule', async () => {
    const fragments = await fragmentsOf(reads, [5], { maxDepth: 1000 });
    expect([fragments.length, altShare(fragments)]).toEqual([400, 0.5]);
  });

  test('are drawn one by one', async () => {
    const { length } = await fragmentsOf(reads, [5], { maxDepth: 1000, keepFraction: 0.5 });
    // Four standard deviations.
    expect(Math.abs(length - 200)).toBeLessThan(40);
  });

  test('are capped without regard to their order', async () => {
    const sorted = reads.toSorted((a, b) => a.bases.localeCompare(b.bases));
    expect(Math.abs(altShare(await fragmentsOf(sorted, [5], { maxDepth: 100 })) - 0.5)).toBeLessThan(0.2);
  });
});
