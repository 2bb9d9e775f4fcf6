import { isBase, isGap, isSequence, isSymbolic, isUnseenAllele, snpOffset, splitOff } from './alleles.ts';
import type { Variant } from './site-log.ts';

/**
 * Which variants become sites: biallelic `snps` alone; `markers`, whose alleles may also be labels such as A and
 * B; `indels` as well as SNPs, and then several at one position; or `all` that a panel has, with a site for each
 * ALT, symbolic ones included. An `imputed` file may hold any of these.
 */
export type Kept = 'snps' | 'markers' | 'indels' | 'all' | 'imputed';

const keepsAll = (kept: Kept) => kept === 'all' || kept === 'imputed';
export const keepsIndels = (kept: Kept) => kept === 'indels' || keepsAll(kept);

/** Why a variant of two alleles is no site. */
export function reasonToSkip([ref, alt]: readonly string[], kept: Kept): string | undefined {
  if (isBase(ref) && isBase(alt)) return undefined;
  if ((kept === 'markers' || kept === 'imputed') && /^\w\w$/.test(ref + alt)) return undefined;
  const areSequences = isSequence(ref + alt) && ref.length + alt.length > 2;
  if (areSequences && keepsIndels(kept)) return undefined;
  if (keepsAll(kept) && isSequence(ref) && isSymbolic(alt)) return undefined;
  return (areSequences && ref.length !== alt.length) || ref === '-' || alt === '-' ? 'indel' : 'not a SNP';
}

/** The indices of the ALTs that say something: not stand-ins, nor gaps beside another ALT. */
function listedAlts(alleles: readonly string[]): number[] {
  const alts: number[] = [];
  for (let i = 1; i < alleles.length; i++) {
    if (!isUnseenAllele(alleles[i]) && alleles.indexOf(alleles[i]) === i) alts.push(i);
  }
  const solid = alts.length > 1 ? alts.filter((alt) => !isGap(alleles[alt])) : alts;
  return solid.length > 0 ? solid : alts;
}

/** Of some ALTs of a variant, those that its samples bear out; all of them where nothing tells. */
export type RealAlts<V> = (variant: V, alts: readonly number[]) => readonly number[];

/** The indices of the ALTs that each make a site, or else the reason why none does. */
export function chooseAlts<V extends Variant>(
  variant: V,
  kept: Kept,
  realAlts?: RealAlts<V>,
): readonly number[] | string {
  if (variant.position === 0) return 'unplaced';
  const { alleles } = variant;
  const listed = listedAlts(alleles);
  if (listed.length === 0) return 'without ALT';
  const reasonOf = (alt: number) => reasonToSkip(splitOff(variant, alt).alleles, kept);
  if (listed.length === 1) return reasonOf(listed[0]) ?? listed;
  if (listed.every(reasonOf)) return 'multi-allelic';
  if (keepsAll(kept)) return listed;

  const real = realAlts?.(variant, listed) ?? listed;
  if (real.length === 1) return reasonOf(real[0]) ?? real;
  // freebayes writes SNPs that are close together as the haplotypes of one record.
  const offsets = new Set(real.map((alt) => snpOffset(alleles[0], alleles[alt])));
  return offsets.size === real.length && !offsets.has(-1) ? real : 'multi-allelic';
}
