import { defineModel } from 'weft/plugin-kit';
import { byPloidy, joinRows } from './by-ploidy.ts';
import { applyLikelihoods } from './decoders/predict.ts';
import { altFrequencies } from './frequencies.ts';

/** Bayes' rule at each site alone (Kennedy 2009, equation 4.4): what is reached without haplotypes. */
export const singleSite = defineModel({
  name: 'single-site',
  summary: 'A baseline: each site called alone, from its allele frequency in the panel or the cohort',
  needs: { evidence: 'likelihoods', panel: 'optional' },
  windowSize: () => ({ sites: 20_000, flank: 0 }),
  fitsWithoutSamples: (_, { panelHaplotypes }) => panelHaplotypes > 0,
  fit: (window) => ({ frequencies: Float32Array.from(altFrequencies(window)) }),
  decode({ frequencies }, window, { samples }) {
    const rows = byPloidy(window, samples, (ploidy, likelihoods) => {
      const priors = new Float32Array(3 * frequencies.length);
      frequencies.forEach((p, site) => {
        priors.set(ploidy === 1 ? [1 - p, 0, p] : [(1 - p) ** 2, 2 * p * (1 - p), p * p], 3 * site);
      });
      return likelihoods.map((own) => applyLikelihoods(priors.slice(), own));
    });
    return { probabilities: joinRows(rows) };
  },
});
