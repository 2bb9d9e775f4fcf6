import { padToVectors, range } from 'weft/plugin-kit';
import { siteCount, type HaplotypeChain } from '../chain/chain.ts';
import { haploidPair, toHaploidPair } from '../chain/haploid.ts';
import { PairRecursions } from '../chain/pair-recursions.ts';
import { likelihoodsOf, type LikelihoodWindow } from '../frequencies.ts';
import { addFlows, emptyCounts, flowCount, type Counts } from './counts.ts';

/** The E step on the samples' own evidence. A diploid's two haplotypes are alike, so one is counted twice. */
export function countCohort(chain: HaplotypeChain, window: LikelihoodWindow): Counts {
  const counts = emptyCounts(chain);
  const { founderCount } = chain;
  const width = padToVectors(founderCount);
  const size = 2 * siteCount(chain) * width;
  for (const ploidy of [1, 2]) {
    const samples = range(0, window.samples.length).filter((sample) => window.ploidy[sample] === ploidy);
    if (samples.length === 0) continue;
    const recursions = new PairRecursions(ploidy === 1 ? haploidPair(chain) : [chain, chain]);
    const { kernel } = recursions;
    const [alleles, flows] = [size, flowCount(chain)].map((length) => kernel.allocate(4 * length));
    for (const sample of samples) {
      const likelihoods = likelihoodsOf(window, sample);
      counts.logLikelihood += recursions.count(
        ploidy === 1 ? toHaploidPair(likelihoods) : likelihoods,
        alleles,
        flows,
      );
    }
    addFlows(counts, chain, kernel.view(Float32Array, flows, flowCount(chain)), ploidy);
    const seen = kernel.view(Float32Array, alleles, size);
    for (let site = 0, at = 0; site < siteCount(chain); site++) {
      for (let k = 0; k < founderCount; k++, at++) {
        counts.ref[at] += ploidy * seen[2 * site * width + k];
        counts.alt[at] += ploidy * seen[(2 * site + 1) * width + k];
      }
    }
  }
  return counts;
}
