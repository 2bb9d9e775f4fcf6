import { clamp, defineModel, deriveSeed, Random, type Fragments, type Window } from '@weft/core';
import { Copier, homeOf, poolOf, type HaplotypePool } from './copying.ts';
import { unordered } from './messages/family-messages.ts';
import { train } from './messages/train.ts';
import { batchesOf, familiesOf, samplesOf } from './pedigree/families.ts';
import { inheritance } from './pedigree/inheritance.ts';
import { checkParents, isDoubtful, withoutDoubtful } from './pedigree/parentage.ts';
import { Reads } from './reads.ts';

/** One start: a pool for each batch of families. */
interface Parameters {
  readonly pools: readonly HaplotypePool[];
}

/** The cost of copying grows with the pool, so a larger cohort is dealt into several. */
const POOL_HAPLOTYPES = 600;
/** With shallow reads, learning it site by site blurs the founders. */
const PSEUDOCOUNT = 0.3;

/** What every start and every request needs of a window. */
function prepare(window: Window<Fragments>) {
  const sites = window.sites.positions.length;
  const reads = new Reads(window.evidence, sites);
  const people = inheritance(window);
  const checks = checkParents(people, sites, reads.likelihoodsOf);
  const nameOf = (person: number) => window.samples[people[person].sample];
  const warnings = checks
    .filter(isDoubtful)
    .map(
      ({ parent, child }) =>
        `${nameOf(parent)} does not look like a parent of ${nameOf(child)} on ${window.sites.contig}, and was ` +
        'not taken as one where they disagree. Check the pedigree and the sample names.',
    );
  return { reads, families: familiesOf(withoutDoubtful(people, checks)), warnings };
}

const cache = new WeakMap<Window, ReturnType<typeof prepare>>();

function prepared(window: Window<Fragments>) {
  const known = cache.get(window) ?? prepare(window);
  cache.set(window, known);
  return known;
}

/** Imputes each family jointly, and phases it by transmission. */
export const trioModel = defineModel({
  name: 'trio',
  summary: 'impute the members of each family jointly, and phase them by transmission',
  needs: { evidence: 'fragments', pedigree: 'required', panel: 'optional', map: 'optional' },
  options: {
    founderCount: {
      type: 'integer',
      short: 'K',
      summary: 'founder haplotypes',
      default: 48,
      min: 2,
      max: 256,
    },
    rounds: { type: 'integer', summary: 'rounds of EM in each start', default: 14, min: 2 },
  },
  starts: 10,
  gives: ['phase'],

  windowSize: (_, { samples }) => ({ sites: Math.round(clamp(4e6 / samples, 1000, 5000)), flank: 300 }),

  cost({ founderCount: founders, rounds }, { samples, sites, panelHaplotypes, starts }) {
    const pool = Math.min(2 * samples, POOL_HAPLOTYPES) + Math.min(panelHaplotypes, 512);
    return {
      windowBytes: 2 * samples * sites * starts,
      threadBytes: sites * (64 * (samples + Math.min(panelHaplotypes, 512)) + 220 * founders + 12 * pool),
      cpuSeconds: 1e-9 * samples * sites * starts * (rounds * (70 + 4 * founders) + 10 * pool),
    };
  },

  fit(window, { options, seed, start, warn, progress }): Parameters {
    const { reads, families, warnings } = prepared(window);
    if (start === 0) for (const warning of warnings) warn(warning);
    const pools = batchesOf(new Random(seed).shuffled(families), POOL_HAPLOTYPES).map((batch, i, all) => {
      const settings = {
        founders: options.founderCount,
        rounds: options.rounds,
        seed: deriveSeed(seed, i),
        pseudocount: PSEUDOCOUNT,
      };
      const pool = poolOf(train(window, batch, reads, settings), window.samples);
      progress((i + 1) / all.length);
      return pool;
    });
    return { pools };
  },

  groups: (window) => prepared(window).families.map(samplesOf),

  decode({ pools }, window, { samples, wanted }) {
    const sites = window.sites.positions.length;
    const rows = new Map(samples.map((sample, row) => [sample, row]));
    const probabilities = new Float32Array(3 * samples.length * sites);
    const phase = wanted.phase ? new Uint8Array(samples.length * sites) : undefined;
    const families = prepared(window).families.filter((family) =>
      family.some(({ sample }) => rows.has(sample)),
    );
    const homes = families.map((family) => homeOf(pools, family, window.samples));
    for (const home of new Set(homes)) {
      const copier = new Copier(pools[home], window);
      for (const family of families.filter((_, i) => homes[i] === home)) {
        const messages = copier.decode(family, prepared(window).reads);
        family.forEach(({ sample, haploid }, member) => {
          const row = rows.get(sample);
          if (row === undefined) return;
          const belief = messages.belief(member, true);
          probabilities.set(unordered(belief, haploid), 3 * row * sites);
          for (let site = 0; phase && site < sites; site++) {
            phase[row * sites + site] = Number(belief[4 * site + 2] > belief[4 * site + 1]);
          }
        });
      }
    }
    return { probabilities, ...(phase && { phase }) };
  },
});
