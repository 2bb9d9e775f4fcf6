import { unordered } from '@weft/family-hmm';
import type { DecodeRequest, Fragments, Posteriors, Window } from 'weft/plugin-kit';
import { Copier, homeOf, type HaplotypePool } from './copying.ts';
import { inferOutsiders, outsidersAround, type Decoded } from './outsiders.ts';
import { Relatives } from './relatives.ts';

/** One start. */
export interface Parameters {
  /** One for each batch of families. */
  readonly pools: readonly HaplotypePool[];
  /** The least worth of the links that made those families. A fit of release 0.1.0 lacks it, and followed all. */
  readonly leastWorth?: number;
  /** Whether it is decoded with fewer messages. A saved fit that lacks it keeps the genotypes that it gave. */
  readonly isBrief?: boolean;
}

/** Decodes the families of the samples, and then the samples without data that are in none. */
export function decode(
  { pools, leastWorth, isBrief }: Parameters,
  window: Window<Fragments>,
  { samples, wanted }: Pick<DecodeRequest<unknown>, 'samples' | 'wanted'>,
): Posteriors {
  const relatives = Relatives.of(window);
  const { people } = relatives;
  const sites = window.sites.positions.length;
  const rows = new Map(samples.map((sample, row) => [sample, row]));
  const probabilities = new Float32Array(3 * samples.length * sites);
  const phase = wanted.phase ? new Uint8Array(samples.length * sites) : undefined;
  function write(person: number, belief: Float32Array): void {
    const row = rows.get(people[person].sample);
    if (row === undefined) return;
    probabilities.set(unordered(belief, people[person].ploidy < 2), 3 * row * sites);
    for (let site = 0; phase && site < sites; site++) {
      phase[row * sites + site] = Number(belief[4 * site + 2] > belief[4 * site + 1]);
    }
  }

  const { outsiders, informants } = outsidersOf(relatives, leastWorth, (sample) => rows.has(sample));
  const isNeeded = (person?: number): person is number =>
    person !== undefined && (rows.has(people[person].sample) || informants.has(person));
  const families = relatives
    .families(leastWorth)
    .filter((family) => family.some(({ person }) => isNeeded(person)));
  const homes = families.map((family) => homeOf(pools, family, window.samples));
  const inside = new Map<number, Decoded>();
  for (const home of new Set(homes)) {
    const copier = new Copier(pools[home], window);
    for (const family of families.filter((_, i) => homes[i] === home)) {
      const messages = copier.decode(family, relatives.reads, !isBrief);
      family.forEach(({ person, parents }, member) => {
        if (!isNeeded(person)) return;
        const belief = messages.belief(member, true);
        write(person, belief);
        if (informants.has(person)) inside.set(person, { belief, isOrdered: !!parents });
      });
    }
  }
  if (outsiders.length > 0) {
    for (const [person, belief] of inferOutsiders(people, outsiders, inside, relatives.frequencies))
      write(person, belief);
  }
  return { probabilities, ...(phase && { phase }) };
}

/** Those outside the families who bear on the samples that are asked for, and their parents and children inside. */
function outsidersOf(
  relatives: Relatives,
  leastWorth: number | undefined,
  isAsked: (sample: number) => boolean,
) {
  const { people, kindreds } = relatives;
  const inside = new Set(
    relatives.families(leastWorth).flatMap((family) => family.map(({ person }) => person)),
  );
  // Whole kindreds are taken, so that no result depends on which others are asked for.
  const asked = new Set(
    kindreds.filter((_, person) => !inside.has(person) && isAsked(people[person].sample)),
  );
  const wanted = [...people.keys()].filter(
    (person) => people[person].sample >= 0 && asked.has(kindreds[person]),
  );
  const outsiders = outsidersAround(people, wanted, (person) => inside.has(person));
  const outside = new Set(outsiders);
  const informants = new Set<number>();
  people.forEach(({ father, mother }, child) => {
    for (const parent of [father, mother]) {
      if (outside.has(child) && inside.has(parent)) informants.add(parent);
      if (outside.has(parent) && inside.has(child)) informants.add(child);
    }
  });
  return { outsiders, informants };
}
