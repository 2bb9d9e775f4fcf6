import { clamp, defineModel, deriveSeed, Random, type Warn } from '@weft/core';
import { Copier, homeOf, poolOf, type HaplotypePool } from './copying.ts';
import type { LikelihoodsOf, LikelihoodWindow } from './evidence.ts';
import { unordered } from './messages/family-messages.ts';
import { train } from './messages/train.ts';
import { batchesOf, familiesOf, type Family } from './pedigree/families.ts';
import { inheritance } from './pedigree/inheritance.ts';
import { checkParents, isDoubtful, withoutDoubtful } from './pedigree/parentage.ts';

/** One start: a pool for each batch of families. */
interface Parameters {
  readonly pools: readonly HaplotypePool[];
}

/** The cost of copying grows with the pool, so a larger cohort is dealt into several. */
const POOL_HAPLOTYPES = 600;
/** With shallow reads, learning it site by site blurs the founders. */
const PSEUDOCOUNT = 0.3;
/** Mismapped reads can be wrong together, however many they are. */
const LEAST_LIKELIHOOD = 1e-6;

function readLikelihoods({ evidence, sites }: LikelihoodWindow): LikelihoodsOf {
  const length = 3 * sites.positions.length;
  return (sample) => {
    const own = evidence.values.slice(sample * length, (sample + 1) * length);
    for (let i = 0; i < length; i++) if (own[i] < LEAST_LIKELIHOOD) own[i] = LEAST_LIKELIHOOD;
    return own;
  };
}

function findFamilies(window: LikelihoodWindow) {
  const people = inheritance(window);
  const checks = checkParents(people, window.sites.positions.length, readLikelihoods(window));
  const nameOf = (person: number) => window.samples[people[person].sample];
  return {
    families: familiesOf(withoutDoubtful(people, checks)),
    doubtful: checks.filter(isDoubtful).map(({ parent, child }) => [nameOf(parent), nameOf(child)]),
  };
}

const found = new WeakMap<LikelihoodWindow, ReturnType<typeof findFamilies>>();

/** The families of a window, found once on each thread. */
function familiesIn(window: LikelihoodWindow, warn?: Warn): Family[] {
  const { families, doubtful } = found.get(window) ?? findFamilies(window);
  found.set(window, { families, doubtful });
  for (const [parent, child] of doubtful) {
    warn?.(
      `${parent} does not look like a parent of ${child} on ${window.sites.contig}, and was not taken as one ` +
        'where they disagree. Check the pedigree and the sample names.',
    );
  }
  return families;
}

/** Imputes each family jointly, and phases it by transmission. */
export const trioModel = defineModel({
  name: 'trio',
  summary: 'impute the members of each family jointly, and phase them by transmission',
  needs: { evidence: 'likelihoods', pedigree: 'required', panel: 'optional', map: 'optional' },
  options: {
    founders: { type: 'integer', short: 'K', summary: 'founder haplotypes', default: 32, min: 2, max: 256 },
    rounds: { type: 'integer', summary: 'rounds of EM in each start', default: 20, min: 2 },
  },
  starts: 6,
  gives: ['phase'],

  windowSize: (_, { samples }) => ({ sites: Math.round(clamp(4e6 / samples, 1000, 5000)), flank: 300 }),

  cost({ founders, rounds }, { samples, sites, panelHaplotypes, starts }) {
    const pool = Math.min(2 * samples, POOL_HAPLOTYPES) + Math.min(panelHaplotypes, 512);
    return {
      windowBytes: 2 * samples * sites * starts,
      threadBytes: sites * (64 * (samples + Math.min(panelHaplotypes, 512)) + 220 * founders + 12 * pool),
      cpuSeconds: 1e-9 * samples * sites * starts * (rounds * (70 + 4 * founders) + 10 * pool),
    };
  },

  fit(window, { options, seed, start, warn, progress }): Parameters {
    const families = new Random(seed).shuffled(familiesIn(window, start === 0 ? warn : undefined));
    const pools = batchesOf(families, POOL_HAPLOTYPES).map((batch, i, all) => {
      const settings = { ...options, seed: deriveSeed(seed, i), pseudocount: PSEUDOCOUNT };
      const pool = poolOf(train(window, batch, readLikelihoods(window), settings), window.samples);
      progress((i + 1) / all.length);
      return pool;
    });
    return { pools };
  },

  groups: (window) =>
    familiesIn(window).map((family) => family.flatMap(({ sample }) => (sample >= 0 ? [sample] : []))),

  decode({ pools }, window, { samples, wanted }) {
    const sites = window.sites.positions.length;
    const rows = new Map(samples.map((sample, row) => [sample, row]));
    const probabilities = new Float32Array(3 * samples.length * sites);
    const phase = wanted.phase ? new Uint8Array(samples.length * sites) : undefined;
    const families = familiesIn(window).filter((family) => family.some(({ sample }) => rows.has(sample)));
    const homes = families.map((family) => homeOf(pools, family, window.samples));
    for (const home of new Set(homes)) {
      const copier = new Copier(pools[home], window);
      for (const family of families.filter((_, i) => homes[i] === home)) {
        const messages = copier.decode(family, readLikelihoods(window));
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
