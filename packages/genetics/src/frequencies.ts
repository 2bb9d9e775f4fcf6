/** Gives one sample's likelihoods of 0, 1 and 2 ALT alleles, `[site][3]`. None is 0. */
export type LikelihoodsOf = (sample: number) => Float32Array;

const FREQUENCY_ROUNDS = 4;

/** Each site's ALT frequency among `samples`, by EM, as if they were unrelated diploids. It is never 0 or 1. */
export function altFrequencies(
  sites: number,
  samples: readonly number[],
  likelihoodsOf: LikelihoodsOf,
): Float32Array {
  const rows = samples.map(likelihoodsOf);
  let frequencies = new Float32Array(sites).fill(0.3);
  for (let round = 0; round < FREQUENCY_ROUNDS; round++) {
    const alts = new Float64Array(sites).fill(0.25);
    for (const row of rows) {
      for (let site = 0; site < sites; site++) {
        const p = frequencies[site];
        const het = 2 * p * (1 - p) * row[3 * site + 1];
        const alt = p * p * row[3 * site + 2];
        alts[site] += (het + 2 * alt) / ((1 - p) * (1 - p) * row[3 * site] + het + alt);
      }
    }
    frequencies = Float32Array.from(alts, (count) => count / (2 * rows.length + 0.5));
  }
  return frequencies;
}
