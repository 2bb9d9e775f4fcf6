import {
  argmax,
  isGenotypeForm,
  NO_CALL,
  packFragments,
  Random,
  range,
  type Evidence,
  type Fragments,
  type Genotypes,
  type Individual,
  type Observation,
  type Panel,
  type Window,
} from '@weft/core';
import { fragmentLikelihoods } from '@weft/reads';
import { trueGenotypes, variablesOf } from './true-genotypes.ts';

const FOUNDERS = 4;
const TRIOS = 8;
const PANEL_SAMPLES = 12;
export const SITES = 60;
const SPACING = 1000;
const SWITCH_PROBABILITY = 0.01;
const DEPTH = 2;
const DEEP = 30;
const QUALITY = 25;
/** A genotype is called if no other is this likely. */
const CALL_RATIO = 0.3;

/** The child of the first trio has no read, and the child of the second is sequenced deeply. */
export const EMPTY_SAMPLE = FOUNDERS + 2;
export const DEEP_SAMPLE = FOUNDERS + 5;

type Haplotype = readonly number[];

interface Member extends Omit<Individual, 'sample'> {
  readonly haplotypes: readonly Haplotype[];
}

/** Which inputs a window has, and how it departs from the ordinary one. */
export interface CohortPlan {
  readonly form: Evidence['form'] | Genotypes['form'];
  readonly phenotypes?: boolean;
  readonly covariates?: boolean;
  readonly panels: number;
  readonly pedigree: boolean;
  readonly map: boolean;
  readonly sites?: number;
  /** Indices of the members to keep; all unless given. */
  readonly members?: readonly number[];
  /** Whether males have only their mother's haplotype, as on X. */
  readonly haploidMales?: boolean;
}

/** A small simulated window, and the true `[sample][site]` ALT counts. */
export function makeCohort(plan: CohortPlan): { window: Window; genotypes: number[][] } {
  const siteCount = plan.sites ?? SITES;
  const random = new Random(1);
  const founders = range(0, FOUNDERS).map(() => range(0, siteCount).map(() => random.below(2)));
  const everyone = breed(founders, random).map((member) =>
    plan.haploidMales && member.sex === 'male'
      ? { ...member, haplotypes: member.haplotypes.slice(1) }
      : member,
  );
  const depthOf = (index: number) => ({ [EMPTY_SAMPLE]: 0, [DEEP_SAMPLE]: DEEP })[index] ?? DEPTH;
  const reads = everyone.map(({ haplotypes }, index) => sequence(haplotypes, depthOf(index), random));

  const kept = plan.members ?? range(0, everyone.length);
  const ploidy = Uint8Array.from(kept, (index) => everyone[index].haplotypes.length);
  const fragments = packFragments(kept.map((index) => reads[index]));
  const positions = Uint32Array.from(range(1, siteCount + 1), (site) => site * SPACING);
  const frame = {
    sites: { contig: 'chr1', positions, ref: founders[0].map(() => 'A'), alt: founders[0].map(() => 'C') },
    samples: kept.map((index) => everyone[index].name),
    ploidy,
    panels: range(0, plan.panels).map((index) => makePanel(`PANEL${index + 1}`, founders, random)),
    ...(plan.map && { centimorgans: Float64Array.from(positions, (position) => position * 1e-5) }),
    ...(plan.pedigree && {
      pedigree: everyone.map(({ name, family, father, mother, sex }, index) => ({
        ...{ name, family, father, mother, sex },
        sample: kept.indexOf(index),
      })),
    }),
  };
  const genotypes = kept.map((index) => {
    const [first, second = first] = everyone[index].haplotypes;
    return first.map((allele, site) => allele + second[site]);
  });
  const { form } = plan;
  const haplotypes = kept.map((index) => everyone[index].haplotypes);
  const known = isGenotypeForm(form)
    ? { genotypes: trueGenotypes(form, haplotypes, founders, kept.indexOf(EMPTY_SAMPLE)) }
    : { evidence: form === 'fragments' ? fragments : likelihoodsOf(fragments, siteCount, ploidy) };
  // The checks hand a window on without looking at its genotypes.
  const window = {
    ...frame,
    ...known,
    ...(plan.phenotypes && variablesOf(genotypes, !!plan.covariates)),
  } as Window;
  return { window, genotypes };
}

function mosaicOf(
  sources: readonly Haplotype[],
  random: Random,
  first = random.below(sources.length),
): Haplotype {
  let source = first;
  return sources[0].map((_, site) => {
    if (random.uniform() < SWITCH_PROBABILITY) source = random.below(sources.length);
    return sources[source][site];
  });
}

/** The inbred founders, and then each trio as father, mother and daughter. */
function breed(founders: readonly Haplotype[], random: Random): Member[] {
  const orphan = { father: -1, mother: -1 };
  const members: Member[] = founders.map((haplotype, index) => ({
    ...orphan,
    name: `FOUNDER${index + 1}`,
    sex: 'unknown',
    haplotypes: [haplotype, haplotype],
  }));
  for (const trio of range(1, TRIOS + 1)) {
    // The haplotypes that are passed on start in set founders, so that the deep sample has heterozygotes.
    const [father, mother] = [trio, 2 * trio + 1].map((first) => [
      mosaicOf(founders, random, first % FOUNDERS),
      mosaicOf(founders, random),
    ]);
    const family = `FAMILY${trio}`;
    const parents = { father: members.length, mother: members.length + 1 };
    members.push(
      { ...orphan, family, name: `FATHER${trio}`, sex: 'male', haplotypes: father },
      { ...orphan, family, name: `MOTHER${trio}`, sex: 'female', haplotypes: mother },
      { ...parents, family, name: `CHILD${trio}`, sex: 'female', haplotypes: [father[0], mother[0]] },
    );
  }
  return members;
}

/** Fragments that show one site or two. */
function sequence(haplotypes: readonly Haplotype[], depth: number, random: Random): Observation[][] {
  const siteCount = haplotypes[0].length;
  return range(0, Math.round((depth * siteCount) / 1.5)).map(() => {
    const haplotype = haplotypes[random.below(haplotypes.length)];
    const first = random.below(siteCount);
    return range(first, Math.min(siteCount, first + 1 + random.below(2))).map((site) => {
      const misread = random.uniform() < 10 ** (-QUALITY / 10) / 3;
      return { site, allele: misread ? 1 - haplotype[site] : haplotype[site], quality: QUALITY };
    });
  });
}

function likelihoodsOf(fragments: Fragments, siteCount: number, ploidy: Uint8Array): Evidence {
  const { values } = fragmentLikelihoods(fragments, siteCount, ploidy);
  const calls = Int8Array.from(range(0, values.length / 3), (cell) => {
    const own = values.subarray(3 * cell, 3 * cell + 3);
    return own.filter((likelihood) => likelihood > CALL_RATIO).length === 1 ? argmax(own) : NO_CALL;
  });
  return { form: 'likelihoods', values, calls };
}

function makePanel(name: string, founders: readonly Haplotype[], random: Random): Panel {
  const haplotypes = range(0, 2 * PANEL_SAMPLES).map(() => mosaicOf(founders, random));
  return {
    name,
    haplotypeSamples: haplotypes.map((_, index) => `${name}_${(index >> 1) + 1}`),
    alleles: Uint8Array.from(
      founders[0].flatMap((_, site) => haplotypes.map((haplotype) => haplotype[site])),
    ),
  };
}
