import { clamp } from 'weft/plugin-kit';
import { allocateChain, cellCount, type Chain } from '../chain/chain.ts';
import type { Counts } from './counts.ts';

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
export function maximise(chain: Chain, counts: Counts): Chain {
  const { founders, alleles, transitions } = chain;
  const next = allocateChain(founders, chain.cellStarts);
  for (let i = 0; i < alleles.length; i++) {
    const seen = counts.ref[i] + counts.alt[i];
    next.alleles[i] = seen > 0 ? clamp(counts.alt[i] / seen, LEAST_ALLELE, 1 - LEAST_ALLELE) : alleles[i];
  }
  const floor = STRAY / founders;
  const chosen = new Float64Array(founders);
  for (let row = 0; row < transitions.length; row += founders) {
    let total = 0;
    for (let k = 0; k < founders; k++) {
      total += chosen[k] = counts.transitions[row + k] * Math.max(0, 1 - floor / transitions[row + k]);
    }
    for (let k = 0; k < founders; k++) {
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
export function smooth({ founders, cellStarts }: Chain, counts: Counts, frequencies: Float64Array): Chain {
  const chain = allocateChain(founders, cellStarts);
  for (let i = 0; i < chain.alleles.length; i++) {
    const alt = counts.alt[i] + PRIOR_HAPLOTYPES * frequencies[Math.floor(i / founders)];
    const share = alt / (counts.alt[i] + counts.ref[i] + PRIOR_HAPLOTYPES);
    chain.alleles[i] = clamp(share, LEAST_SMOOTHED_ALLELE, 1 - LEAST_SMOOTHED_ALLELE);
  }
  const size = founders * founders;
  for (let cell = 0; cell < cellCount(chain); cell++) {
    const matrix = counts.transitions.subarray(cell * size, (cell + 1) * size);
    const entering = new Float64Array(founders).fill(1);
    const leaving = new Float64Array(founders).fill(PRIOR_HAPLOTYPES);
    let total = founders;
    matrix.forEach((count, i) => {
      entering[i % founders] += count;
      leaving[Math.floor(i / founders)] += count;
      total += count;
    });
    matrix.forEach((count, i) => {
      const prior = (PRIOR_HAPLOTYPES * entering[i % founders]) / total;
      chain.transitions[cell * size + i] = (count + prior) / leaving[Math.floor(i / founders)];
    });
  }
  return chain;
}
