// The files of this folder are the kernels' twins: float64, plain arrays, and the equations as they are written.
import { MATCH_LIKELIHOOD, MISMATCH_LIKELIHOOD, range, sum, type Observation } from 'weft/plugin-kit';
import type { FounderChain } from '../chain.ts';

/** One sample's fragments, `[bin][fragment][observation]`. */
export type SampleBins = readonly (readonly (readonly Observation[])[])[];

/** What a chain's forward-backward gives for one haplotype, or summed over two. */
export interface ExpectedCopies {
  /** `[bin][founder]`: haplotypes that draw the founder on entering the bin. */
  readonly switches: number[][];
  /** `[bin][fragment][founder]`: the probability that the fragment came from the founder. */
  readonly shares: number[][][];
}

/** φ: the likelihood of an observation if the molecule has REF, and if it has ALT. */
export function baseLikelihoods({ allele, quality }: Observation): [number, number] {
  const [match, mismatch] = [MATCH_LIKELIHOOD[quality], MISMATCH_LIKELIHOOD[quality]];
  return allele ? [mismatch, match] : [match, mismatch];
}

export const thetaOf = (chain: FounderChain, site: number, k: number) =>
  chain.founderAlleles[site * chain.founderCount + k];

export const alphaOf = (chain: FounderChain, bin: number, k: number) =>
  chain.switchTargets[bin * chain.founderCount + k];

/** p[k] = Π (θ φ1 + (1 - θ) φ0), raised to within `maxRatio` of the greatest. */
export function fragmentLikelihoods(
  chain: FounderChain,
  fragment: readonly Observation[],
  maxRatio: number,
): number[] {
  const likelihoods = range(0, chain.founderCount).map((k) =>
    fragment.reduce((product, observation) => {
      const [theta, [ref, alt]] = [thetaOf(chain, observation.site, k), baseLikelihoods(observation)];
      return product * (theta * alt + (1 - theta) * ref);
    }, 1),
  );
  return likelihoods.map((likelihood) => Math.max(likelihood, Math.max(...likelihoods) / maxRatio));
}

/** `[site][founder]` expected reads: a founder's share of a fragment, split between the alleles at each site. */
export function readCounts(chain: FounderChain, bins: SampleBins, shares: ExpectedCopies['shares']) {
  const altReads = new Float64Array(chain.founderAlleles.length);
  const allReads = new Float64Array(chain.founderAlleles.length);
  const fragmentShares = shares.flat();
  bins.flat().forEach((fragment, f) => {
    for (const observation of fragment) {
      const [ref, alt] = baseLikelihoods(observation);
      fragmentShares[f].forEach((share, k) => {
        const [theta, at] = [thetaOf(chain, observation.site, k), observation.site * chain.founderCount + k];
        allReads[at] += share;
        altReads[at] += (share * theta * alt) / (theta * alt + (1 - theta) * ref);
      });
    }
  });
  return { altReads, allReads };
}

/** A genotype prior times the likelihood of a sample's own observations at `site`, normalised. */
export function withOwnReads(prior: readonly number[], bins: SampleBins, site: number): number[] {
  const own = bins
    .flat(2)
    .filter((observation) => observation.site === site)
    .map(baseLikelihoods);
  const weights = prior.map((p, g) =>
    own.reduce((product, [ref, alt]) => product * (ref + ((alt - ref) * g) / 2), p),
  );
  return weights.map((weight) => weight / sum(weights));
}

/** The genotype prior of two haplotypes that carry ALT with the probabilities `a` and `b`. */
export const genotypePrior = (a: number, b: number) => [(1 - a) * (1 - b), a * (1 - b) + b * (1 - a), a * b];
