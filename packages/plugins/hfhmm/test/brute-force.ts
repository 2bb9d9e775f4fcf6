// The model by enumeration: every path of founders, every haplotype and every genotype. No recursion is used.
import { argmax, range, sum } from '@weft/core';

/** Every list of `length` values below `base`. */
export function words(base, length) {
  return range(0, base ** length).map((code) =>
    range(0, length).map((i) => Math.floor(code / base ** i) % base),
  );
}

const product = (values) => values.reduce((total, value) => total * value, 1);

/** Every way in which a chain can give a haplotype: its founder by bin and by site, and its alleles. */
export function outcomes({ founderCount, binStarts, transitions, alleles }) {
  const sites = range(0, binStarts.at(-1));
  return words(founderCount, binStarts.length - 1).flatMap((path) => {
    const steps = path.map((to, bin) => (bin * founderCount + (path[bin - 1] ?? 0)) * founderCount + to);
    const bySite = sites.map((site) => path[binStarts.findLastIndex((start) => start <= site)]);
    return words(2, sites.length).map((haplotype) => {
      const emissions = sites.map((site) => {
        const theta = alleles[site * founderCount + bySite[site]];
        return haplotype[site] ? theta : 1 - theta;
      });
      const moving = steps.map((step) => transitions[step]);
      return { steps, bySite, haplotype, probability: product(moving) * product(emissions) };
    });
  });
}

function haplotypes(chain) {
  const all = outcomes(chain);
  return words(2, chain.binStarts.at(-1)).map((haplotype) => ({
    haplotype,
    probability: sum(
      all.filter((one) => `${one.haplotype}` === `${haplotype}`).map((one) => one.probability),
    ),
  }));
}

/** The prior over multilocus genotypes, with one haplotype from each of `chains`. A haploid's ALT counts as 2. */
export function genotypePrior(chains) {
  const [first, second] = chains.map(haplotypes);
  if (!second)
    return first.map(({ haplotype, probability }) => ({
      genotypes: haplotype.map((h) => 2 * h),
      probability,
    }));
  return first.flatMap((a) =>
    second.map((b) => ({
      genotypes: a.haplotype.map((allele, site) => allele + b.haplotype[site]),
      probability: a.probability * b.probability,
    })),
  );
}

export const fitOf = (genotypes, likelihoods) =>
  product(genotypes.map((g, site) => likelihoods[3 * site + g]));
const chance = (prior, holds) =>
  sum(prior.filter(({ genotypes }) => holds(genotypes)).map((one) => one.probability));
const normalised = (weights) => weights.map((weight) => weight / sum(weights));
const weighed = (prior, likelihoods) =>
  prior.map(({ genotypes, probability }) => ({
    genotypes,
    probability: probability * fitOf(genotypes, likelihoods),
  }));

export const likelihoodOf = (prior, likelihoods) => chance(weighed(prior, likelihoods), () => true);

export function posteriors(prior, likelihoods) {
  const joint = weighed(prior, likelihoods);
  return range(0, likelihoods.length / 3).flatMap((site) =>
    normalised([0, 1, 2].map((g) => chance(joint, (genotypes) => genotypes[site] === g))),
  );
}

/** At each site, P(genotype | its reads, the picks to its left). */
export function greedy(prior, likelihoods) {
  let possible = prior;
  return range(0, likelihoods.length / 3).flatMap((site) => {
    const weights = [0, 1, 2].map(
      (g) => chance(possible, (all) => all[site] === g) * likelihoods[3 * site + g],
    );
    possible = possible.filter(({ genotypes }) => genotypes[site] === argmax(weights));
    return normalised(weights);
  });
}

/** The genotypes that maximise equation 4.22. */
export function markov(prior, likelihoods) {
  const step = (site, before, g) => {
    const given = (all) => site === 0 || all[site - 1] === before;
    return chance(prior, (all) => given(all) && all[site] === g) / chance(prior, given) || 0;
  };
  const candidates = words(3, likelihoods.length / 3);
  const scores = candidates.map(
    (all) => fitOf(all, likelihoods) * product(all.map((g, i) => step(i, all[i - 1], g))),
  );
  return candidates[argmax(scores)];
}

/** The expected counts of one haplotype from `chain`, whose alleles explain the evidence as well as `fit` says. */
export function addExpectedCounts(counts, chain, fit, copies, counted) {
  const all = outcomes(chain);
  const weights = all.map(({ haplotype, probability }) => probability * fit(haplotype));
  counts.logLikelihood += Math.log(sum(weights));
  normalised(weights).forEach((weight, i) => {
    const { steps, bySite, haplotype } = all[i];
    for (const step of steps) counts.transitions[step] += copies * weight;
    haplotype.forEach((allele, site) => {
      if (counted(site))
        counts[allele ? 'alt' : 'ref'][site * chain.founderCount + bySite[site]] += copies * weight;
    });
  });
}
