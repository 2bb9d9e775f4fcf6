import { lazyKernel } from 'weft/plugin-kit';
import binary from '../../../build/kinship.wasm.js';
import { planeLength, toPlanes } from '../planes.ts';

const kinshipKernel = lazyKernel<{ compareSites: (...numbers: number[]) => void }>(binary);

// These constants were tuned on the development cohorts.
export const KINSHIP = {
  /** Founders keep one genealogy over about this many sites on either side. */
  neighbours: 24,
  /** Two sites with the same history may still disagree in a founder. */
  disagreement: 0.03,
  /** The site's frequency counts as this many neighbours that match exactly. */
  frequencyWeight: 0.2,
};

/**
 * `[site][founder]`: the probability of ALT, judged from the other founders alone. Nearby sites share a genealogy,
 * so they split the founders in the same few ways; a founder is given what it has at those that split the others as
 * this site does. That is often all there is to know of a founder that few samples carry.
 */
export function allelesByKinship(founderAlleles: Float32Array, frequencies: Float32Array): Float32Array {
  const { neighbours, disagreement, frequencyWeight } = KINSHIP;
  const kernel = kinshipKernel();
  const siteCount = frequencies.length;
  const [founderCount, plane] = [founderAlleles.length / siteCount, planeLength(siteCount)];
  const alleles = kernel.put(toPlanes(founderAlleles, founderCount));
  const sums = [0, 1].map(() => kernel.allocate(4 * founderCount * plane));
  for (let distance = 1; distance <= neighbours; distance++) {
    kernel.exports.compareSites(alleles, ...sums, 4 * plane, founderCount, siteCount, distance, disagreement);
  }
  const [alt, weights] = sums.map((address) => kernel.view(Float32Array, address, founderCount * plane));
  return founderAlleles.map((_, at) => {
    const site = Math.floor(at / founderCount);
    const inPlanes = (at % founderCount) * plane + site;
    return (alt[inPlanes] + frequencyWeight * frequencies[site]) / (weights[inPlanes] + frequencyWeight);
  });
}
