import { NO_CALL, Random, range } from '@weft/core';
import { simulateAdmixture } from '@weft/testing/admixture/simulate';
import { describe, expect, test } from 'vitest';
import { fileWriter } from '../../../formats/test/inputs/helpers.ts';
import { PloidyJoiner } from '../../src/calls/call-ploidy.ts';
import { learnCallErrors } from '../../src/calls/learn/call-errors.ts';
import { callOf, reader, sequenced, triples, trueGenotypes } from './cohorts.ts';

const read = reader(fileWriter());
const likelihoods = async (record, options = {}) => triples((await read([record], options)).evidence.values);
const near = (rows, digits = 4) => rows.map((row) => row.map((value) => expect.closeTo(value, digits)));
const FLAT = [1, 1, 1];
const WRONG = 0.0025 / 0.995;

describe('the same reads in any spelling', () => {
  test.each([
    ['RD+AD', 'GT:DP:RD:AD:FREQ:ADF:ADR 0/1:3:2:1:33%:1:0 1/1:1:0:1:100%:0:1 ./.:0:.:.:.:.:.'],
    ['RO+AO', 'GT:DP:RO:QR:AO 0/1:3:2:60:1 1/1:1:0:0:1 .'],
    ['ADF+ADR', 'ADF:ADR 2,0:0,1 0,1:0,0 0,0:0,0'],
    ['CATG', 'GT:DP:CATG ./.:3:1,2,0,0 ./.:2:1,0,1,0 ./.:0:0,0,0,0'],
    ['DP4', 'DP4 1,1,0,1 0,0,1,0 0,0,0,0'],
    ['DPR', 'DPR 2,1 0,1 0,0'],
    ['DP+DV', 'DV:DP 1:3 1:1 0:0'],
    ['NR+NV', 'GT:NR:NV 0/1:3:1 1/1:1:1 ./.:0:0'],
    ['LAD', 'GT:LAA:LAD 0/1:1:2,1 1/1:1:0,1 0/0::0'],
    ['LAD', 'A><*>,C GT:LAD:LAA 0/2:2,0,1:1,2 2/2:0,1:2 ./.:0:.'],
  ])('%s', async (name, record) => {
    const { evidence, summary } = await read([record]);
    expect(triples(evidence.values)).toEqual(await likelihoods('AD 2,1 0,1 0,0'));
    expect(summary.fields).toEqual({ [`AD (as ${name})`]: 2 });
  });

  test('local likelihoods are put in the order of the record', async () => {
    expect(await likelihoods('A><*>,C LAA:LPL 2:20,0,10 1,2:20,90,90,0,90,10 .:0')).toEqual(
      near([[0.01, 1, 0.1], [0.01, 1, 0.1], FLAT]),
    );
  });

  test("a missing count of ALT is none, but one of REF spoils the cell's AD", async () => {
    expect(await likelihoods('GT:AD 0/0:1,. ./1:.,9')).toEqual(await likelihoods('GT:AD .:1,0 ./1'));
  });
});

describe('a call with', () => {
  test('DP is a homozygote only as surely as so many reads show', async () => {
    expect(await likelihoods('GT:DP 0/0:1 1/1:3 0/0:40 0/1:2 0/1:1 0/0:NA')).toEqual(
      near([
        [1, 0.5, WRONG],
        [WRONG, 0.125, 1],
        [1, WRONG, WRONG],
        [WRONG, 1, WRONG],
        FLAT,
        [1, WRONG, WRONG],
      ]),
    );
  });

  test('GQ is no surer than that says', async () => {
    expect(await likelihoods('GT:GQ:DP 0/0:10:. 0/1:20:. 0/0:10:30 0/0:99:2')).toEqual(
      near([
        [1, 0.1, WRONG],
        [0.01, 1, 0.01],
        [1, 0.1, WRONG],
        [1, 0.25, WRONG],
      ]),
    );
  });

  test('GP, on either scale, or DS gives those', async () => {
    expect(await likelihoods('GT:GP:PP:DS 0/0:0.8,0.16,0.04 0/0:0,10,20 0/0:.:20,0,10 0/0:.:.:0.2')).toEqual(
      near([
        [1, 0.2, 0.05],
        [1, 0.1, 0.01],
        [0.01, 1, 0.1],
        [1, 0.25, WRONG / 0.8],
      ]),
    );
  });

  test('no data is no evidence and no call, whatever else it says', async () => {
    const empty = [
      '0/0:0,0:0:1:.',
      '0/0:0,0:0:1:0,3,29',
      '0/0:.:0',
      '0/0:0,0',
      '0/0:.:.:0',
      '0/0:.:.:.:0,0,0',
      '0/0:.:.:.:.:0.333,0.333,0.334',
    ];
    for (const field of [undefined, 'GT']) {
      const { evidence, summary, warnings } = await read([`GT:AD:DP:GQ:PL:GP ${empty.join(' ')} 1/1:0,2`], {
        field,
      });
      expect(triples(evidence.values).slice(0, -1)).toEqual(empty.map(() => FLAT));
      expect([...evidence.calls]).toEqual([...empty.map(() => NO_CALL), 2]);
      expect(summary.callsWithoutData).toBe(7);
      expect(warnings).toEqual([expect.stringContaining('7 calls without data')]);
    }
  });

  test('depths that are all placeholders is used, but cannot check a result', async () => {
    const { evidence, summary } = await read(['GT:AD:DP 0/0:0,0:0 0/1:0,0:0 1/1:0,0:0']);
    expect(triples(evidence.values).map((row) => row.indexOf(1))).toEqual([0, 1, 2]);
    expect(summary.doubt).toMatch(/without reads/);
  });
});

describe('GP', () => {
  const random = new Random(1);
  const reads = trueGenotypes({ sites: 40 }).map((row) => row.map((g) => sequenced(g, 1, random)));
  const likelihoodOf = ([ref, alt]) => [0.001, 0.5, 0.999].map((share) => share ** alt * (1 - share) ** ref);
  const posterior = (counts, prior) => {
    const weights = likelihoodOf(counts).map((value, g) => value * prior[g]);
    return weights.map((weight) => weight / (weights[0] + weights[1] + weights[2]));
  };
  function hardyWeinberg(row) {
    let p = 0.5;
    const prior = () => [(1 - p) ** 2, 2 * p * (1 - p), p * p];
    for (let round = 0; round < 50; round++)
      p =
        row.map((counts) => posterior(counts, prior())).reduce((total, gp) => total + gp[1] / 2 + gp[2], 0) /
        row.length;
    return prior();
  }
  const records = (priorOf) =>
    reads.map((row) => {
      const prior = priorOf(row);
      return `GP ${row.map((counts) => posterior(counts, prior).map((p) => p.toFixed(4))).join(' ')}`;
    });

  test.each([
    ['no prior', () => FLAT],
    ["a caller's prior from the frequency", hardyWeinberg],
  ])('with %s gives back the likelihoods', async (_, priorOf) => {
    const { evidence, summary } = await read(records(priorOf));
    const got = triples(evidence.values);
    const errors = reads.flatMap((row, site) =>
      hardyWeinberg(row)[1] < 0.2
        ? []
        : row.map((counts, sample) => {
            const wanted = likelihoodOf(counts);
            return Math.max(
              ...wanted.map((value, g) => Math.abs(value / Math.max(...wanted) - got[sample * 40 + site][g])),
            );
          }),
    );
    expect(errors.length).toBeGreaterThan(1000);
    expect(Math.max(...errors)).toBeLessThan(0.05);
    expect(summary.doubt).toBeUndefined();
  });

  test('of an imputation cannot check another', async () => {
    const { summary } = await read(records(() => range(0, 3).map(() => random.uniform())));
    expect(summary.doubt).toMatch(/may come from an imputation/);
  });
});

describe('a field that contradicts GT', () => {
  const records = ['GT:AD 0/0:9,0 1/1:0,9 0/1:4,5 ./.:2,0', 'GT:AD 0/0:0,9 1/1:9,0 0/1:5,4 ./.:0,2'];
  const likeliest = ({ values }) => triples(values).map((row) => row.indexOf(1));

  test('at a whole site is read in the order of GT', async () => {
    const { evidence, warnings } = await read(records);
    expect(likeliest(evidence)).toEqual([0, 0, 2, 2, 1, 1, 0, 0]);
    expect(warnings).toEqual([
      expect.stringMatching(/At 1 site .* first at 1:2, .* contradict their AD.*--field AD.*--field GT/),
    ]);
    const reversed = await read(['GT:PL 0/0:60,9,0 1/1:0,9,60 ./.:30,3,0']);
    expect(likeliest(reversed.evidence)).toEqual([0, 2, 0]);
  });

  test('stands if it is asked for, unless the calls are kept', async () => {
    expect(likeliest((await read(records, { field: 'AD' })).evidence)).toEqual([0, 2, 2, 0, 1, 1, 0, 2]);
    expect(likeliest((await read(records, { field: 'AD', keepsCalls: true })).evidence)).toEqual([
      0, 0, 2, 2, 1, 1, 0, 0,
    ]);
  });

  test('in scattered cells is counted', async () => {
    const { warnings } = await read([records[0], 'GT:AD 0/0:9,0 0/0:9,9 1/1:0,9 0/1:30,0']);
    expect(warnings).toEqual([expect.stringMatching(/In 2 of 7 cells .* first at 1:2, AD contradicts GT/)]);
  });
});

describe('ploidy', () => {
  const texts = (stretches) => stretches.map(({ from, to, ploidy }) => `${from}-${to} ${ploidy.join('')}`);

  test('changes where the calls do, in whatever order the pieces come', async () => {
    const { stretches } = await read([
      'GT 0/1 . 0/0',
      'GT . 0/0 0/1',
      'GT 1 . 0/0',
      'GT . 0 0/0',
      'GT 0/0 1/1 0/0',
    ]);
    expect(texts(stretches)).toEqual(['0-2 222', '2-4 112', '4-5 222']);
    const joiner = new PloidyJoiner(3);
    joiner.add([{ from: 5, to: 9, ploidy: Uint8Array.of(0, 2, 2) }]);
    joiner.add(stretches);
    expect(texts(joiner.result().stretches)).toEqual(['0-2 222', '2-4 112', '4-9 222']);
  });

  test('that changes at every turn is given up', async () => {
    const joiner = new PloidyJoiner(2);
    joiner.add((await read(range(0, 30).map((site) => `GT ${site % 2 ? '0' : '0/1'} 1`))).stretches);
    expect([joiner.result().isIrregular, ...texts(joiner.result().stretches)]).toEqual([true, '0-30 21']);
  });

  test('above two is found by GT or by PL, and reduced only on request', async () => {
    const record = 'GT:PL:AD 0/1/0/0 .:30,0,10,20,40 1/1/1/1:.:0,9 0/1';
    const refused = await read([record]);
    expect([...refused.polyploids]).toEqual([4, 4, 4, 0]);
    expect(triples(refused.evidence.values).slice(0, 3)).toEqual([FLAT, FLAT, FLAT]);
    const reduced = await read([record], { asDiploid: true });
    expect(triples(reduced.evidence.values).map((row) => row.indexOf(1))).toEqual([1, 1, 2, 1]);
    expect(reduced.summary.doubt).toMatch(/reduced to diploids/);
  });
});

describe('what is learnt of bare calls', () => {
  /** `cell` makes each from the true genotype. */
  async function learnt(cell, { format = 'GT', ...settings } = {}, options = {}) {
    const random = new Random(2);
    const records = trueGenotypes(settings).map(
      (row) => `${format} ${row.map((g, sample) => cell(g, random, sample)).join(' ')}`,
    );
    const { summary, warnings, evidence } = await read(records, { learn: true, ...options });
    return { ...summary.calls, warnings, evidence };
  }
  const exact = (g) => callOf([2 - g, g]);
  const oneRead = (g, random) => exact(2 * Number(random.uniform() < g / 2));
  const admixed = simulateAdmixture({ length: 4e6, spacing: 8000, samples: 24, panel: 1, share: 0.4 });
  const SOUND = { isChecked: true, homozygoteError: 0, lostHeterozygotes: 0, warnings: [] };

  test.each([
    ['outbred', {}],
    ['inbred', { inbred: true }],
    ['inbred and sparse', { inbred: true, switches: 0.1, founderCount: 2 }],
  ])('is nothing if they are right and %s', async (_, settings) => {
    expect(await learnt(exact, settings)).toMatchObject(SOUND);
  });

  test.each([8, 14, 24])('is nothing for right calls of %d admixed people, in loose linkage', (samples) => {
    const { haplotypes, positions } = admixed;
    for (const [step, second] of [
      [1, 1],
      [4, 1],
      [1, 0],
    ]) {
      const rows = range(0, positions.length)
        .filter((site) => site % step === 0)
        .map((site) =>
          Int8Array.from(
            range(0, samples),
            (i) => haplotypes[2 * i][site] + haplotypes[2 * i + second][site],
          ),
        );
      const { losses, ...others } = learnCallErrors(rows, samples);
      expect(Math.max(...losses)).toBe(0);
      expect(others).toEqual({
        falseHeterozygote: 0,
        opposite: 0,
        standing: expect.stringMatching(/checked/),
      });
    }
  });

  // Some 2,500 heterozygotes are judged, so a share has a standard error of 0.01.
  test.each([1, 3, 6])('is their loss of heterozygotes at %dx', async (depth) => {
    const { lostHeterozygotes, warnings } = await learnt((g, random) => callOf(sequenced(g, depth, random)));
    const expected = (2 * (Math.exp(-depth / 2) - Math.exp(-depth))) / (1 - Math.exp(-depth));
    expect(Math.abs(lostHeterozygotes - expected)).toBeLessThan(0.05);
    expect(warnings).toEqual([expect.stringContaining('of their heterozygotes')]);
  });

  test('is their error', async () => {
    const { homozygoteError, evidence } = await learnt((g, random) =>
      exact(random.uniform() < 0.05 ? (g + 1 + random.below(2)) % 3 : g),
    );
    expect(Math.abs(homozygoteError - 0.05)).toBeLessThan(0.015);
    const ofRef = Array.from(triples(evidence.values)).filter(([ref]) => ref === 1);
    expect(ofRef.length).toBeGreaterThan(0);
    expect(ofRef.filter(([, het, alt]) => het < alt)).toEqual([]);
  });

  test('is their error also where linkage is loose', async () => {
    const { homozygoteError } = await learnt(
      (g, random) => exact(random.uniform() < 0.05 ? (g + 1 + random.below(2)) % 3 : g),
      { founderCount: 16, switches: 0.02 },
    );
    expect(homozygoteError).toBeGreaterThan(0.03);
    expect(await learnt(exact, { founderCount: 16, switches: 0.02 })).toMatchObject({
      ...SOUND,
      isChecked: expect.any(Boolean),
    });
  });

  test('tells pseudo-haploid samples from the others in one file', async () => {
    const { evidence } = await learnt((g, random, sample) =>
      sample % 4 > 0 ? exact(g) : random.uniform() < 0.2 ? './.' : oneRead(g, random),
    );
    const rows = triples(evidence.values);
    const ofHeterozygote = range(0, 80).map(
      (sample) => rows.slice(300 * sample).find((row) => row[1] < 1)[1],
    );
    const share = (isPseudo, test) =>
      ofHeterozygote.filter((value, i) => (i % 4 === 0) === isPseudo && test(value)).length;
    // A quarter of these samples have the same founder twice, and so no heterozygote to judge by.
    expect(share(true, (value) => value > 0.4)).toBeGreaterThan(10);
    expect(share(false, (value) => value < 0.02)).toBeGreaterThan(35);
    expect(share(false, (value) => value > 0.2)).toBe(0);
  });

  test('is only what DP does not explain', async () => {
    const withDepth = (g, random) => {
      const reads = sequenced(g, 2, random);
      return `${callOf(reads)}:${reads[0] + reads[1]}`;
    };
    expect(await learnt(withDepth, { format: 'GT:DP' })).toMatchObject(SOUND);
  });

  test("overrules an array's low GQ", async () => {
    const { evidence, warnings } = await learnt((g) => `${exact(g)}:5`, { format: 'GT:GQ' });
    expect(triples(evidence.values)[0].toSorted()).toEqual(near([[WRONG, WRONG, 1]])[0]);
    expect(warnings).toEqual([expect.stringContaining('GQ is not used')]);
  });

  test('is marked as a guess without linkage', async () => {
    expect(await learnt(exact, { switches: 1 })).toMatchObject({ ...SOUND, isChecked: false });
  });

  test('gives way to an error rate that is given, but not in silence', async () => {
    const { evidence, warnings } = await learnt(oneRead, {}, { genotypeError: 0.005 });
    expect(triples(evidence.values)[0].toSorted()).toEqual(near([[WRONG, WRONG, 1]])[0]);
    expect(warnings).toEqual([expect.stringContaining('more often than --genotype-error says')]);
  });
});
