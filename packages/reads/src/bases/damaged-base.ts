import { MATCH_LIKELIHOOD, MISMATCH_LIKELIHOOD } from '@weft/core';
import { CONVERSIONS } from './conversions.ts';
import type { DamageRates } from './damage-profile.ts';
import { PLACES, type MoleculeEnds } from './molecule-ends.ts';

/** Below this rate a base is read as if there were no damage. */
const NEGLIGIBLE = 0.002;
/** Above this rate a transition is masked. Methylation makes the rate differ by site, so no one rate would do. */
const MOST_MODELLED = 0.15;

/** The quality at which a base favours its allele over the other by `odds`. */
const qualityOf = (odds: number) => Math.round(10 * Math.log10(1 + odds / 3));

/**
 * What a base of a damaged molecule says at a site with a set of `alleles`, as a base and its quality; undefined if
 * it is masked. Neither allele may gain:
 *
 * - Where conversion makes one allele of another, a masked base is masked whichever it shows. Where it is rarer, T
 *   gets the quality that gives its true odds.
 * - Where it makes a base that is no allele, that base stands for the allele that it was. To drop it would thin that
 *   allele's reads alone.
 */
export function readDamagedBase(
  rates: DamageRates,
  ends: MoleculeEnds,
  position: number,
  alleles: number,
  shown: { base: number; quality: number },
): { base: number; quality: number } | undefined {
  const [right, wrong] = [MATCH_LIKELIHOOD[shown.quality], MISMATCH_LIKELIHOOD[shown.quality]];
  let read = shown;
  for (let conversion = 0; conversion < CONVERSIONS.length; conversion++) {
    const { from, to } = CONVERSIONS[conversion];
    const rate = rates[(conversion ^ ends.reverse) * PLACES + ends.placeOf(position)];
    if (!(alleles & from) || rate < NEGLIGIBLE) continue;
    if (alleles & to && rate > MOST_MODELLED) return undefined;
    if (shown.base !== to) continue;
    const ifConverted = rate * right + (1 - rate) * wrong;
    read =
      alleles & to
        ? { base: to, quality: qualityOf(right / ifConverted) }
        : { base: from, quality: qualityOf(ifConverted / wrong) };
  }
  return read;
}
