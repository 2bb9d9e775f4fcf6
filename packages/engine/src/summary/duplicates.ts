// Two samples are one individual's if their dosages agree as well as their uncertainty lets them. In a short
// genome or a cohort of few founders, others do so by chance; many more then come near it, and none is named.
import { dot, range, sum } from '@weft/core';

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
/** Pairs that are no duplicates must fall so many standard deviations short of them, on Fisher's scale. */
const CHANCE_DEVIATIONS = 5;
/** That deviation is taken over about so many pairs. */
const USUAL_PAIRS = 1000;

export function sketchSample(
  { dosages, variances }: Sketch,
  sites: readonly number[],
  sample: number,
  posteriors?: Float32Array,
): void {
  const samples = dosages.length / sites.length;
  for (let i = 0, at = sample; i < sites.length; i++, at += samples) {
    dosages[at] = ABSENT_DOSAGE;
    if (!posteriors) continue;
    const alt = posteriors[3 * sites[i] + 2];
    const dosage = posteriors[3 * sites[i] + 1] + 2 * alt;
    dosages[at] = 127 * dosage + 0.5;
    variances[at] = Math.max(0, 255 * (dosage + 2 * alt - dosage * dosage) + 0.5);
  }
}

/** The common sites, in an order in which any first few are spread over the genome. */
function commonSites(sketches: readonly Sketch[], samples: number) {
  const all = sketches.flatMap((sketch) =>
    range(0, sketch.dosages.length / samples).map((site) => ({ sketch, site })),
  );
  const place = (site: number) => (site * (Math.sqrt(5) - 1)) % 2;
  const common = [];
  for (const i of range(0, all.length).sort((a, b) => place(a) - place(b))) {
    const { sketch, site } = all[i];
    const [dosages, variances] = [sketch.dosages, sketch.variances].map((own) =>
      own.subarray(site * samples, (site + 1) * samples),
    );
    const mean = sum(dosages) / samples;
    const deviation = Math.sqrt(dot(dosages, dosages) / samples - mean * mean) / 127;
    if (deviation >= LEAST_DEVIATION && !dosages.includes(ABSENT_DOSAGE))
      common.push({ dosages, variances, mean });
    if (common.length === SITES.most) break;
  }
  return common;
}

/** A sample's centred dosages, and their norms over the first sites and over all, were they true genotypes. */
function rowOf(sites: ReturnType<typeof commonSites>, sample: number) {
  const centred = new Float32Array(sites.length);
  let uncertainty = 0;
  for (let i = 0; i < sites.length; i++) {
    centred[i] = (sites[i].dosages[sample] - sites[i].mean) / 127;
    uncertainty += sites[i].variances[sample] / 255;
  }
  const spread = products(centred, centred, sites.length);
  const certainty = spread / (spread + uncertainty);
  const firstNorm = Math.sqrt(products(centred, centred, SITES.first) * certainty);
  return { sample, centred, certainty, firstNorm, norm: Math.sqrt(spread * certainty) };
}
type Row = ReturnType<typeof rowOf>;

/** `dot` for one type of array, with two sums that do not wait for each other, as every pair of samples needs it. */
function products(a: Float32Array, b: Float32Array, count: number): number {
  let even = count % 2 ? a[count - 1] * b[count - 1] : 0;
  let odd = 0;
  for (let i = 1; i < count; i += 2) {
    even += a[i - 1] * b[i - 1];
    odd += a[i] * b[i];
  }
  return even + odd;
}

const likenessOf = (a: Row, b: Row) => products(a.centred, b.centred, a.centred.length) / (a.norm * b.norm);

/** Whether the genome has so few independent stretches that two individuals could pass for one. */
function mayMatchByChance(rows: readonly Row[]): boolean {
  const reach = Math.ceil(USUAL_PAIRS / rows.length);
  const sizes = rows.flatMap((a, i) =>
    rows.slice(i + 1, i + 1 + reach).map((b) => Math.abs(likenessOf(a, b))),
  );
  const deviation = 1.4826 * sizes.sort((a, b) => a - b)[sizes.length >> 1];
  return CHANCE_DEVIATIONS * deviation > Math.atanh(ALIKE.same);
}

/** The pairs of samples, by index, that are likely to be of one individual. */
export function findDuplicates(sketches: readonly Sketch[], samples: number): [number, number][] {
  const sites = commonSites(sketches, samples);
  if (sites.length < SITES.least) return [];
  const all = range(0, samples).map((sample) => rowOf(sites, sample));
  if (mayMatchByChance(all.filter(({ norm }) => norm > 0))) return [];
  const rows = all.filter(({ certainty }) => certainty >= LEAST_CERTAINTY);
  const same: [number, number][] = [];
  let near = 0;
  for (let i = 0; i < rows.length && near <= samples; i++) {
    const a = rows[i];
    for (let j = i + 1; j < rows.length; j++) {
      const b = rows[j];
      if (products(a.centred, b.centred, SITES.first) < ALIKE.atFirst * a.firstNorm * b.firstNorm) continue;
      const likeness = likenessOf(a, b);
      if (likeness > ALIKE.same && same.length < samples) same.push([a.sample, b.sample]);
      else if (likeness > ALIKE.near) near++;
    }
  }
  const partners = new Uint32Array(samples);
  for (const sample of same.flat()) partners[sample]++;
  return 2 * near < same.length && partners.every((count) => count <= MOST_PARTNERS) ? same : [];
}
