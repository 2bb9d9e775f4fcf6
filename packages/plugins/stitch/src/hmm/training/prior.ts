import { clamp, sharedArray, type Random, type Window } from 'weft/plugin-kit';
import { addChromosomes } from '../cells.ts';
import type { ReadCounts } from '../chain-pass.ts';

/** Made-up reads that steady the founders where real ones are few. With none, the update is the paper's. */
export interface AllelePrior extends ReadCounts {
  /** The least probability of either allele. */
  readonly floor: number;
}

/** Founders that are known, at least in part, before the cohort is seen. */
export interface KnownFounders {
  /** `[site][founder]`: the probability of ALT, or NaN where it is not known. */
  readonly alleles: Float32Array;
  /** How many reads a known allele is worth; `Infinity` fixes it. */
  readonly weight: number;
}

/**
 * What an unknown allele is given, at the site's frequency. More would blur the founders; less, overfit them.
 * Tuned on the development cohorts.
 */
const UNKNOWN_ALLELE_READS = 0.15;
const FIXING_READS = 1e12;
/**
 * Starting alleles stray from the site's frequency by up to this share of its minor allele's.
 * Tuned on the development cohorts.
 */
const STARTING_NOISE = 0.2;

/** The cohort's reads at each site, or the chromosomes that its likelihoods show. */
export interface PileUp {
  readonly reads: Float32Array;
  /** The share of ALT, kept off 0 and 1. */
  readonly frequencies: Float32Array;
}

export function pileUp({ evidence, ploidy }: Pick<Window, 'evidence' | 'ploidy'>, siteCount: number): PileUp {
  const counts = new Float32Array(2 * siteCount);
  if (evidence.form === 'fragments') {
    const { sites, alleles } = evidence;
    for (let i = 0; i < sites.length; i++) counts[2 * sites[i] + alleles[i]]++;
  } else {
    const length = 3 * siteCount;
    ploidy.forEach((own, i) =>
      addChromosomes(evidence.values.subarray(i * length, (i + 1) * length), own, counts),
    );
  }
  const reads = new Float32Array(siteCount).map((_, site) => counts[2 * site] + counts[2 * site + 1]);
  return { reads, frequencies: reads.map((all, site) => (counts[2 * site + 1] + 0.1) / (all + 0.2)) };
}

export function allelePrior(
  frequencies: Float32Array,
  founderCount: number,
  floor: number,
  known?: KnownFounders,
): AllelePrior {
  const size = frequencies.length * founderCount;
  const [altReads, allReads] = [sharedArray(Float32Array, size), sharedArray(Float32Array, size)];
  for (let at = 0; at < size; at++) {
    const isKnown = known !== undefined && !Number.isNaN(known.alleles[at]);
    allReads[at] = isKnown ? Math.min(known.weight, FIXING_READS) : UNKNOWN_ALLELE_READS;
    altReads[at] = allReads[at] * (isKnown ? known.alleles[at] : frequencies[Math.floor(at / founderCount)]);
  }
  return { altReads, allReads, floor };
}

/**
 * Founders that barely differ. EM then pulls them apart along the cohort's strongest contrasts, which reach far
 * along the genome, where uniform noise would settle every stretch by itself.
 */
export function startingAlleles({ altReads, allReads, floor }: AllelePrior, random: Random): Float32Array {
  const alleles = sharedArray(Float32Array, altReads.length);
  for (let at = 0; at < alleles.length; at++) {
    const mean = altReads[at] / allReads[at];
    const noise = STARTING_NOISE * (2 * random.uniform() - 1) * Math.min(mean, 1 - mean);
    alleles[at] = clamp(mean + noise, floor, 1 - floor);
  }
  return alleles;
}
