import { padToVectors, type Panel } from 'weft/plugin-kit';
import { binCount, type HaplotypeChain } from '../chain/chain.ts';
import { allocateTrellis, openKernel, putChain } from '../chain/kernel.ts';
import { addFlows, emptyCounts, flowCount, type Counts } from './counts.ts';
import { findPatterns, type Patterns } from './patterns.ts';

/** Haplotypes go through the kernel this many at a time. */
export const BLOCK = 32;
const LEAST_EMISSION = 1e-20;

/** Baum-Welch's E step on a panel, for any chain over these bins. */
export function panelCounter(panel: Panel, binStarts: Uint32Array): (chain: HaplotypeChain) => Counts {
  const patterns = findPatterns(panel, binStarts);
  const { haplotypes, ofHaplotype, examples } = patterns;
  const bins = binCount({ binStarts });
  const carriers = new Uint32Array(examples.length);
  for (const pattern of ofHaplotype) carriers[pattern]++;

  return (chain) => {
    const kernel = openKernel();
    const width = padToVectors(chain.founderCount);
    const size = examples.length * width;
    const address = putChain(kernel, chain);
    const trellis = allocateTrellis(kernel, bins, BLOCK * width);
    const [emissions, usage, flows, block] = [size, size, flowCount(chain), bins * BLOCK].map((length) =>
      kernel.allocate(4 * length),
    );
    const counts = emptyCounts(chain);
    const scales = writeEmissions(kernel.view(Float32Array, emissions, size), chain, panel, patterns);
    scales.forEach((scale, pattern) => (counts.logLikelihood += carriers[pattern] * scale));

    const blockPatterns = kernel.view(Uint32Array, block, bins * BLOCK);
    for (let first = 0; first < haplotypes; first += BLOCK) {
      const count = Math.min(BLOCK, haplotypes - first);
      for (let bin = 0; bin < bins; bin++) {
        for (let h = 0; h < count; h++)
          blockPatterns[bin * BLOCK + h] = ofHaplotype[bin * haplotypes + first + h];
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
function writeEmissions(
  out: Float32Array,
  chain: HaplotypeChain,
  panel: Panel,
  patterns: Patterns,
): Float64Array {
  const { founderCount, binStarts, alleles } = chain;
  const width = padToVectors(founderCount);
  const scales = new Float64Array(patterns.examples.length);
  const product = new Float64Array(founderCount);
  for (let bin = 0; bin < binCount(chain); bin++) {
    for (let pattern = patterns.binStarts[bin]; pattern < patterns.binStarts[bin + 1]; pattern++) {
      product.fill(1);
      for (let site = binStarts[bin]; site < binStarts[bin + 1]; site++) {
        const allele = panel.alleles[site * patterns.haplotypes + patterns.examples[pattern]];
        const at = site * founderCount;
        if (allele === 0) for (let k = 0; k < founderCount; k++) product[k] *= 1 - alleles[at + k];
        if (allele === 1) for (let k = 0; k < founderCount; k++) product[k] *= alleles[at + k];
      }
      let greatest = 0;
      for (let k = 0; k < founderCount; k++) if (product[k] > greatest) greatest = product[k];
      for (let k = 0; k < founderCount; k++)
        out[pattern * width + k] = product[k] / greatest + LEAST_EMISSION;
      scales[pattern] = Math.log(greatest);
    }
  }
  return scales;
}

function addAlleles(
  counts: Counts,
  usage: Float32Array,
  chain: HaplotypeChain,
  panel: Panel,
  patterns: Patterns,
): void {
  const { founderCount, binStarts } = chain;
  const width = padToVectors(founderCount);
  for (let bin = 0; bin < binCount(chain); bin++) {
    for (let pattern = patterns.binStarts[bin]; pattern < patterns.binStarts[bin + 1]; pattern++) {
      for (let site = binStarts[bin]; site < binStarts[bin + 1]; site++) {
        const allele = panel.alleles[site * patterns.haplotypes + patterns.examples[pattern]];
        if (allele > 1) continue;
        const target = allele ? counts.alt : counts.ref;
        for (let k = 0; k < founderCount; k++) target[site * founderCount + k] += usage[pattern * width + k];
      }
    }
  }
}
