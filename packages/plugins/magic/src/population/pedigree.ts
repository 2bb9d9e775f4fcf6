// From the user's pedigree to founders and families.
import { listSome, UsageError, type Individual, type Pedigree, type Warn } from 'weft/plugin-kit';
import { parseDesign, type Design } from '../design/code.ts';
import { designProcess } from '../design/design-process.ts';
import type { Member } from '../design/lineage.ts';
import { memberProcesses } from '../design/member-processes.ts';
import { underModel } from '../process/models.ts';
import { exchangeable, junctionsOf, haplotypesOf, type Process } from '../process/process.ts';
import type { Family } from './family.ts';
import { founderHaplotypes, notASample, type Founder, type Founders } from './founders.ts';

const hasParents = ({ mother, father }: Individual) => mother >= 0 || father >= 0;
const isOffspring = (one: Individual) => one.sample >= 0 && (hasParents(one) || one.design !== undefined);
/** A parent that the pedigree leaves out is one more founder, never genotyped. */
const standIn = ({ name }: Individual, parent: 'mother' | 'father') => `${name}.${parent}`;

function samplesOf({ sample, replicates = [] }: Individual, samples: readonly string[]): string[] {
  return sample < 0 ? [] : [sample, ...replicates].map((index) => samples[index]);
}

/** The genotyped offspring and all their ancestors, parents first. */
function relevant(pedigree: Pedigree): Individual[] {
  const kept = new Set(pedigree.filter(isOffspring));
  for (const { mother, father, design } of kept) {
    for (const index of [mother, father, ...(design?.founders ?? [])])
      if (index >= 0) kept.add(pedigree[index]);
  }
  return pedigree.filter((one) => kept.has(one));
}

/** The names of the founders that a member's design code uses, if the pedigree or the code gives them. */
function namesIn(design: Design, one: Individual, pedigree: Pedigree): readonly string[] | undefined {
  const given = one.design?.founders.map((index) => pedigree[index].name) ?? [];
  if (given.length === 0) return design.names;
  return design.names?.every((name) => given.includes(name)) ? design.names : given;
}

/** The pedigree's founders. `listed` says which samples are theirs, where the names do not. */
export function pedigreeFounders(
  pedigree: Pedigree,
  samples: readonly string[],
  listed?: Founder[],
): Founders {
  const founders = new Map<string, Founder>();
  const add = (name: string, own: readonly string[]) =>
    founders.set(name, listed?.find((founder) => founder.name === name) ?? { name, samples: own });
  const offspring = pedigree.filter(isOffspring);
  let fullSibs = 0;
  for (const one of relevant(pedigree)) {
    if (one.design) {
      const design = parseDesign(one.design.code);
      const names = namesIn(design, one, pedigree) ?? listed?.map(({ name }) => name) ?? [];
      if (names.length !== design.founderCount) {
        throw new UsageError(
          `The design '${design.code}' of ${one.member ?? one.name} has ${design.founderCount} founders, but ` +
            `${names.length} are named. Name them in the pedigree, or in --founders.`,
        );
      }
      for (const name of names.filter((name) => !founders.has(name))) {
        const isSample = samples.includes(name);
        if (!isSample && ![...pedigree, ...(listed ?? [])].some((other) => other.name === name)) {
          throw notASample(name, `the design '${design.code}'`, samples);
        }
        add(name, isSample ? [name] : []);
      }
      if (design.outbred) fullSibs++;
    } else if (hasParents(one)) {
      for (const parent of ['mother', 'father'] as const) if (one[parent] < 0) add(standIn(one, parent), []);
      const parents = [one.mother, one.father].filter((index) => index >= 0);
      if (one.sample >= 0 && !parents.some((index) => hasParents(pedigree[index]))) fullSibs++;
    } else add(one.name, samplesOf(one, samples));
  }
  if (offspring.length === 0) {
    throw new UsageError(
      `No sample has a parent or a design in the pedigree. Its names must be the input's: ${listSome(samples)}.`,
    );
  }
  const stranger = listed?.find(({ name }) => !founders.has(name));
  if (stranger) {
    throw new UsageError(
      `--founders names '${stranger.name}', but the pedigree's founders are ${listSome([...founders.keys()])}. ` +
        'Write FOUNDER=SAMPLE where a sample has another name than its founder.',
    );
  }
  // Those listed come first and in their order, which designs that name no founders rely on.
  const members = [...new Set([...(listed ?? []), ...founders.values()])];
  return { members, outbred: 2 * fullSibs > offspring.length };
}

/** The pedigree's genotyped offspring, grouped by their process. */
export function pedigreeFamilies(
  pedigree: Pedigree,
  samples: readonly string[],
  founders: Founders,
  warn: Warn,
): Family[] {
  const families = new Map<string, Family & { offspring: string[] }>();
  const keys = new Map<Process, string>();
  for (const [one, own] of offspringProcesses(pedigree, founders, warn)) {
    if (!keys.has(own)) keys.set(own, JSON.stringify(own));
    const key = [one.exchangeableFounders, one.homozygous, keys.get(own)].join();
    let family = families.get(key);
    if (!family) {
      const shuffled = one.exchangeableFounders ? exchangeable(haplotypesOf(own), junctionsOf(own)) : own;
      const process = one.homozygous ? underModel(shuffled, 'dependent') : shuffled;
      families.set(key, (family = { name: one.family ?? one.name, process, offspring: [] }));
    }
    family.offspring.push(...samplesOf(one, samples));
  }
  const placed = new Set([
    ...founders.members.flatMap((founder) => founder.samples),
    ...[...families.values()].flatMap((family) => family.offspring),
  ]);
  const strays = samples.filter((sample) => !placed.has(sample));
  if (strays.length > 0) {
    warn(
      `The pedigree gives no parents for ${listSome(strays)}. They are taken to descend from any founder.`,
    );
  }
  return [...families.values()];
}

function offspringProcesses(pedigree: Pedigree, founders: Founders, warn: Warn): [Individual, Process][] {
  const haplotypes = founderHaplotypes(founders);
  const placeOf = (name: string) => founders.members.findIndex((founder) => founder.name === name);
  const lineage: Member[] = haplotypes.map((own) => ({ haplotypes: own }));
  const places = new Map<Individual, number>();
  const byDesign = new Map<string, Process>();
  const designed: [Individual, Process][] = [];
  for (const one of relevant(pedigree)) {
    if (one.design) {
      const design = parseDesign(one.design.code);
      const used = namesIn(design, one, pedigree)?.map((name) => haplotypes[placeOf(name)]);
      const key = JSON.stringify([design.code, used]);
      const process =
        byDesign.get(key) ?? designProcess(design, used ?? haplotypes.slice(0, design.founderCount));
      byDesign.set(key, process);
      designed.push([one, process]);
    } else if (hasParents(one)) {
      const parent = (side: 'mother' | 'father') =>
        places.get(pedigree[one[side]]) ?? placeOf(standIn(one, side));
      places.set(one, lineage.push({ parents: [parent('mother'), parent('father')] }) - 1);
    } else places.set(one, placeOf(one.name));
  }
  const born = [...places].filter(([one]) => isOffspring(one));
  const processes = memberProcesses(
    lineage,
    born.map(([, place]) => place),
    warn,
  );
  return [...designed, ...born.map(([one], i): [Individual, Process] => [one, processes[i]])];
}
