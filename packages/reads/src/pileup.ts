import {
  MATCH_LIKELIHOOD,
  MISMATCH_LIKELIHOOD,
  observationsOf,
  sharedArray,
  type Fragments,
  type GenotypeLikelihoods,
} from '@weft/core';

const MOST_DEPTH = 65535;
/** Phred 300: no likelihood is zero or denormal, however deep the sample. */
const LEAST_LIKELIHOOD = 1e-30;

const LOG_MATCH = MATCH_LIKELIHOOD.map(Math.log);
const LOG_MISMATCH = MISMATCH_LIKELIHOOD.map(Math.log);
const LOG_EITHER = MATCH_LIKELIHOOD.map((match, quality) =>
  Math.log((match + MISMATCH_LIKELIHOOD[quality]) / 2),
);

/** `[sample][site][2]`: how many molecules show REF and ALT. */
export function allelicDepths(fragments: Fragments, siteCount: number): Uint16Array {
  const { sampleOffsets, sites, alleles } = fragments;
  const samples = sampleOffsets.length - 1;
  const depths = sharedArray(Uint16Array, 2 * samples * siteCount);
  for (let sample = 0; sample < samples; sample++) {
    const { from, to } = observationsOf(fragments, sample);
    for (let i = from; i < to; i++) {
      const cell = 2 * (sample * siteCount + sites[i]) + alleles[i];
      if (depths[cell] < MOST_DEPTH) depths[cell]++;
    }
  }
  return depths;
}

/** The likelihood of each genotype, taking each site on its own. A haploid cannot be heterozygous. */
export function fragmentLikelihoods(
  fragments: Fragments,
  siteCount: number,
  ploidy?: Uint8Array,
): GenotypeLikelihoods {
  const { sampleOffsets, sites, alleles, qualities } = fragments;
  const samples = sampleOffsets.length - 1;
  const values = sharedArray(Float32Array, 3 * samples * siteCount).fill(1);
  const logs = new Float64Array(3 * siteCount);
  for (let sample = 0; sample < samples; sample++) {
    const { from, to } = observationsOf(fragments, sample);
    for (let i = from; i < to; i++) {
      const at = 3 * sites[i];
      logs[at + 2 * alleles[i]] += LOG_MATCH[qualities[i]];
      logs[at + 1] += LOG_EITHER[qualities[i]];
      logs[at + 2 - 2 * alleles[i]] += LOG_MISMATCH[qualities[i]];
    }
    for (let i = from; i < to; i++) {
      const at = 3 * sites[i];
      if (logs[at + 1] === 0) continue;
      if (ploidy?.[sample] === 1) logs[at + 1] = -Infinity;
      const best = Math.max(logs[at], logs[at + 1], logs[at + 2]);
      for (let cell = at; cell < at + 3; cell++) {
        values[3 * sample * siteCount + cell] = Math.max(LEAST_LIKELIHOOD, Math.exp(logs[cell] - best));
        logs[cell] = 0;
      }
    }
  }
  return { form: 'likelihoods', values };
}

/**
 * For each site, the expected number of REF and ALT bases over all samples: ERC and EAC, whose ratio gives PAF.
 * A base with error ε adds 1 - ε to the allele that it shows and ε / 3 to the other.
 */
export function alleleWeights(
  { sites, alleles, qualities }: Fragments,
  siteCount: number,
): { ref: Float64Array; alt: Float64Array } {
  const weights = [sharedArray(Float64Array, siteCount), sharedArray(Float64Array, siteCount)];
  for (let i = 0; i < sites.length; i++) {
    weights[alleles[i]][sites[i]] += MATCH_LIKELIHOOD[qualities[i]];
    weights[1 - alleles[i]][sites[i]] += MISMATCH_LIKELIHOOD[qualities[i]];
  }
  return { ref: weights[0], alt: weights[1] };
}
