// One genotype's posterior in 32 bits: P(ALT/ALT) in bits 0-14, P(at least one ALT) in bits 15-29, and the
// phase in bit 30. Both are cumulative, so however they are rounded, the three probabilities that follow from
// them are never negative and sum to exactly 1.
import { NO_CALL } from '@weft/core';

/** The probability 1 in a cell: 32 steps to each thousandth that a VCF shows. */
export const CERTAIN = 32000;
/** Set if a heterozygote has ALT on its first haplotype. */
export const PHASE_BIT = 1 << 30;

/** The probability of two ALT alleles (for a haploid, of ALT), out of {@link CERTAIN}. */
export function homozygousAltOf(cell: number): number {
  return cell & 0x7fff;
}

/** The probability of at least one ALT allele, out of {@link CERTAIN}. */
export function carrierOf(cell: number): number {
  return (cell >> 15) & 0x7fff;
}

/** The probability at which a genotype is called, unless the user says otherwise. */
export const CALL_THRESHOLD = 0.9;

/** The fewest thousandths that reach `threshold`. Calls are made on what GP shows, so the two always agree. */
export function callingThousandths(threshold = CALL_THRESHOLD): number {
  return Math.ceil(threshold * 1000 - 1e-6);
}

/** A probability out of {@link CERTAIN}, rounded as files show it. */
export function thousandths(probability: number): number {
  return (probability + 16) >> 5;
}

/** The ALT count that GT shows, with 2 for a haploid's ALT; `NO_CALL` if it has fewer than `least` thousandths. */
export function callOf(cell: number, ploidy: number, least: number): number {
  const carrier = thousandths(carrierOf(cell));
  const alt = ploidy === 2 ? thousandths(homozygousAltOf(cell)) : carrier;
  const ref = 1000 - carrier;
  const het = carrier - alt;
  const best = Math.max(ref, het, alt);
  return ploidy === 0 || best < least ? NO_CALL : best === ref ? 0 : best === het ? 1 : 2;
}
