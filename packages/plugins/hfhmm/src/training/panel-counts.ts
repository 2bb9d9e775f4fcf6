import { padToVectors, type Panel } from 'weft/plugin-kit';
import { cellCount, type Chain } from '../chain/chain.ts';
import { allocateTrellis, openKernel, putChain } from '../chain/kernel.ts';
import { addFlows, emptyCounts, flowCount, type Counts } from './counts.ts';
import { findPatterns, type Patterns } from './patterns.ts';

/** Haplotypes go through the kernel this many at a time. */
export const BLOCK = 32;
const LEAST_EMISSION = 1e-20;

/** Baum-Welch's E step on a panel, for any chain over these cells. */
export function panelCounter(panel: Panel, cellStarts: Uint32Array): (chain: Chain) => Counts {
  const patterns = findPatterns(panel, cellStarts);
  const { haplotypes, ofHaplotype, examples } = patterns;
  const cells = cellCount({ cellStarts });
  const carriers = new Uint32Array(examples.length);
  for (const pattern of ofHaplotype) carriers[pattern]++;

  return (chain) => {
    const kernel = openKernel();
    const width = padToVectors(chain.founders);
    const size = examples.length * width;
    const address = putChain(kernel, chain);
    const trellis = allocateTrellis(kernel, cells, BLOCK * width);
    const [emissions, usage, flows, block] = [size, size, flowCount(chain), cells * BLOCK].map((length) =>
      kernel.allocate(4 * length),
    );
    const counts = emptyCounts(chain);
    const scales = writeEmissions(kernel.view(Float32Array, emissions, size), chain, panel, patterns);
    scales.forEach((scale, pattern) => (counts.logLikelihood += carriers[pattern] * scale));

    const blockPatterns = kernel.view(Uint32Array, block, cells * BLOCK);
    for (let first = 0; first < haplotypes; first += BLOCK) {
      const count = Math.min(BLOCK, haplotypes - first);
      for (let cell = 0; cell < cells; cell++) {
        for (let h = 0; h < count; h++)
          blockPatterns[cell * BLOCK + h] = ofHaplotype[cell * haplotypes + first + h];
      }
      counts.logLikelihood += kernel.exports.countHaplotypes(
        address,
        trellis,
        block,
        BLOCK,
        count,
        emissions,
        usage,
        flows,
      );
    }
    addFlows(counts, chain, kernel.view(Float32Array, flows, flowCount(chain)), 1);
    addAlleles(counts, kernel.view(Float32Array, usage, size), chain, panel, patterns);
    return counts;
  };
}

/** Writes each pattern's probability under each founder, scaled to a greatest of 1. Gives the log of each scale. */
function writeEmissions(out: Float32Array, chain: Chain, panel: Panel, patterns: Patterns): Float64Array {
  const { founders, cellStarts, alleles } = chain;
  const width = padToVectors(founders);
  const scales = new Float64Array(patterns.examples.length);
  const product = new Float64Array(founders);
  for (let cell = 0; cell < cellCount(chain); cell++) {
    for (let pattern = patterns.cellStarts[cell]; pattern < patterns.cellStarts[cell + 1]; pattern++) {
      product.fill(1);
      for (let site = cellStarts[cell]; site < cellStarts[cell + 1]; site++) {
        const allele = panel.alleles[site * patterns.haplotypes + patterns.examples[pattern]];
        const at = site * founders;
        if (allele === 0) for (let k = 0; k < founders; k++) product[k] *= 1 - alleles[at + k];
        if (allele === 1) for (let k = 0; k < founders; k++) product[k] *= alleles[at + k];
      }
      let greatest = 0;
      for (let k = 0; k < founders; k++) if (product[k] > greatest) greatest = product[k];
      for (let k = 0; k < founders; k++) out[pattern * width + k] = product[k] / greatest + LEAST_EMISSION;
      scales[pattern] = Math.log(greatest);
    }
  }
  return scales;
}

function addAlleles(
  counts: Counts,
  usage: Float32Array,
  chain: Chain,
  panel: Panel,
  patterns: Patterns,
): void {
  const { founders, cellStarts } = chain;
  const width = padToVectors(founders);
  for (let cell = 0; cell < cellCount(chain); cell++) {
    for (let pattern = patterns.cellStarts[cell]; pattern < patterns.cellStarts[cell + 1]; pattern++) {
      for (let site = cellStarts[cell]; site < cellStarts[cell + 1]; site++) {
        const allele = panel.alleles[site * patterns.haplotypes + patterns.examples[pattern]];
        if (allele > 1) continue;
        const target = allele ? counts.alt : counts.ref;
        for (let k = 0; k < founders; k++) target[site * founders + k] += usage[pattern * width + k];
      }
    }
  }
}
