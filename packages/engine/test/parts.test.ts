import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { range, sharedArray, sum } from '@weft/core';
import { allocatePacked } from '@weft/formats/posteriors';
import {
  digest,
  isWhole,
  packLikelihoods,
  readRecords,
  Scratch,
  takeLock,
  unpackLikelihoods,
  writeRecords,
} from '@weft/store';
import { scratchFolder } from '@weft/testing/paths';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cutWindows } from '../src/job/bounds.ts';
import { chooseSamples } from '../src/plan/samples.ts';
import { open, share } from '../src/pool/share.ts';
import { fitWithin, peakOf } from '../src/session/limits.ts';
import { cheapestAssignment } from '../src/window/cheapest-assignment.ts';
import { readStripe, spill } from '../src/window/posterior-store.ts';
import { carryAcross } from '../src/window/seams.ts';
import { folderMaker } from './helpers.ts';

const at = folderMaker(scratchFolder())();
const holds = (...args) => fc.assert(fc.property(...args), { seed: 1 });

test('windows report each site once, within their size, and never across a change of ploidy', () => {
  const edges = fc.array(fc.nat(300), { minLength: 4, maxLength: 4 }).map((all) => all.sort((a, b) => a - b));
  holds(
    edges,
    fc.uniqueArray(fc.nat(300), { maxLength: 3 }),
    fc.integer({ min: 1, max: 80 }),
    fc.nat(20),
    ([a, b, c, d], changes, sites, flank) => {
      const breaks = changes.toSorted((x, y) => x - y);
      const windows = cutWindows({ span: { from: a, to: d }, core: { from: b, to: c } }, breaks, {
        sites,
        flank,
      });
      expect(windows.flatMap(({ core }) => range(core.from, core.to))).toEqual(range(b, c));
      for (const { core, span } of windows) {
        expect(core.to - core.from).toBeLessThanOrEqual(sites + 2 * flank);
        expect(breaks.filter((site) => site > core.from && site < core.to)).toEqual([]);
        expect(span.from >= a && span.from <= Math.max(a, core.from - flank)).toBe(true);
        expect(span.to <= d && span.to >= Math.min(d, core.to + flank)).toBe(true);
      }
    },
  );
});

test('the matching of founders costs as little as the best of all permutations', () => {
  const permutations = (items) =>
    items.length === 0
      ? [[]]
      : items.flatMap((item) =>
          permutations(items.filter((other) => other !== item)).map((rest) => [item, ...rest]),
        );
  const square = (size) =>
    fc.array(fc.array(fc.nat(9), { minLength: size, maxLength: size }), { minLength: size, maxLength: size });
  holds(fc.integer({ min: 1, max: 5 }).chain(square), (costs) => {
    const costOf = (order) => sum(order.map((column, row) => costs[row][column]));
    const found = cheapestAssignment(costs);
    expect(found.toSorted()).toEqual(range(0, costs.length));
    expect(costOf(found)).toBe(Math.min(...permutations(range(0, costs.length)).map(costOf)));
  });
});

test("phase follows the heterozygotes nearest the join, but a genotyped parent's child keeps its order", () => {
  const seam = (near, far) => ({
    sites: 100,
    join: 50,
    phase: Int8Array.from(range(0, 200), (i) => ({ 49: near, 2: far, 5: far })[i % 100] ?? 0),
  });
  const [left, right] = [seam(127, 127), seam(-127, 127)];
  expect([...carryAcross({ flips: Uint8Array.of(0, 1) }, left, right, undefined).flips]).toEqual([1, 0]);
  const family = [
    { sample: 0, father: -1, mother: -1 },
    { sample: 1, father: 0, mother: -1 },
  ];
  expect([...carryAcross({}, left, right, family).flips]).toEqual([1, 0]);
});

test('stored likelihoods come back exactly, for any sites and samples', () => {
  const cell = fc.tuple(
    fc.oneof(fc.constant(1), fc.float({ min: 0, max: 1, noNaN: true })),
    fc.integer({ min: -1, max: 2 }),
  );
  holds(fc.array(cell, { minLength: 900, maxLength: 900 }), fc.nat(299), (cells, from) => {
    const values = Float32Array.from(cells.flatMap(([value]) => [1, value, value / 2]));
    const calls = Int8Array.from(cells, ([, call]) => call);
    const target = { values: new Float32Array(3 * (300 - from)), calls: new Int8Array(300 - from) };
    unpackLikelihoods(packLikelihoods({ values, calls }, 300), 1000, [-1, 0, -1], target, {
      from: 1000 + from,
      to: 1300,
    });
    expect(
      Buffer.from(target.values.buffer).equals(Buffer.from(values.slice(3 * (300 + from), 1800).buffer)),
    ).toBe(true);
    expect(target.calls.join()).toBe(calls.slice(300 + from, 600).join());
  });
});

test('posteriors that were spilled in parts are read back in the order of the samples', () => {
  const scratch = new Scratch(at());
  const valueOf = (site, sample) => 100 * site + 10 * sample;
  const parts = [
    [0, 3],
    [1, 2, 4],
  ].map((samples) => {
    const packed = allocatePacked({ sites: 4, samples: samples.length, founderCount: 2 });
    packed.cells.set(range(0, 4).flatMap((site) => samples.map((sample) => valueOf(site, sample))));
    packed.founderDosages.set([...packed.cells].flatMap((value) => [value + 1, value + 2]));
    return spill(scratch, packed, samples);
  });
  const stripe = readStripe(
    { descriptor: scratch.descriptor, parts, sampleCount: 5, founderCount: 2 },
    { from: 1, to: 3 },
  );
  scratch.close();
  const expected = [1, 2].flatMap((site) => range(0, 5).map((sample) => valueOf(site, sample)));
  expect([[...stripe.cells], [...stripe.founderDosages]]).toEqual([
    expected,
    expected.flatMap((value) => [value + 1, value + 2]),
  ]);
});

test('a shared value keeps its identity, and its large shared arrays are not copied', () => {
  const large = sharedArray(Float32Array, 10_000);
  const shared = share(-1, {
    large,
    own: [new Uint16Array(20_000).fill(7)],
    small: Uint8Array.of(1),
    names: new Map([['a', 1]]),
  });
  const opened = open(structuredClone(shared));
  large[5] = 3;
  expect([opened.large[5], opened.own[0][19_999], opened.small[0], opened.names.get('a')]).toEqual([
    3, 7, 1, 1,
  ]);
  expect(shared.skeleton.length).toBeLessThan(200);
  expect(open(structuredClone(shared))).toBe(opened);
});

describe('a stored file', () => {
  const kind = { name: 'test file', version: 3, remedy: 'Make it again.' };
  const stored = { path: at('stored'), key: 'k' };
  const value = {
    floats: sharedArray(Float32Array, 5).fill(0.5).subarray(1, 3),
    far: Infinity,
    none: undefined,
    map: new Map([[1, 'a']]),
  };
  const write = () =>
    writeRecords(
      kind,
      stored,
      (file) => (file.add('value', value), file.addBytes('empty', new Uint8Array(0))),
    );

  test('gives back plain data, unless it is of another version, kind or key', async () => {
    await write();
    const read = (own, key) => () =>
      readRecords({ ...kind, ...own }, { ...stored, key }, (file) => file.value('value'));
    expect(read({}, 'k')()).toEqual(value);
    expect(read({ version: 4 }, 'k')).toThrow(
      'has format version 3, but this weft reads version 4. Make it again.',
    );
    expect(read({ name: 'piece' }, 'k')).toThrow('another kind of file');
    expect(read({}, 'other')).toThrow('is stale');
  });

  test('is found out if any byte is changed, or it is cut anywhere', async () => {
    await write();
    const good = readFileSync(stored.path);
    expect(isWhole(kind, stored)).toBe(true);
    for (const damaged of range(0, good.length).flatMap((i) => [
      good.subarray(0, i),
      good.with(i, good[i] ^ 1),
    ])) {
      writeFileSync(stored.path, damaged);
      expect(isWhole(kind, stored)).toBe(false);
    }
  });
});

test('a digest ignores the order of keys, and nothing else', () => {
  expect(digest({ a: 1, b: [2], c: undefined })).toBe(digest({ b: [2], a: 1 }));
  const different = [
    ['a', 'b'],
    ['a,b'],
    [['a'], 'b'],
    ['1'],
    [1],
    [1, 2],
    [12],
    [Uint8Array.of(1)],
    [null],
    [[]],
  ];
  expect(new Set(different.map((value) => digest(value))).size).toBe(different.length);
});

test("another machine's lock holds until its heartbeat stops", () => {
  writeFileSync(at('lock'), JSON.stringify({ host: 'elsewhere', pid: 7 }));
  expect(() => takeLock(at('lock'), 'out.vcf')).toThrow(
    'Another run (process 7 on elsewhere) is writing out.vcf',
  );
  utimesSync(at('lock'), 1, 1);
  takeLock(at('lock'), 'out.vcf')();
});

test('the threads and windows that are chosen fit the budget, and one thread more would not', () => {
  const megabytes = fc.nat(500).map((count) => count * 2 ** 20);
  holds(
    fc.record({ fixedBytes: megabytes, threadBytes: megabytes, windowBytes: megabytes }),
    fc.nat(4000),
    (demand, budget) => {
      const limits = { threads: 8, memory: budget * 2 ** 20, budgeted: true };
      if (peakOf(demand, 1) > limits.memory)
        return void expect(() => fitWithin(demand, limits)).toThrow('--memory');
      const { threads, windows } = fitWithin(demand, limits);
      expect(peakOf(demand, threads, windows)).toBeLessThanOrEqual(limits.memory);
      expect(threads === 8 || peakOf(demand, threads + 1) > limits.memory).toBe(true);
    },
  );
});

test('a share of the samples keeps those that it must, and too many samples are refused', () => {
  const names = range(0, 40).map(String);
  const { samples } = chooseSamples(names, { sampleShare: { share: 0.25, keep: [39, 2] } }, 1);
  expect(samples).toHaveLength(10);
  expect(samples).toEqual(expect.arrayContaining(['2', '39']));
  expect(() => chooseSamples(new Array(1_000_001), {}, 1)).toThrow(
    '1,000,001 samples, but a run takes at most 1,000,000',
  );
});
