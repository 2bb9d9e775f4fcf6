import { range, sum } from '@weft/core';
import { describe, expect, test } from 'vitest';
import { parseDesign } from '../src/design/code.ts';
import { designProcess } from '../src/design/design-process.ts';
import { dropGenes } from '../src/design/gene-drop.ts';
import { LineageSolver } from '../src/design/lineage.ts';
import { memberProcesses } from '../src/design/member-processes.ts';
import { modelOf } from '../src/process/models.ts';
import { junctionsOf, mapExpansion } from '../src/process/process.ts';
import { breeder, haplotypeAt, measureJunctions } from './breeding.ts';

function processOf(code: string, outbred = parseDesign(code).outbred) {
  const design = parseDesign(code);
  const haplotypes = range(0, design.founderCount).map((i) => (outbred ? [2 * i, 2 * i + 1] : [i, i]));
  return designProcess(design, haplotypes);
}

function expectAgreement(process, individuals) {
  for (const { kind, mean, error } of measureJunctions(individuals)) {
    expect(Math.abs(junctionsOf(process)[kind] - mean), kind).toBeLessThan(4 * error + 1e-9);
  }
}

// Zheng, Boer and van Eeuwijk's closed forms. They count the eight-way cross itself as a sib generation.
test.each([
  ['f2', 0.5, 1, 0, 0.5, 0],
  ['2ril-self5', 0.96875, 1.9375, 1.625, 0.15625, 0],
  ['4ril-self3', 0.875, 2.75, 1.875, 0.375, 0.125],
  ['A/B//C/D=>3', 0.875, 2.75, 1.875, 0.375, 0.125],
  ['8ril-self4', 0.9375, 3.875, 3.25, 0.25, 0.125],
  ['A/B//C/D/3/E/F//G/H=>4', 0.9375, 3.875, 3.25, 0.25, 0.125],
  ['2ril-sib6', 0.796875, 2.9375, 1.125, 0.90625, 0],
  ['8ril-sib5', 0.671875, 5.28125, 2.203125, 1.0625, 0.953125],
])('%s has the published figures', (code, ...published) => {
  const own = junctionsOf(processOf(code));
  const figures = [own.inbreeding, mapExpansion(own), own.shared, own.parting, own.apart];
  expect(figures).toEqual(published.map((figure) => expect.closeTo(figure, 10)));
});

describe('gene dropping agrees with', () => {
  const { founder, cross, selfed, doubled, sibMated, pairOff, shuffled, funnel, intermated } = breeder(1);
  const [a, b, c, d] = range(0, 4).map((haplotype) => founder(haplotype));
  const outbred = () => range(0, 4).map((i) => founder(2 * i, 2 * i + 1));
  const times = (make) => range(0, 3000).map(make);

  test.each([
    ['2ril-self1', () => selfed(funnel(2), 1)],
    ['8ril-self6', () => selfed(funnel(8), 6)],
    ['16ril-self2', () => selfed(funnel(16), 2)],
    ['2ril-sib4', () => sibMated(a, b, 4)],
    ['4ril-sib3', () => sibMated(...pairOff(shuffled(4), 2), 3)],
    ['8ril-sib7', () => sibMated(...pairOff(shuffled(8), 2), 7)],
    [
      '2ril-rm5-self6',
      () =>
        selfed(
          intermated(() => cross(a, b), 5),
          6,
        ),
    ],
    [
      '4ril-rm2-self1',
      () =>
        selfed(
          intermated(() => funnel(4), 2),
          1,
        ),
    ],
    ['4ril-rm1-sib2', () => sibMated(funnel(4), funnel(4), 2)],
    ['5ril-rm3', () => intermated(() => cross(...shuffled(5)), 3)],
    ['4ril-sib1-self2', () => selfed(sibMated(...pairOff(shuffled(4), 2), 1), 2)],
    ['dh', () => doubled(cross(a, b))],
    ['4ril-self1-dh', () => doubled(selfed(funnel(4), 1))],
    ['bc1', () => cross(cross(a, b), a)],
    ['bc2-self3', () => selfed(cross(cross(cross(a, b), a), a), 3)],
    ['bc1-sib2', () => sibMated(cross(a, b), a, 2)],
    ['bc1-dh', () => doubled(cross(cross(a, b), a))],
    ['fullsib', () => cross(founder(0, 1), founder(2, 3))],
    ['A/B//C/3/A/D=>2', () => selfed(cross(cross(cross(a, b), c), cross(a, d)), 2)],
    ['A/3*B=>DH', () => doubled(cross(cross(cross(a, b), b), b))],
  ])('%s', (code, make) => {
    expectAgreement(processOf(code), times(make));
  });

  test('a funnel of outbred founders', () => {
    const lines = times(() => selfed(pairOff(outbred(), 1)[0], 2));
    expectAgreement(processOf('4ril-self2', true), lines);
  });

  const founders = [{ haplotypes: [0, 0] }, { haplotypes: [1, 2] }, { haplotypes: [3, 3] }];
  const looped = [
    ...founders,
    ...[
      [0, 1],
      [1, 2],
      [3, 4],
      [3, 5],
      [5, 6],
    ].map((parents) => ({ parents })),
  ];
  function drop(lineage) {
    const grown = [];
    for (const { haplotypes, parents } of lineage) {
      grown.push(haplotypes ? founder(...haplotypes) : cross(grown[parents[0]], grown[parents[1]]));
    }
    return grown;
  }

  test('a pedigree with loops, haplotype by haplotype', () => {
    const process = new LineageSolver(looped).process(7);
    const dropped = times(() => drop(looped).at(-1));
    expectAgreement(process, dropped);
    for (const { origin, probability } of process.states) {
      const found = dropped.filter((own) =>
        own.every((side, i) => haplotypeAt(side, 0.5) === origin[i]),
      ).length;
      expect(Math.abs(found - 3000 * probability)).toBeLessThan(4 * Math.sqrt(3000 * probability));
    }
  });

  test('the simulation that stands in for the recursion', () => {
    const sibs = [...looped, ...range(0, 20).map(() => looped[7])];
    const exact = junctionsOf(new LineageSolver(looped).process(7));
    const [simulated] = dropGenes(sibs, [range(7, sibs.length)]);
    // Sibs are alike, so its error is that of a mean over sibships, of which it drops 200.
    const sibships = range(0, 200).map(() => measureJunctions(drop(sibs).slice(7)));
    sibships[0].forEach(({ kind }, i) => {
      const variance = sum(sibships.map((own) => (own[i].mean - exact[kind]) ** 2)) / 200;
      expect(Math.abs(simulated[kind] - exact[kind]), kind).toBeLessThan(4 * Math.sqrt(variance / 200));
    });
  });

  test('a pedigree too intermated to solve, which is simulated with a warning', () => {
    const warnings = [];
    const sibs = [...looped, ...range(0, 20).map(() => looped[7])];
    const [process] = memberProcesses(sibs, range(7, sibs.length), (message) => warnings.push(message), 100);
    expect(warnings).toEqual([expect.stringContaining('too intermated')]);
    expect(process).toMatchObject({ kind: 'exchangeable', haplotypes: [0, 1, 2, 3] });
  });
});

test('a backcross keeps the share of the recurrent parent, however it is written', () => {
  const donor = (code) => processOf(code).states.find(({ origin }) => origin.includes(1)).probability;
  expect(['bc2', 'A*3/B', 'A/B//A/3/A'].map(donor)).toEqual([0.25, 0.25, 0.25]);
});

test.each([
  ['f2', 'independent'],
  ['fullsib', 'independent'],
  ['bc1', 'independent'],
  ['2ril-rm4', 'independent'],
  // One mating of sibs gives f = 1/4, as chance does among four founders, and no junction that both chromosomes share.
  ['4ril-sib1', 'independent'],
  ['2ril-self6', 'joint'],
  ['4ril-sib2', 'joint'],
  ['dh', 'dependent'],
  ['A/B=>FIXED', 'dependent'],
  ['nfounder=3||ibd=1.0||mapexpansion=5.0', 'dependent'],
])('%s takes the %s model', (code, model) => {
  expect(modelOf({ process: processOf(code) }, 'auto')).toBe(model);
});

test.each([
  ['magic', /not known/],
  ['8ril-selfing', /stage 'selfing'/],
  ['2ril-dh-self1', /stage 'dh'/],
  ['6ril-self2', /power of two/],
  ['1ril-self2', /at least 2/],
  ['2ril-self99999', /over 200/],
  ['bc1-rm2', /random mating/],
  ['A/B/C=>2', /two crosses in generation 1/],
  ['A//=>2', /lacks the name/],
  ['A/B=>many', /number of selfings/],
  ['nfounder=3||ibd=2||mapexpansion=5', /ibd from 0 to 1/],
])('%s is refused', (code, message) => {
  expect(() => parseDesign(code)).toThrow(message);
});
