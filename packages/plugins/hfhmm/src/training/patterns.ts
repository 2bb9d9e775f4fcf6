import type { Panel } from 'weft/plugin-kit';
import { binCount } from '../chain/chain.ts';

/** A panel as the few distinct runs of alleles that its haplotypes have in each bin. */
export interface Patterns {
  readonly haplotypes: number;
  /** `[bin][haplotype]`: a pattern's number. */
  readonly ofHaplotype: Uint32Array;
  /** The first pattern of each bin, and then the number of patterns. */
  readonly binStarts: Uint32Array;
  /** For each pattern, a haplotype that has it. */
  readonly examples: Uint32Array;
}

export function findPatterns({ alleles, haplotypeSamples }: Panel, binStarts: Uint32Array): Patterns {
  const haplotypes = haplotypeSamples.length;
  const bins = binCount({ binStarts });
  const ofHaplotype = new Uint32Array(bins * haplotypes);
  const firsts = new Uint32Array(bins + 1);
  const examples: number[] = [];
  const renumbered = new Int32Array(3 * haplotypes);
  for (let bin = 0; bin < bins; bin++) {
    const groups = ofHaplotype.subarray(bin * haplotypes, (bin + 1) * haplotypes);
    let count = 1;
    // Each site splits every group into REF, ALT and unknown.
    for (let site = binStarts[bin]; site < binStarts[bin + 1]; site++) {
      renumbered.fill(-1, 0, 3 * count);
      count = 0;
      for (let h = 0; h < haplotypes; h++) {
        const key = 3 * groups[h] + Math.min(2, alleles[site * haplotypes + h]);
        if (renumbered[key] < 0) renumbered[key] = count++;
        groups[h] = renumbered[key];
      }
    }
    for (let h = 0; h < haplotypes; h++) {
      groups[h] += firsts[bin];
      if (groups[h] === examples.length) examples.push(h);
    }
    firsts[bin + 1] = examples.length;
  }
  return { haplotypes, ofHaplotype, binStarts: firsts, examples: Uint32Array.from(examples) };
}
