import { batchesOf, MOST_PANEL_HAPLOTYPES, train } from '@weft/family-hmm';
import { clamp, defineModel, deriveSeed, padToVectors, Random, sum } from 'weft/plugin-kit';
import { poolOf } from './copying.ts';
import { decode, type Parameters } from './decode.ts';
import { hasData, leftOutNotice, Relatives } from './relatives.ts';

/** The cost of copying grows with the pool, so a larger cohort is dealt into several. */
const POOL_HAPLOTYPES = 600;
/** With shallow reads, learning it site by site blurs the founders. Tuned on the development trios. */
const PSEUDOCOUNT = 0.3;
/**
 * The least worth of the links that each start follows, in turn. No one value suits all pedigrees, and starts that
 * follow different weak links go wrong in different places, which their average mends. Tuned on seven simulated
 * herds and sets of families at 0.5x to 1x, with 2 to 12 generations.
 */
const LEAST_WORTHS = [0.2, 0.7, 0.05, 0.3, 0.45];

/** More founders than the haplotypes can teach cost time and accuracy. Tuned on the development trios, families and herd. */
const FOUNDERS = { least: 16, most: 32, haplotypesEach: 12 };

const founderCountFor = (haplotypes: number) =>
  clamp(padToVectors(Math.floor(haplotypes / FOUNDERS.haplotypesEach)), FOUNDERS.least, FOUNDERS.most);

/** Imputes each family jointly, and phases it by transmission. */
export const trioModel = defineModel({
  name: 'trio',
  summary: 'impute the members of each family jointly, and phase them by transmission',
  needs: { evidence: 'fragments', pedigree: 'required', panel: 'optional', map: 'optional' },
  options: {
    founderCount: {
      type: 'integer',
      short: 'K',
      summary: `founder haplotypes (default: ${FOUNDERS.least} to ${FOUNDERS.most}, by the size of the cohort)`,
      min: 2,
      max: 256,
    },
    rounds: { type: 'integer', summary: 'rounds of EM in each start', default: 10, min: 2 },
  },
  starts: 10,
  gives: ['phase', 'parentalPhase'],

  windowSize: (_, { samples }) => ({ sites: Math.round(clamp(4e6 / samples, 1000, 5000)), flank: 300 }),

  cost({ founderCount = FOUNDERS.most, rounds }, { samples, sites, panelHaplotypes, starts }) {
    const pool = Math.min(2 * samples, POOL_HAPLOTYPES) + Math.min(panelHaplotypes, MOST_PANEL_HAPLOTYPES);
    return {
      windowBytes: 2 * samples * sites * starts,
      threadBytes:
        sites *
        (76 * (samples + Math.min(panelHaplotypes, MOST_PANEL_HAPLOTYPES)) + 220 * founderCount + 12 * pool),
      cpuSeconds: 1e-9 * samples * sites * starts * (rounds * (70 + 4 * founderCount) + 10 * pool),
    };
  },

  fit(window, { options, seed, start, starts, warn, progress }): Parameters {
    const relatives = Relatives.of(window);
    if (start === 0) {
      const notice = leftOutNotice(window.pedigree ?? [], Math.min(...LEAST_WORTHS.slice(0, starts)));
      for (const warning of [...(notice ? [notice] : []), ...relatives.warnings]) warn(warning);
    }
    const leastWorth = LEAST_WORTHS[start % LEAST_WORTHS.length];
    const batches = batchesOf(new Random(seed).shuffled(relatives.families(leastWorth)), POOL_HAPLOTYPES);
    // A fit that saw no data may still be given samples to decode.
    const pools = (batches.length > 0 ? batches : [[]]).map((batch, i, all) => {
      const haplotypes = sum([
        ...batch.flat().map(({ sides }) => sides.length),
        ...window.panels.map((panel) => panel.haplotypeSamples.length),
      ]);
      const settings = {
        founderCount: options.founderCount ?? founderCountFor(haplotypes),
        rounds: options.rounds,
        seed: deriveSeed(seed, i),
        pseudocount: PSEUDOCOUNT,
      };
      const pool = train(window, batch, relatives.reads, settings, (trained) =>
        poolOf(trained, window.samples),
      );
      progress((i + 1) / all.length);
      return pool;
    });
    return { pools, leastWorth, isBrief: true };
  },

  // They have nothing to hold out, and would only be decoded in vain.
  spared: ({ samples, evidence }) => [...samples.keys()].filter((sample) => !hasData(evidence, sample)),

  groups(window) {
    const { people, kindreds } = Relatives.of(window);
    const groups = new Map<number, number[]>();
    people.forEach(({ sample }, person) => {
      if (sample < 0) return;
      const group = groups.get(kindreds[person]) ?? [];
      groups.set(kindreds[person], group);
      group.push(sample);
    });
    return [...groups.values()];
  },

  decode,
});
