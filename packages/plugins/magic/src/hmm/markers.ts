/** All that the origin HMM knows of the sites. */
export interface Markers {
  readonly haplotypeCount: number;
  /**
   * `[site][pair]`, by {@link pairIndex}: the probability that two haplotypes both carry ALT. A haplotype paired with
   * itself gives its own probability. Pairs are kept because a parent can be surely heterozygous while its
   * phase is in doubt.
   */
  readonly altPairs: Float32Array;
  /** `[site][inherited][true]`: how the genotype that origins imply becomes the one that reads show. */
  readonly confusion: Float32Array;
  /** The distance from each site to the next, in Morgans. */
  readonly gaps: Float64Array;
}

/** What goes wrong in one offspring's sample. */
export interface Faults {
  /** The probability that the sample is heterozygous where the offspring should be homozygous. */
  readonly mixture: number;
  /** The probability that it is the other homozygote, as where it descends from no founder. */
  readonly foreign: number;
  /** The probability that the reads of a heterozygote come from one allele alone. */
  readonly dropout: number;
}

export const NO_FAULTS: Faults = { mixture: 0, foreign: 0, dropout: 0 };

/** The place of two haplotypes, in either order, in a triangular table. */
export function pairIndex(a: number, b: number): number {
  return a > b ? (a * (a + 1)) / 2 + b : (b * (b + 1)) / 2 + a;
}

export const pairCount = (haplotypeCount: number) => pairIndex(haplotypeCount, 0);

/** The probability that a haplotype carries ALT. */
export function altProbability(
  { haplotypeCount, altPairs }: Markers,
  site: number,
  haplotype: number,
): number {
  return altPairs[site * pairCount(haplotypeCount) + pairIndex(haplotype, haplotype)];
}

/** The probabilities of 0, 1 and 2 ALT alleles on two haplotypes. */
export function inheritedGenotypes(markers: Markers, site: number, a: number, b: number): number[] {
  const both = markers.altPairs[site * pairCount(markers.haplotypeCount) + pairIndex(a, b)];
  const either = altProbability(markers, site, a) + altProbability(markers, site, b) - both;
  return [1 - either, either - both, both].map((p) => Math.max(0, p));
}

/** `[true][read]`: how a genotype is read when each of its alleles flips with probability `error`. */
export function allelicErrors(error: number, haploid: boolean): number[] {
  const right = 1 - error;
  // A haploid is never heterozygous; its middle row only has to say nothing.
  if (haploid) return [right, 0, error, 0.5, 0, 0.5, error, 0, right];
  const [none, one, two] = [right * right, right * error, error * error];
  return [none, 2 * one, two, one, none + two, one, two, 2 * one, none];
}
