import { resolveOptions } from '@weft/core';
import { expect, test } from 'vitest';
import plugin from '../src/index.ts';
import { findPopulation } from '../src/population/population.ts';
import { junctionsOf, haplotypesOf } from '../src/process/process.ts';

const samples = ['A', 'A2', 'B', 'C', 'x+y', 'S1', 'S2', 'S3'];
const member = (name, mother = -1, father = -1, more = {}) => ({
  name,
  mother,
  father,
  sex: 'unknown',
  sample: samples.indexOf(name),
  ...more,
});
const designed = (name, code, founders, more = {}) =>
  member(name, -1, -1, { design: { code, founders }, ...more });

function find(options, pedigree?) {
  const warnings = [];
  const resolved = resolveOptions(plugin.models[0], options);
  return {
    ...findPopulation(resolved, { samples, pedigree }, (message) => warnings.push(message)),
    warnings,
  };
}

test('founders may be named, sequenced twice, or never genotyped', () => {
  expect(find({ founders: 'A+A2, NA,Mo17=B,Oh43=NA,x+y' }).founders.members).toEqual([
    { name: 'A', samples: ['A', 'A2'] },
    { name: 'founder2', samples: [] },
    { name: 'Mo17', samples: ['B'] },
    { name: 'Oh43', samples: [] },
    { name: 'x+y', samples: ['x+y'] },
  ]);
});

test('breeder notation names samples, founders, or places in the list', () => {
  const order = (options) => find(options).founders.members.map(({ name }) => name);
  expect(order({ design: 'C/B//A=>2' })).toEqual(['C', 'B', 'A']);
  expect(order({ design: 'C/B//A=>2', founders: 'A,B,C' })).toEqual(['C', 'B', 'A']);
  expect(order({ design: 'P1/P2//P3=>2', founders: 'A,B,C' })).toEqual(['A', 'B', 'C']);
});

test.each([
  [{}, /needs to know the founders/],
  [{ founders: 'A,b' }, /'b' of --founders is not in the input. Similar names: B/],
  [{ founders: 'A+A3,B' }, /'A3' of --founders is not in the input/],
  [{ founders: 'A,B+A' }, /names 'A' twice/],
  [{ founders: 'A' }, /One inbred founder/],
  [{ founders: 'A,B,C', design: '4ril-self2' }, /has 4 founders, but --founders names 3/],
  [{ design: 'A/Z=>2' }, /'Z' of the design/],
  [{ design: '256ril-self2' }, /at most 128/],
])('%j is refused', (options, message) => {
  expect(() => find(options)).toThrow(message);
});

test("a pedigree's founders are outbred if its offspring are their children", () => {
  const parents = [member('A', -1, -1, { replicates: [1] }), member('mum')];
  const { founders, warnings } = find({ founders: 'mum=B' }, [
    ...parents,
    member('S1', 1, 0),
    member('S2', 1, -1),
  ]);
  expect(founders).toEqual({
    outbred: true,
    members: [
      { name: 'mum', samples: ['B'] },
      { name: 'A', samples: ['A', 'A2'] },
      { name: 'S2.father', samples: [] },
    ],
  });
  expect(warnings).toEqual([expect.stringContaining('no parents for C, x+y, S3')]);
  const f2 = [...parents, member('S1', 1, 0), member('S2', 2, 2), member('S3', 2, 2)];
  expect(find({}, f2).founders.outbred).toBe(false);
});

test('members of a pedigree may have design codes, and be homozygous or of unknown funnel', () => {
  const { families } = find({}, [
    ...['A', 'B', 'C'].map((name) => member(name)),
    designed('S1', '2ril-self1', [0, 2]),
    designed('S2', '2ril-self1', [1, 2], { homozygous: true }),
    designed('S3', 'A/B//C=>1', [], { exchangeableFounders: true }),
  ]);
  const shown = families.map(({ process }) => [
    process.kind,
    haplotypesOf(process),
    junctionsOf(process).inbreeding,
  ]);
  expect(shown.slice(0, 3)).toEqual([
    ['exchangeable', [0, 2], 0.5],
    ['exchangeable', [1, 2], 1],
    ['exchangeable', [0, 1, 2], 0.5],
  ]);
});

test.each([
  [{ design: 'f2' }, [member('A')], /Give one of them/],
  [{}, [member('A'), member('B'), member('kid', 0, 1)], /No sample has a parent/],
  [{ founders: 'C' }, [member('A'), member('B'), member('S1', 0, 1)], /pedigree's founders are A, B/],
  [{}, [member('A'), designed('S1', '4ril-self1', [0])], /has 4 founders, but 1 are named/],
])('%j with a pedigree that does not fit is refused', (options, pedigree, message) => {
  expect(() => find(options, pedigree)).toThrow(message);
});
