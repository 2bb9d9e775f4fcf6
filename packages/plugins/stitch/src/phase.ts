import type { FounderChain } from './hmm/index.ts';

/** One account of a sample's two haplotypes: `[bin][2]` founders of a chain. */
export interface FounderPath {
  readonly chain: FounderChain;
  readonly founders: Uint16Array;
}

/**
 * Phases each sample by a vote of its paths, as `Posteriors.phase`. Paths have no common sense of which
 * haplotype is first, so each keeps its alignment to the consensus, as judged by the heterozygotes before.
 */
export function consensusPhase(
  pathsBySample: readonly (readonly FounderPath[])[],
  probabilities: Float32Array,
  binOfSite: Uint32Array,
): Uint8Array {
  const siteCount = binOfSite.length;
  const phase = new Uint8Array(pathsBySample.length * siteCount);
  pathsBySample.forEach((paths, row) => {
    // In [-1, 1]: the path's first haplotype is the consensus's second, or its first.
    const alignments = new Float64Array(paths.length);
    const leanings = new Float64Array(paths.length);
    alignments[0] = 1;
    for (let site = 0, genotype = row * siteCount; site < siteCount; site++, genotype++) {
      const heterozygous = probabilities[3 * genotype + 1];
      if (heterozygous < 0.25) continue;
      let vote = 0;
      for (let i = 0; i < paths.length; i++) {
        const { chain, founders } = paths[i];
        const [at, pair] = [site * chain.founderCount, 2 * binOfSite[site]];
        leanings[i] =
          chain.founderAlleles[at + founders[pair]] - chain.founderAlleles[at + founders[pair + 1]];
        vote += alignments[i] * leanings[i];
      }
      phase[genotype] = Number(vote > 0);
      for (let i = 0; i < paths.length; i++) {
        const agreement = Math.sign(leanings[i]) * (vote > 0 ? 1 : -1);
        alignments[i] += heterozygous * leanings[i] ** 2 * (agreement - alignments[i]);
      }
    }
  });
  return phase;
}
