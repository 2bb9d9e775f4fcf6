import { clamp, defineModel, range, sum, type DecodeRequest, type Posteriors } from 'weft/plugin-kit';
import { votingWindowSize } from './ancestry/candidates.ts';
import { imputeByAncestry } from './ancestry/infer.ts';
import { byPloidy, joinRows } from './by-ploidy.ts';
import { unpackChain } from './chain/packed.ts';
import { estimateCost } from './cost.ts';
import { applyLikelihoods, predict } from './decoders/predict.ts';
import { checkOptions, fit, type Parameters } from './fit.ts';
import { chooseFounders } from './founder-count.ts';
import type { LikelihoodWindow } from './frequencies.ts';
import { OPTIONS, type HfhmmOptions } from './options.ts';

const WINDOW_SITES = 15_000;
/** Haplotypes say little of each other beyond this. */
const FLANK_BASES = 250_000;

function decode(
  { populations, voters }: Parameters,
  window: LikelihoodWindow,
  { samples, options: { decoder, reach } }: DecodeRequest<HfhmmOptions>,
): Posteriors {
  const chains = populations.map(({ chain }) => unpackChain(chain));
  const rows = byPloidy(window, samples, (ploidy, likelihoods) => {
    if (voters) return imputeByAncestry(decoder, { chains, voters, reach }, window, ploidy, likelihoods);
    // A haploid's one haplotype is its mother's, as a male's X is.
    const parents = range(0, ploidy).map((parent) => chains[parent] ?? chains[0]);
    return predict(decoder, parents, likelihoods).map((weights, i) =>
      applyLikelihoods(weights, likelihoods[i]),
    );
  });
  return { probabilities: joinRows(rows) };
}

/** The hierarchical-factorial HMM of Kennedy (2009), chapters 3 and 4. */
export const hfhmm = defineModel({
  name: 'hfhmm',
  summary: 'Haplotypes learnt from a phased panel; for few samples, single samples and arrays',
  options: OPTIONS,
  needs: { evidence: 'likelihoods', panel: 'optional', map: 'optional' },
  starts: 2,
  check: checkOptions,
  windowSize(options, shape) {
    if (options.localAncestry) return votingWindowSize(options.reach, shape);
    const flank = Math.ceil((FLANK_BASES * shape.sites) / Math.max(1, shape.basePairs));
    return { sites: WINDOW_SITES, flank: clamp(flank, 200, 2500) };
  },
  cost: estimateCost,
  tune: async (window, context) => ({ founderCount: await chooseFounders(window, context) }),
  fitsWithoutSamples: (_, { panelHaplotypes }) => panelHaplotypes > 0,
  fit,
  decode,
  describe: ({ populations }) => ({
    convergence: [
      populations[0].convergence.map((_, round) => sum(populations.map((own) => own.convergence[round]))),
    ],
  }),
});
