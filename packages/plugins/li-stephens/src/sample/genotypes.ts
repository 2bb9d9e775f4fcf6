import { minorFrequency, type Reference } from '../panel/reference.ts';
import type { Draws } from './draws.ts';

/** Copies say little against a call of an allele under this frequency. With this copy error it stands, if it is at all sure. */
const RARE_CALL = { frequency: 0.01, copyError: 0.1, runnerUp: 0.1 };

/** The copy errors, raised where a call shows a rare allele. A misread among good reads is no call: it favours one homozygote. */
function believingCalls(reference: Reference, own: Float32Array): Float32Array {
  const { altCounts, firstBit, haplotypeCount } = reference;
  const errors = reference.copyErrors.slice();
  for (let site = 0, at = 0; at < own.length; site++, at += 3) {
    const usual = Number(2 * altCounts[firstBit + site] > haplotypeCount);
    const ofUsual = own[at + 2 * usual];
    if (ofUsual >= RARE_CALL.runnerUp || minorFrequency(reference, firstBit + site) >= RARE_CALL.frequency)
      continue;
    if (own[at + 2 - 2 * usual] >= ofUsual / 2)
      errors[2 * site + usual] = Math.max(errors[2 * site + usual], RARE_CALL.copyError);
  }
  return errors;
}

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
  isCalled = false,
): void {
  const { totals } = sampler;
  const copyErrors = isCalled && ploidy === 2 ? believingCalls(reference, own) : reference.copyErrors;
  for (let site = 0, at = 0; at < out.length; site++, at += 3) {
    // The chances of REF and of ALT in a haplotype that copies REF (0) or ALT (1).
    const alt0 = copyErrors[2 * site];
    const ref1 = copyErrors[2 * site + 1];
    const ref0 = 1 - alt0;
    const alt1 = 1 - ref1;
    const dosage = (totals[4 * site] + totals[4 * site + 2]) / count;
    const ref = own[at];
    const alt = own[at + 2];
    if (ploidy === 1) {
      const copied = Math.min(1, dosage / 2);
      out[at + 2] =
        alt *
        (((1 - copied) * alt0) / (ref0 * ref + alt0 * alt) + (copied * alt1) / (ref1 * ref + alt1 * alt));
      out[at + 1] = 0;
      out[at] = Math.max(0, 1 - out[at + 2]);
      continue;
    }
    const het = own[at + 1];
    const both = (totals[4 * site + 1] + totals[4 * site + 3]) / count;
    const one = Math.max(0, dosage - 2 * both);
    const mixed = ref0 * alt1 + alt0 * ref1;
    // The chance of each number of copied ALTs, over the likelihood that it has.
    const w0 = Math.max(0, 1 - one - both) / (ref0 * ref0 * ref + 2 * ref0 * alt0 * het + alt0 * alt0 * alt);
    const w1 = one / (ref0 * ref1 * ref + mixed * het + alt0 * alt1 * alt);
    const w2 = both / (ref1 * ref1 * ref + 2 * ref1 * alt1 * het + alt1 * alt1 * alt);
    out[at] = ref * (w0 * ref0 * ref0 + w1 * ref0 * ref1 + w2 * ref1 * ref1);
    out[at + 1] = het * (2 * w0 * ref0 * alt0 + w1 * mixed + 2 * w2 * ref1 * alt1);
    out[at + 2] = alt * (w0 * alt0 * alt0 + w1 * alt0 * alt1 + w2 * alt1 * alt1);
  }
}
