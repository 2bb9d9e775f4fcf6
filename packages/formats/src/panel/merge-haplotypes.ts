import { MISSING_ALLELE, type Cells } from '../genotypes/cells.ts';
import { lacksPhase } from './phase-tally.ts';

/** The mark of an allele that two records gave differently. A third does not settle it. */
const CONTRADICTED = -3;

/**
 * Takes a repeated record of a panel into the `held` one: a haplotype has the allele that either gives, and none if
 * they differ. It gives the number of those.
 */
export function mergeHaplotypes(held: Cells, repeat: Cells): number {
  let conflicts = 0;
  for (let sample = 0; sample < held.phased.length; sample++) {
    const [first, last] = [2 * sample, 2 * sample + 1];
    if (lacksPhase(repeat, sample) || Math.max(repeat.alleles[first], repeat.alleles[last]) < 0) continue;
    if (lacksPhase(held, sample)) held.alleles.fill(MISSING_ALLELE, first, last + 1);
    held.phased[sample] = 1;
    held.phaseSets[sample] ||= repeat.phaseSets[sample];
    for (const at of [first, last]) {
      const [ours, theirs] = [held.alleles[at], repeat.alleles[at]];
      if (theirs < 0 || ours === theirs || ours === CONTRADICTED) continue;
      if (ours >= 0) conflicts++;
      held.alleles[at] = ours < 0 ? theirs : CONTRADICTED;
    }
  }
  return conflicts;
}
