import type { Reference } from '../panel/reference.ts';
import type { Draws } from './draws.ts';

/**
 * Writes `[site][3]` posteriors. The draws say which alleles are copied; each haplotype may then differ from its copy, as far as
 * the site's `own` likelihoods bear that out. So reads can show an allele that no state has.
 */
export function writeGenotypes(
  reference: Reference,
  { sampler, count }: Draws,
  own: Float32Array,
  ploidy: number,
  out: Float32Array,
): void {
  const { totals } = sampler;
  const { altCounts, firstBit, copyError, haplotypeCount } = reference;
  // Someone has the allele of a site at which the panel has none, or it would be no site. Of one that it lacks, nothing is known.
  const unseen = Math.max(copyError, 0.5 / (haplotypeCount + 1));
  for (let site = 0, at = 0; at < out.length; site++, at += 3) {
    const alts = altCounts[firstBit + site];
    const e = alts < 0 ? 0.5 : alts === 0 || alts === haplotypeCount ? unseen : copyError;
    const f = 1 - e;
    const dosage = (totals[4 * site] + totals[4 * site + 2]) / count;
    const ref = own[at];
    const alt = own[at + 2];
    if (ploidy === 1) {
      const copied = Math.min(1, dosage / 2);
      out[at + 2] = ((1 - copied) * e * alt) / (f * ref + e * alt) + (copied * f * alt) / (e * ref + f * alt);
      out[at + 1] = 0;
      out[at] = Math.max(0, 1 - out[at + 2]);
      continue;
    }
    const het = own[at + 1];
    const both = (totals[4 * site + 1] + totals[4 * site + 3]) / count;
    const one = Math.max(0, dosage - 2 * both);
    // The chance of each number of copied ALTs, over the likelihood that it has.
    const w0 = Math.max(0, 1 - one - both) / (f * f * ref + 2 * e * f * het + e * e * alt);
    const w1 = one / (e * f * (ref + alt) + (f * f + e * e) * het);
    const w2 = both / (e * e * ref + 2 * e * f * het + f * f * alt);
    out[at] = ref * (w0 * f * f + w1 * e * f + w2 * e * e);
    out[at + 1] = het * ((w0 + w2) * 2 * e * f + w1 * (f * f + e * e));
    out[at + 2] = alt * (w0 * e * e + w1 * e * f + w2 * f * f);
  }
}
