import type { Individual, Warn } from '@weft/core';
import { lineError, listNames, quote } from '../text/errors.ts';
import type { Entry } from './entry.ts';

type Draft = { -readonly [Key in keyof Individual]: Individual[Key] };
type Named = Pick<Entry, 'name' | 'family'>;

/** What PLINK calls a sample in a VCF. */
const fullName = ({ family, name }: Named) => `${family}_${name}`;

/** Whether one name in two families means two individuals, and not one parent of both. The samples tell. */
function areNamesLocal(entries: readonly Entry[], samples: ReadonlyMap<string, number>): boolean {
  const fullNames = new Map<string, string>();
  return entries.some((entry) => {
    if (entry.family === undefined || !samples.has(fullName(entry))) return false;
    const first = fullNames.get(entry.name) ?? fullName(entry);
    fullNames.set(entry.name, first);
    return first !== fullName(entry);
  });
}

/** Makes one individual of all the rows and mentions of a name, and finds its sample. */
class Register {
  readonly individuals: Draft[] = [];
  readonly #indices = new Map<string, number>();
  readonly #samples: ReadonlyMap<string, number>;
  readonly #local: boolean;

  constructor(entries: readonly Entry[], samples: readonly string[]) {
    this.#samples = new Map(samples.map((name, i) => [name, i]));
    this.#local = areNamesLocal(entries, this.#samples);
  }

  indexOf({ name, family }: Named): number {
    const key = this.#local ? fullName({ name, family }) : name;
    const index = this.#indices.get(key) ?? this.individuals.length;
    if (index === this.individuals.length) {
      this.#indices.set(key, index);
      const individual: Draft = { name: key, father: -1, mother: -1, sex: 'unknown', sample: -1 };
      if (family) individual.family = family;
      this.individuals.push(individual);
    }
    return index;
  }

  /** Gives an individual the sample that an entry or a mention names, unless another has it. */
  claimSample(entry: Named & { readonly sampleName?: string }, taken: Set<number>): void {
    const names = entry.sampleName
      ? [entry.sampleName]
      : [...(this.#local ? [] : [entry.name]), fullName(entry)];
    const sample = names.map((name) => this.#samples.get(name)).find((found) => found !== undefined);
    if (sample === undefined || taken.has(sample)) return;
    taken.add(sample);
    const individual = this.individuals[this.indexOf(entry)];
    if (individual.sample < 0) individual.sample = sample;
    else individual.replicates = [...(individual.replicates ?? []), sample];
  }
}

/** A father is male and a mother female, unless one plant is both or the file says otherwise. */
function inferSexes(path: string, individuals: readonly Draft[], warn: Warn): void {
  const roles = {
    male: new Set(individuals.map(({ father }) => father)),
    female: new Set(individuals.map(({ mother }) => mother)),
  };
  const odd: string[] = [];
  individuals.forEach((individual, i) => {
    const { sex, name } = individual;
    if (sex !== 'unknown' && roles[sex === 'male' ? 'female' : 'male'].has(i)) odd.push(name);
    if (sex === 'unknown' && roles.male.has(i) !== roles.female.has(i))
      individual.sex = roles.male.has(i) ? 'male' : 'female';
  });
  if (odd.length > 0)
    warn(
      `${path} has a female as a father or a male as a mother: ${listNames(odd)}. Check the order of the columns.`,
    );
}

/** Turns names into indices. Parents without a row of their own are added; repeated rows must agree. */
export function linkEntries(
  path: string,
  entries: readonly Entry[],
  samples: readonly string[],
  warn: Warn,
): Individual[] {
  const register = new Register(entries, samples);
  const taken = new Set<number>();
  const indices = entries.map((entry) => {
    const index = register.indexOf(entry);
    register.claimSample(entry, taken);
    return index;
  });
  const listed = register.individuals.length;
  for (const [row, entry] of entries.entries()) {
    const { line, name, family, sex, design, member, homozygous, exchangeableFounders } = entry;
    const relative = (other: string | undefined) => {
      const index = other === undefined ? -1 : register.indexOf({ name: other, family });
      if (other !== undefined && index >= listed) register.claimSample({ name: other, family }, taken);
      return index;
    };
    const individual = register.individuals[indices[row]];
    const merge = <T>(what: string, known: T, given: T, unknown: T): T => {
      if (known === unknown || given === unknown || known === given) return given === unknown ? known : given;
      throw lineError(
        path,
        line,
        `${quote(name)} has another ${what} on an earlier line. Correct one, or give two individuals two names.`,
      );
    };
    individual.father = merge('father', individual.father, relative(entry.father), -1);
    individual.mother = merge('mother', individual.mother, relative(entry.mother), -1);
    individual.sex = merge('sex', individual.sex, sex, 'unknown');
    if (member !== undefined) individual.member = merge('member', individual.member, member, undefined);
    if (design) individual.design = { code: design.code, founders: design.founders.map(relative) };
    if (homozygous) individual.homozygous = true;
    if (exchangeableFounders) individual.exchangeableFounders = true;
  }
  inferSexes(path, register.individuals, warn);
  return register.individuals;
}
