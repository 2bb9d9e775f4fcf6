// With a few reads at each site, a founder's allele is often learnt from the one read that it then confirms. The
// fit is sure of itself and wrong, so its word gives way to that of the site's allele frequency.
import {
  clamp,
  observationsOf,
  ownLikelihoods,
  sum,
  type Fragments,
  type Warn,
  type Window,
} from 'weft/plugin-kit';
import { addChromosomes } from './hmm/index.ts';

/** How far the founders are believed, and what takes their place. */
export interface ThinCohort {
  /** From 0 to 1. */
  readonly trust: number;
  /** `[site][2]`: about how many of the cohort's chromosomes were seen with REF and with ALT. */
  readonly alleles: Float32Array;
}

// Tuned on 2 to 40 samples at 0.15x to 8x, of two founder stocks and of human haplotypes.
/** The chromosomes of other samples that are seen where one has a read: for no trust, for full trust, and for no warning. */
const OTHERS = { none: 2.5, full: 6.5, enough: 8 };
/** Added to each allele's count, as few reads make a site look rarer than it is. */
const PRIOR_ALLELES = 2;
/** A sample that shows this many of its two chromosomes at a site has little need of the others. */
const DEEP = 1.5;
/** A window of fewer sites is no guide to the cohort's depth. */
const LEAST_SITES = 50;

/** As {@link addChromosomes}, for a sample's reads. `reads` is `[site][2]` zeros, and is left so. */
function addReadChromosomes(
  evidence: Fragments,
  sample: number,
  ploidy: number,
  alleles: Float32Array,
  reads: Uint32Array,
): number {
  const { from, to } = observationsOf(evidence, sample);
  let squares = 0;
  for (let i = from; i < to; i++) reads[2 * evidence.sites[i] + evidence.alleles[i]]++;
  for (let i = from; i < to; i++) {
    const at = 2 * evidence.sites[i];
    const depth = reads[at] + reads[at + 1];
    if (depth === 0) continue;
    const chromosomes = ploidy === 1 ? 1 : 2 - 2 / (1 << Math.min(depth, 30));
    alleles[at] += (chromosomes * reads[at]) / depth;
    alleles[at + 1] += (chromosomes * reads[at + 1]) / depth;
    reads[at] = reads[at + 1] = 0;
    squares += chromosomes * chromosomes;
  }
  return squares;
}

/** Nothing if the cohort is large enough. */
export function findThinCohort(window: Window, warn: Warn): ThinCohort | undefined {
  const { evidence, sites, samples, ploidy } = window;
  const siteCount = sites.positions.length;
  const alleles = new Float32Array(2 * siteCount);
  const reads = new Uint32Array(2 * siteCount);
  let [seen, ownSquares] = [0, 0];
  for (let sample = 0; sample < samples.length; sample++) {
    // The others at a read's site are at least the mean of all sites, less the sample's own two.
    if (seen / siteCount - 2 >= OTHERS.enough) return undefined;
    ownSquares +=
      evidence.form === 'fragments'
        ? addReadChromosomes(evidence, sample, ploidy[sample], alleles, reads)
        : addChromosomes(ownLikelihoods(window, sample), ploidy[sample], alleles);
    seen = sum(alleles);
  }
  let squares = 0;
  for (let at = 0; at < alleles.length; at += 2) squares += (alleles[at] + alleles[at + 1]) ** 2;
  const others = (squares - ownSquares) / seen;
  if (others < OTHERS.enough && siteCount >= LEAST_SITES && seen < DEEP * samples.length * siteCount) {
    const cohort =
      samples.length === 1 ? '1 sample at this depth is' : `${samples.length} samples at this depth are`;
    warn(
      `${cohort} too few to learn founders from, so many genotypes will be uncertain or wrong. Add samples, or use a panel: --model hfhmm --panel FILE.`,
    );
  }
  const trust = clamp((others - OTHERS.none) / (OTHERS.full - OTHERS.none), 0, 1);
  return trust < 1 ? { trust, alleles } : undefined;
}

/** Draws one sample's `[site][3]` probabilities towards what its own reads and the frequencies say. */
export function temper(
  probabilities: Float32Array,
  { trust, alleles }: ThinCohort,
  window: Window,
  { sample, isHomozygous }: { sample: number; isHomozygous: boolean },
): void {
  const own = ownLikelihoods(window, sample);
  for (let site = 0, at = 0; at < probabilities.length; site++, at += 3) {
    const [ref, alt] = [alleles[2 * site] + PRIOR_ALLELES, alleles[2 * site + 1] + PRIOR_ALLELES];
    const prior = isHomozygous ? [ref, 0, alt] : [ref * (ref + 1), 2 * ref * alt, alt * (alt + 1)];
    const weights = prior.map(
      (weight, g) => (probabilities[at + g] + 1e-30) ** trust * (weight * own[at + g]) ** (1 - trust),
    );
    const total = weights[0] + weights[1] + weights[2];
    if (total > 0) for (let g = 0; g < 3; g++) probabilities[at + g] = weights[g] / total;
  }
}
