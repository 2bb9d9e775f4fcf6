import type { Panel } from 'weft/plugin-kit';
import { cellCount } from '../chain/chain.ts';

/** A panel as the few distinct runs of alleles that its haplotypes have in each cell. */
export interface Patterns {
  readonly haplotypes: number;
  /** `[cell][haplotype]`: a pattern's number. */
  readonly ofHaplotype: Uint32Array;
  /** The first pattern of each cell, and then the number of patterns. */
  readonly cellStarts: Uint32Array;
  /** For each pattern, a haplotype that has it. */
  readonly examples: Uint32Array;
}

export function findPatterns({ alleles, haplotypeSamples }: Panel, cellStarts: Uint32Array): Patterns {
  const haplotypes = haplotypeSamples.length;
  const cells = cellCount({ cellStarts });
  const ofHaplotype = new Uint32Array(cells * haplotypes);
  const firsts = new Uint32Array(cells + 1);
  const examples: number[] = [];
  const renumbered = new Int32Array(3 * haplotypes);
  for (let cell = 0; cell < cells; cell++) {
    const groups = ofHaplotype.subarray(cell * haplotypes, (cell + 1) * haplotypes);
    let count = 1;
    // Each site splits every group into REF, ALT and unknown.
    for (let site = cellStarts[cell]; site < cellStarts[cell + 1]; site++) {
      renumbered.fill(-1, 0, 3 * count);
      count = 0;
      for (let h = 0; h < haplotypes; h++) {
        const key = 3 * groups[h] + Math.min(2, alleles[site * haplotypes + h]);
        if (renumbered[key] < 0) renumbered[key] = count++;
        groups[h] = renumbered[key];
      }
    }
    for (let h = 0; h < haplotypes; h++) {
      groups[h] += firsts[cell];
      if (groups[h] === examples.length) examples.push(h);
    }
    firsts[cell + 1] = examples.length;
  }
  return { haplotypes, ofHaplotype, cellStarts: firsts, examples: Uint32Array.from(examples) };
}
