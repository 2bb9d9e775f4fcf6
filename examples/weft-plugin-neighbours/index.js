// @ts-check
// Nearest-neighbour imputation: in each stretch of sites, a sample borrows from the samples most like it.
import { defineModel, definePlugin, evenSpans } from 'weft/plugin-kit';

/** @typedef {{ frequencies: Float32Array, donors: { name: string, genotypes: Float32Array }[] }} Parameters */

const FREQUENCY_ROUNDS = 10;
/** Keeps a fit small, and decoding linear in the number of samples. */
const MOST_DONORS = 500;
/** The weight, in neighbours, of the cohort's allele frequency in a sample's prior. */
const PRIOR_WEIGHT = 0.3;

/** @param {number} frequency */
const hardyWeinberg = (frequency) => [(1 - frequency) ** 2, 2 * frequency * (1 - frequency), frequency ** 2];

/**
 * Bayes' rule for one genotype.
 * @param {number[]} prior
 * @param {Float32Array} likelihoods A sample's, three for each site.
 * @param {number} site
 * @param {number} ploidy
 */
function posterior(prior, likelihoods, site, ploidy) {
  const [ref, het, alt] = prior;
  const allowed = ploidy === 1 ? [ref + het / 2, 0, alt + het / 2] : prior;
  const joint = allowed.map((probability, genotype) => probability * likelihoods[3 * site + genotype]);
  const total = joint[0] + joint[1] + joint[2];
  return total > 0 ? joint.map((probability) => probability / total) : allowed;
}

/**
 * @param {import('weft/plugin-kit').Window<import('weft/plugin-kit').GenotypeLikelihoods>} window
 * @param {number} sample
 */
function likelihoodsOf({ evidence, sites }, sample) {
  const length = 3 * sites.positions.length;
  return evidence.values.subarray(sample * length, (sample + 1) * length);
}

/**
 * How well a donor's genotypes predict a sample's reads over a stretch.
 * @param {Float32Array} donor
 * @param {Float32Array} likelihoods
 * @param {import('weft/plugin-kit').Span} stretch
 */
function similarity(donor, likelihoods, { from, to }) {
  let total = 0;
  for (let i = 3 * from; i < 3 * to; i += 3) {
    const [ref, het, alt] = [likelihoods[i], likelihoods[i + 1], likelihoods[i + 2]];
    if (ref + het + alt < 3)
      total += Math.log(1e-3 + donor[i] * ref + donor[i + 1] * het + donor[i + 2] * alt);
  }
  return total;
}

const neighbours = defineModel({
  name: 'neighbours',
  summary: 'Borrows genotypes from the most similar samples nearby',
  needs: { evidence: 'likelihoods' },
  options: {
    neighbours: { type: 'integer', min: 1, default: 6, summary: 'the samples to borrow from' },
    stretch: { type: 'integer', min: 1, default: 50, summary: 'the sites over which samples are compared' },
  },

  /**
   * Estimates allele frequencies by EM, and with them each donor's genotypes from its own reads.
   * @returns {Parameters}
   */
  fit(window) {
    const samples = window.samples.slice(0, MOST_DONORS).map((_, sample) => likelihoodsOf(window, sample));
    const donors = samples.map(({ length }, sample) => ({
      name: window.samples[sample],
      genotypes: new Float32Array(length),
    }));
    const frequencies = Float32Array.from(window.sites.positions, (_, site) => {
      let frequency = 0.5;
      for (let round = 0; round < FREQUENCY_ROUNDS; round++) {
        let altAlleles = 0.5;
        for (const [sample, likelihoods] of samples.entries()) {
          const genotype = posterior(hardyWeinberg(frequency), likelihoods, site, window.ploidy[sample]);
          donors[sample].genotypes.set(genotype, 3 * site);
          altAlleles += genotype[1] + 2 * genotype[2];
        }
        frequency = altAlleles / (2 * samples.length + 1);
      }
      return frequency;
    });
    return { frequencies, donors };
  },

  /** Takes the mean of the nearest donors as the prior, and updates it with the sample's own reads. */
  decode({ frequencies, donors }, window, { samples, options }) {
    const siteCount = frequencies.length;
    const probabilities = new Float32Array(3 * samples.length * siteCount);
    for (const [row, sample] of samples.entries()) {
      const likelihoods = likelihoodsOf(window, sample);
      const others = donors.filter(({ name }) => name !== window.samples[sample]);
      for (const stretch of evenSpans(siteCount, options.stretch)) {
        const nearest = others
          .map(({ genotypes: donor }) => ({ donor, score: similarity(donor, likelihoods, stretch) }))
          .sort((a, b) => b.score - a.score)
          .slice(0, options.neighbours);
        for (let site = stretch.from; site < stretch.to; site++) {
          const prior = hardyWeinberg(frequencies[site]).map((share, genotype) => {
            const votes = nearest.reduce((total, { donor }) => total + donor[3 * site + genotype], 0);
            return (votes + PRIOR_WEIGHT * share) / (nearest.length + PRIOR_WEIGHT);
          });
          probabilities.set(
            posterior(prior, likelihoods, site, window.ploidy[sample]),
            3 * (row * siteCount + site),
          );
        }
      }
    }
    return { probabilities };
  },
});

export default definePlugin({ name: 'weft-plugin-neighbours', contract: 1, models: [neighbours] });
