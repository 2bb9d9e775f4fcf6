// Two samples are one individual's if their dosages agree as well as their uncertainty lets them. In a short
// genome or a cohort of few founders, others do so by chance; many more then come near it, and none is named.
import { range, sum } from '@weft/core';

/** All samples' genotypes at a few sites. */
export interface Sketch {
  /** `[site][sample]`: the dosage, in 127ths of an allele; 255 for a sample that lacks the contig. */
  readonly dosages: Uint8Array;
  /** `[site][sample]`: its variance, in 255ths. */
  readonly variances: Uint8Array;
}

export const ABSENT_DOSAGE = 255;
/** Every pair is compared, so the time goes by the square. */
export const MOST_SKETCHED_SAMPLES = 5000;
const SITES = { least: 100, first: 64, most: 512 };
/** In units of the correlation that duplicates would have. */
const ALIKE = { atFirst: 0.5, near: 0.75, same: 0.92 };
/** Larger sets of like samples are the few genotypes that few founders can make. */
const MOST_PARTNERS = 3;
/** A sample that is less sure of its genotypes than this cannot be told from its relatives. */
const LEAST_CERTAINTY = 0.6;
/** The standard deviation of the dosage at a site with a minor allele frequency of 5% or so. */
const LEAST_DEVIATION = 0.3;

export function sketchSample(
  { dosages, variances }: Sketch,
  sites: readonly number[],
  sample: number,
  posteriors?: Float32Array,
): void {
  sites.forEach((site, i) => {
    const at = (i * dosages.length) / sites.length + sample;
    if (!posteriors) return void (dosages[at] = ABSENT_DOSAGE);
    const dosage = posteriors[3 * site + 1] + 2 * posteriors[3 * site + 2];
    dosages[at] = Math.round(127 * dosage);
    variances[at] = Math.max(0, Math.round(255 * (dosage + 2 * posteriors[3 * site + 2] - dosage ** 2)));
  });
}

function commonSites(sketches: readonly Sketch[], samples: number) {
  return sketches.flatMap((sketch) =>
    range(0, sketch.dosages.length / samples).flatMap((site) => {
      const [dosages, variances] = [sketch.dosages, sketch.variances].map((all) =>
        all.subarray(site * samples, (site + 1) * samples),
      );
      const mean = sum(dosages) / samples;
      const deviation =
        Math.sqrt(dosages.reduce((total, dosage) => total + (dosage - mean) ** 2, 0) / samples) / 127;
      return deviation < LEAST_DEVIATION || dosages.includes(ABSENT_DOSAGE)
        ? []
        : { dosages, variances, mean };
    }),
  );
}

function dot(a: Float32Array, b: Float32Array, count: number): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += a[i] * b[i];
  return total;
}

/** The pairs of samples, by index, that are likely to be of one individual. */
export function findDuplicates(sketches: readonly Sketch[], samples: number): [number, number][] {
  const all = commonSites(sketches, samples);
  if (all.length < SITES.least) return [];
  // In an order in which any first few are spread over the genome.
  const place = (site: number) => (site * (Math.sqrt(5) - 1)) % 2;
  const sites = range(0, all.length)
    .sort((a, b) => place(a) - place(b))
    .slice(0, SITES.most)
    .map((site) => all[site]);
  const rows = range(0, samples).flatMap((sample) => {
    const centred = Float32Array.from(sites, ({ dosages, mean }) => (dosages[sample] - mean) / 127);
    const spread = dot(centred, centred, sites.length);
    const certainty = spread / (spread + sum(sites.map(({ variances }) => variances[sample] / 255)));
    const norms = [Math.sqrt(dot(centred, centred, SITES.first) * certainty), Math.sqrt(spread * certainty)];
    return certainty >= LEAST_CERTAINTY ? { sample, centred, norms } : [];
  });
  const same: [number, number][] = [];
  let near = 0;
  for (let i = 0; i < rows.length && near <= samples; i++) {
    for (let j = i + 1; j < rows.length; j++) {
      const [a, b] = [rows[i], rows[j]];
      if (dot(a.centred, b.centred, SITES.first) < ALIKE.atFirst * a.norms[0] * b.norms[0]) continue;
      const likeness = dot(a.centred, b.centred, sites.length) / (a.norms[1] * b.norms[1]);
      if (likeness > ALIKE.same && same.length < samples) same.push([a.sample, b.sample]);
      else if (likeness > ALIKE.near) near++;
    }
  }
  const partners = new Uint32Array(samples);
  for (const sample of same.flat()) partners[sample]++;
  return 2 * near < same.length && partners.every((count) => count <= MOST_PARTNERS) ? same : [];
}
