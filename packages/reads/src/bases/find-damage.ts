import { sum } from '@weft/core';
import { CELLS, cellOf, TRANSITION } from './conversions.ts';
import { evidenceFor, fitDamage, type DamageProfile } from './damage-profile.ts';
import { addBaseCounts, type BaseCounts } from './tally.ts';

/** Samples whose reads show one kind of damage. */
export interface DamageFinding extends Pick<DamageProfile, 'kind' | 'peak'> {
  readonly samples: readonly number[];
  /** Whether it shows only in their reads taken together, so that some of them may be sound. */
  readonly isPooled: boolean;
}

/** Log Bayes factors. Chance gives the first to fewer than one sound sample in 100,000; the second is tried once. */
const LEAST_EVIDENCE = { ofSample: 12, ofPool: 7 };
/** End repair and heat leave about 1% in modern libraries, and partial UDG treatment 5% or more in ancient ones. */
const LEAST_PEAK = 0.03;

/** Damage must stand out from the sample's other errors, which are many if the sites are of another build. */
function damageOf({ conversions, strays, chances }: BaseCounts, leastEvidence: number) {
  const profile = fitDamage(conversions, leastEvidence);
  const errorRate = (3 * sum(strays)) / Math.max(1, sum(chances));
  return profile && profile.peak >= LEAST_PEAK + 2 * errorRate ? profile : undefined;
}

/** In a pool, transitions are left out: where all samples' reads start alike, a place has its own sites' alleles. */
function pooled(samples: readonly BaseCounts[]): BaseCounts {
  const total = samples.reduce(addBaseCounts);
  const conversions = [...total.conversions].fill(0, 2 * cellOf(2 * TRANSITION, 0, 0), 2 * CELLS);
  return { ...total, conversions };
}

/** Finds the samples that are damaged, and then whether the rest are, taken together. */
export function findDamage(
  samples: readonly (BaseCounts | undefined)[],
  conversionsPerSite: number,
): DamageFinding[] {
  const tested = samples.flatMap((counts, sample) =>
    counts ? { sample, counts, profile: damageOf(counts, LEAST_EVIDENCE.ofSample) } : [],
  );
  const found = tested.flatMap(({ sample, profile }) =>
    profile ? { sample, ...profile, isPooled: false } : [],
  );
  const rest = tested.filter(({ profile }) => !profile);
  const shared =
    rest.length > 1 &&
    damageOf(pooled(rest.map(({ counts }) => counts)), LEAST_EVIDENCE.ofPool * conversionsPerSite);
  for (const { sample, counts } of rest) {
    // A sample is spared if its own reads speak against it by twenty to one.
    if (shared && sum(counts.conversions) > 0 && evidenceFor(counts.conversions, shared) > -3)
      found.push({ sample, ...shared, isPooled: true });
  }
  return (['bisulfite', 'ancient'] as const).flatMap((kind) => {
    const own = found.filter((finding) => finding.kind === kind).sort((a, b) => a.sample - b.sample);
    if (own.length === 0) return [];
    return {
      kind,
      peak: sum(own.map(({ peak }) => peak)) / own.length,
      samples: own.map(({ sample }) => sample),
      isPooled: own.some(({ isPooled }) => isPooled),
    };
  });
}
