import { Random, range } from '@weft/core';
import { encodeSites, openGenotypeFile, outputSpans } from '../../src/output/index.ts';
import { allocatePacked, packPosteriors } from '../../src/posteriors/index.ts';

/** SNPs at `positions`. */
export function sitesAt(contig, positions) {
  const each = (base) => positions.map(() => base);
  return { contig, positions: Uint32Array.from(positions), ref: each('A'), alt: each('G') };
}

/** Posteriors that range from certain to flat. */
export function randomPosteriors(ploidy, siteCount, seed = 1) {
  const random = new Random(seed);
  const probabilities = new Float32Array(3 * ploidy.length * siteCount);
  for (let i = 0; i < ploidy.length * siteCount; i++) {
    const sharpness = [1, 8, 60][random.below(3)];
    const weights = range(0, 3).map(() => (0.01 + random.uniform()) ** sharpness);
    if (ploidy[Math.floor(i / siteCount)] === 1) weights[1] = 0;
    const total = weights[0] + weights[1] + weights[2];
    weights.forEach((weight, genotype) => (probabilities[3 * i + genotype] = weight / total));
  }
  return { probabilities, phase: new Uint8Array(ploidy.length * siteCount).map(() => random.below(2)) };
}

export function packAll(posteriors, samples, founderCount = 0) {
  const packed = allocatePacked({
    sites: posteriors.probabilities.length / (3 * samples),
    samples,
    founderCount,
  });
  packPosteriors(packed, range(0, samples), posteriors);
  return packed;
}

/** Writes windows of `{ sites, posteriors, ploidy, weights?, founderCount? }` as the engine does. */
export function writeGenotypes(path, windows, encoding = {}, header = {}) {
  const { format = 'vcf' } = encoding;
  const file = openGenotypeFile(path, {
    format,
    samples: range(0, windows[0].ploidy.length).map((sample) => `S${sample}`),
    contigs: [...new Set(windows.map(({ sites }) => sites.contig))].map((name) => ({ name })),
    ...header,
  });
  for (const { sites, posteriors, ploidy, weights, founderCount } of windows) {
    const packed = packAll(posteriors, ploidy.length, founderCount);
    for (const span of outputSpans({ from: 0, to: packed.siteCount }, packed)) {
      const block = { packed, span, ploidy: Uint8Array.from(ploidy), weights };
      file.append(encodeSites({ ...block, sites, encoding: { ...encoding, format } }));
    }
  }
  file.finish();
  return path;
}

export function randomWindow(contig, positions, ploidy) {
  const posteriors = randomPosteriors(ploidy, positions.length, positions[0]);
  return { sites: sitesAt(contig, positions), posteriors, ploidy };
}
