import { clamp } from 'weft/plugin-kit';
import { allocateChain, binCount, type HaplotypeChain } from '../chain/chain.ts';
import type { Counts } from './counts.ts';

// These constants were tuned on the development panel.
/** No founder is surer of an allele than this while it is trained. */
export const LEAST_ALLELE = 1e-3;
/** The fixed share of transitions that go to a founder at random, so that none is ever shut out. */
const STRAY = 1e-3;

/** The haplotypes that smoothing adds to each founder's alleles and to each row of transitions. */
const PRIOR_HAPLOTYPES = 0.1;
/** After smoothing, the chance of an allele that the founder never showed: a new mutation, or the panel's error. */
const LEAST_SMOOTHED_ALLELE = 5e-4;

/**
 * The M step. Its floors are bounds on the parameters and not pseudo-counts, so it is the exact maximum within
 * them and cannot lower the likelihood.
 */
export function maximise(chain: HaplotypeChain, counts: Counts): HaplotypeChain {
  const { founderCount, alleles, transitions } = chain;
  const next = allocateChain(founderCount, chain.binStarts);
  for (let i = 0; i < alleles.length; i++) {
    const seen = counts.ref[i] + counts.alt[i];
    next.alleles[i] = seen > 0 ? clamp(counts.alt[i] / seen, LEAST_ALLELE, 1 - LEAST_ALLELE) : alleles[i];
  }
  const floor = STRAY / founderCount;
  const chosen = new Float64Array(founderCount);
  for (let row = 0; row < transitions.length; row += founderCount) {
    let total = 0;
    for (let k = 0; k < founderCount; k++) {
      total += chosen[k] = counts.transitions[row + k] * Math.max(0, 1 - floor / transitions[row + k]);
    }
    for (let k = 0; k < founderCount; k++) {
      next.transitions[row + k] =
        total > 0 ? floor + ((1 - STRAY) * chosen[k]) / total : transitions[row + k];
    }
  }
  return next;
}

/**
 * The chain to use on new samples: `counts` drawn a little towards the site's frequency and towards the
 * founders' shares, as the training data cannot have shown every haplotype of its population.
 */
export function smooth(
  { founderCount, binStarts }: HaplotypeChain,
  counts: Counts,
  frequencies: Float64Array,
): HaplotypeChain {
  const chain = allocateChain(founderCount, binStarts);
  for (let i = 0; i < chain.alleles.length; i++) {
    const alt = counts.alt[i] + PRIOR_HAPLOTYPES * frequencies[Math.floor(i / founderCount)];
    const share = alt / (counts.alt[i] + counts.ref[i] + PRIOR_HAPLOTYPES);
    chain.alleles[i] = clamp(share, LEAST_SMOOTHED_ALLELE, 1 - LEAST_SMOOTHED_ALLELE);
  }
  const size = founderCount * founderCount;
  for (let bin = 0; bin < binCount(chain); bin++) {
    const matrix = counts.transitions.subarray(bin * size, (bin + 1) * size);
    const entering = new Float64Array(founderCount).fill(1);
    const leaving = new Float64Array(founderCount).fill(PRIOR_HAPLOTYPES);
    let total = founderCount;
    matrix.forEach((count, i) => {
      entering[i % founderCount] += count;
      leaving[Math.floor(i / founderCount)] += count;
      total += count;
    });
    matrix.forEach((count, i) => {
      const prior = (PRIOR_HAPLOTYPES * entering[i % founderCount]) / total;
      chain.transitions[bin * size + i] = (count + prior) / leaving[Math.floor(i / founderCount)];
    });
  }
  return chain;
}
