import { binCount, siteCount, type HaplotypeChain, type ChainPair } from '../chain/chain.ts';

/**
 * Treats the genotypes as a Markov chain with the model's P(g | the genotype before). A genotype's weight is
 * that of the best path through it, less its own likelihood, so the likeliest genotypes form the best path.
 */
export function markovDecoder(pair: ChainPair): (likelihoods: Float32Array) => Float32Array {
  const steps = genotypeSteps(pair);
  const sites = siteCount(pair[0]);
  const out = new Float32Array(3 * sites);
  const [best, next] = [new Float64Array(3), new Float64Array(3)];
  const rescale = () => {
    const greatest = Math.max(next[0], next[1], next[2]);
    for (let g = 0; g < 3; g++) best[g] = next[g] / greatest;
  };
  return (likelihoods) => {
    best.set([1, 0, 0]);
    for (let site = 0; site < sites; site++) {
      for (let g = 0, at = 9 * site; g < 3; g++, at++) {
        const reach = Math.max(best[0] * steps[at], best[1] * steps[at + 3], best[2] * steps[at + 6]);
        out[3 * site + g] = reach;
        next[g] = reach * likelihoods[3 * site + g];
      }
      rescale();
    }
    best.fill(1);
    for (let site = sites - 1; site >= 0; site--) {
      for (let g = 0; g < 3; g++) {
        out[3 * site + g] *= best[g];
        best[g] *= likelihoods[3 * site + g];
      }
      for (let g = 0, at = 9 * site; g < 3; g++, at += 3) {
        next[g] = Math.max(best[0] * steps[at], best[1] * steps[at + 1], best[2] * steps[at + 2]);
      }
      rescale();
    }
    return out;
  };
}

/** `[site][before][genotype]`: P(genotype | the one before). Before the first site it is always 0. */
function genotypeSteps([first, second]: ChainPair): Float64Array {
  const [a, b] = [neighbourAlleles(first), neighbourAlleles(second)];
  const steps = new Float64Array(9 * siteCount(first));
  for (let site = 0; site < siteCount(first); site++) {
    for (let i = 0; i < 4; i++) {
      for (let j = 0; j < 4; j++) {
        steps[9 * site + 3 * ((i >> 1) + (j >> 1)) + (i & 1) + (j & 1)] += a[4 * site + i] * b[4 * site + j];
      }
    }
  }
  for (let row = 0; row < steps.length; row += 3) {
    const total = steps[row] + steps[row + 1] + steps[row + 2];
    if (total > 0) for (let g = 0; g < 3; g++) steps[row + g] /= total;
  }
  return steps;
}

/** `[site][allele before][allele]`: the joint probabilities of neighbouring alleles on one haplotype. */
function neighbourAlleles(chain: HaplotypeChain): Float64Array {
  const { founderCount, binStarts, transitions, alleles } = chain;
  const joint = new Float64Array(4 * siteCount(chain));
  // P(founder, the allele before), for REF and for ALT.
  let carrying = [new Float64Array(founderCount), new Float64Array(founderCount)];
  carrying[0][0] = 1;
  for (let bin = 0; bin < binCount(chain); bin++) {
    carrying = carrying.map((before) =>
      before.map((_, to) =>
        before.reduce(
          (total, p, from) => total + p * transitions[(bin * founderCount + from) * founderCount + to],
          0,
        ),
      ),
    );
    const [ref, alt] = carrying;
    for (let site = binStarts[bin]; site < binStarts[bin + 1]; site++) {
      for (let k = 0; k < founderCount; k++) {
        const [theta, share] = [alleles[site * founderCount + k], ref[k] + alt[k]];
        joint[4 * site] += ref[k] * (1 - theta);
        joint[4 * site + 1] += ref[k] * theta;
        joint[4 * site + 2] += alt[k] * (1 - theta);
        joint[4 * site + 3] += alt[k] * theta;
        ref[k] = share * (1 - theta);
        alt[k] = share * theta;
      }
    }
  }
  return joint;
}
