/** Counts that are equally likely may differ by this much after rounding. */
const TIE = 1 + 1e-9;

/**
 * The exact two-sided test of Wigginton et al. (2005): given the allele counts, the total probability of
 * heterozygote counts that are no likelier than the one seen.
 */
export function hardyWeinberg(homozygousRef: number, heterozygous: number, homozygousAlt: number): number {
  const samples = homozygousRef + heterozygous + homozygousAlt;
  const rare = heterozygous + 2 * Math.min(homozygousRef, homozygousAlt);
  if (rare === 0) return 1;
  const common = 2 * samples - rare;
  // Element i is for 2i heterozygotes, or 2i + 1 if the rare allele's count is odd.
  const odd = rare & 1;
  const weights = new Float64Array((rare >> 1) + 1);
  const ratioToNext = (i: number) => {
    const count = 2 * i + odd;
    return ((rare - count) * (common - count)) / ((count + 2) * (count + 1));
  };
  // Working outwards from the mode, weights only fall.
  const mode = Math.min(weights.length - 1, Math.floor((rare * common) / (4 * samples)));
  weights[mode] = 1;
  for (let i = mode; i + 1 < weights.length; i++) weights[i + 1] = flushed(weights[i] * ratioToNext(i));
  for (let i = mode; i > 0; i--) weights[i - 1] = flushed(weights[i] / ratioToNext(i - 1));

  const seen = weights[heterozygous >> 1] * TIE;
  let total = 0;
  let tail = 0;
  for (const weight of weights) {
    total += weight;
    if (weight <= seen) tail += weight;
  }
  return tail / total;
}

/** Keeps clear of denormals, which are slow. */
function flushed(weight: number): number {
  return weight < 1e-290 ? 0 : weight;
}
