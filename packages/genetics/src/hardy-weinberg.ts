/** Counts that are equally likely may differ by this much after rounding. */
const TIE = 1 + 1e-9;
/** Past this weight the rest only fall, and add nothing. */
const NEGLIGIBLE = 1e-14;
/** Against this weight, the p-value is too small to be held. */
const OVERWHELMING = 1e290;

/**
 * The exact two-sided test of Wigginton et al. (2005): given the allele counts, the total probability of
 * heterozygote counts that are no likelier than the one seen.
 */
export function hardyWeinberg(homozygousRef: number, heterozygous: number, homozygousAlt: number): number {
  const samples = homozygousRef + heterozygous + homozygousAlt;
  const rare = heterozygous + 2 * Math.min(homozygousRef, homozygousAlt);
  if (rare === 0) return 1;
  const common = 2 * samples - rare;
  // Each count's weight is relative to that of the one seen. Counts go in steps of two, as alleles are fixed.
  let likelier = 0;
  let tail = 1;
  for (const step of [2, -2]) {
    for (let count = heterozygous, weight = 1; weight > NEGLIGIBLE; count += step) {
      weight *=
        step > 0
          ? ((rare - count) * (common - count)) / ((count + 2) * (count + 1))
          : (count * (count - 1)) / ((rare - count + 2) * (common - count + 2));
      if (weight > OVERWHELMING) return 0;
      if (weight > TIE) likelier += weight;
      else tail += weight;
    }
  }
  return tail / (tail + likelier);
}
