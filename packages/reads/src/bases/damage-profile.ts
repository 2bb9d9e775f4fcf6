import { argmax, clamp, range, sum } from '@weft/core';
import { cellOf, SITE_CLASSES, TRANSVERSION } from './conversions.ts';
import { BAND_STARTS, BANDS, MIDDLE, PLACES } from './molecule-ends.ts';

/** `[conversion][place]`: the share of a molecule's Cs that are read as T, and of its Gs as A, on its own strand. */
export type DamageRates = readonly number[];

/** A way in which a library may be damaged. */
export interface DamageProfile {
  /** Ancient molecules are converted most at their ends, and bisulfite-treated ones throughout. */
  readonly kind: 'ancient' | 'bisulfite';
  /** The share of bases converted where it is greatest. */
  readonly peak: number;
  /** The rates at a peak of 1. */
  readonly shape: DamageRates;
}

/** The ends that have C>T, and those that have G>A, as `[5′, 3′]`. */
const ANCIENT_LIBRARIES = [
  // Double-stranded: end repair copies the damage of the other strand's overhang into the 3′ end.
  [
    [1, 0],
    [0, 1],
  ],
  // The same, where reads stop short of the 3′ end.
  [
    [1, 0],
    [0, 0],
  ],
  // Single-stranded.
  [
    [1, 1],
    [0, 0],
  ],
  // Reads whose strand was lost, as when mates were aligned apart.
  [
    [1, 1],
    [1, 1],
  ],
];
/** The bases over which damage falls by e: the first is of libraries that were partly treated with UDG. */
const DECAY_LENGTHS = { coarse: [0.7, 2.5, 6], fine: [0.4, 0.7, 1.2, 2, 3, 4, 5, 7, 10] };
/** The damage in the middle of an ancient molecule, as a share of that at its ends. */
const IN_THE_MIDDLE = { coarse: [0.002, 0.015, 0.03], fine: [0, 0.03, 0.1] };
/** Which conversions a bisulfite library has: directional, PBAT, and non-directional. */
const BISULFITE_LIBRARIES = [
  [1, 0],
  [0, 1],
  [0.5, 0.5],
];

function ancientShape(library: number[][], decay: number, middle: number): DamageRates {
  return library.flatMap((ends) =>
    range(0, PLACES).map((place) => {
      const floor = ends.includes(1) ? middle : 0;
      if (place === MIDDLE || !ends[Math.floor(place / BANDS)]) return floor;
      const distance = (BAND_STARTS[place % BANDS] + BAND_STARTS[(place % BANDS) + 1] - 1) / 2;
      return floor + (1 - floor) * Math.exp(-distance / decay);
    }),
  );
}

/** The coarse shapes are weighed for every sample, and the fine ones only to tell the rate of a damaged one. */
const LIBRARIES = [
  ...ANCIENT_LIBRARIES.map((library) => ({
    kind: 'ancient' as const,
    peaks: [0.02, 0.06, 0.15, 0.3, 0.5],
    coarse: DECAY_LENGTHS.coarse.map((decay, i) => ancientShape(library, decay, IN_THE_MIDDLE.coarse[i])),
    fine: DECAY_LENGTHS.fine.flatMap((decay) =>
      IN_THE_MIDDLE.fine.map((middle) => ancientShape(library, decay, middle)),
    ),
  })),
  ...BISULFITE_LIBRARIES.map((library) => {
    const shapes = [library.flatMap((share) => Array<number>(PLACES).fill(share))];
    return { kind: 'bisulfite' as const, peaks: [0.3, 0.6, 0.8, 0.97], coarse: shapes, fine: shapes };
  }),
];
const PROFILES = LIBRARIES.flatMap(({ kind, peaks, coarse, fine }) =>
  coarse.flatMap((shape) => peaks.map((peak) => ({ kind, peak, shape, fine }))),
);
type Rates = Omit<DamageProfile, 'kind'>;
const UNDAMAGED = { peak: 0, shape: Array<number>(2 * PLACES).fill(0) };

/** At a transversion, errors and third alleles give a converted base at least this seldom, and at most this often. */
const BACKGROUND = { least: 0.0005, most: 0.15 };
/** The mean of the prior on an ancient library's peak, which keeps a handful of bases from giving a wild one. */
const USUAL_ANCIENT_PEAK = 0.2;
/** Who asks for damage to be modelled expects it in most samples. */
const UNDAMAGED_PRIOR = 0.2;
/** How many bases of a place count as much as the profiles' fit to all places. */
const PLACE_PRIOR = 100;

/** The cells of a class of sites, each with its index into {@link DamageRates}. */
const CELLS_OF = range(0, SITE_CLASSES).map((siteClass) =>
  [0, 1].flatMap((reverse) =>
    range(0, PLACES).map((place) => ({
      cell: cellOf(siteClass, reverse, place),
      at: ((siteClass & 1) ^ reverse) * PLACES + place,
    })),
  ),
);

/**
 * Each class of sites has a share of T (or A) that owes nothing to strand or place: its errors and third alleles,
 * or at transitions the sample's genotypes. It is fitted by moments, and damage converts the rest.
 */
function backgroundOf(conversions: readonly number[], siteClass: number, { peak, shape }: Rates) {
  let unexplained = 0;
  let unconverted = 0;
  for (const { cell, at } of CELLS_OF[siteClass]) {
    const bases = conversions[2 * cell] + conversions[2 * cell + 1];
    unexplained += conversions[2 * cell + 1] - bases * peak * shape[at];
    unconverted += bases * (1 - peak * shape[at]);
  }
  const most = siteClass >> 1 === TRANSVERSION ? BACKGROUND.most : 1 - BACKGROUND.least;
  return clamp(unexplained / unconverted || 0, BACKGROUND.least, most);
}

function logLikelihood(conversions: readonly number[], rates: Rates): number {
  let total = 0;
  for (let siteClass = 0; siteClass < SITE_CLASSES; siteClass++) {
    const background = backgroundOf(conversions, siteClass, rates);
    for (const { cell, at } of CELLS_OF[siteClass]) {
      const kept = (1 - background) * (1 - rates.peak * rates.shape[at]);
      if (conversions[2 * cell] > 0) total += conversions[2 * cell] * Math.log(kept);
      if (conversions[2 * cell + 1] > 0) total += conversions[2 * cell + 1] * Math.log(1 - kept);
    }
  }
  return total;
}

const COARSE_SHAPES = LIBRARIES.flatMap(({ coarse }) => coarse);

/**
 * Whether some shape of damage stands `errors` standard errors above none, by the score test. It takes no logarithm,
 * and spares most sound samples the weighing of every profile.
 */
function showsDamage(conversions: readonly number[], errors: number): boolean {
  const backgrounds = CELLS_OF.map((_, siteClass) => backgroundOf(conversions, siteClass, UNDAMAGED));
  if (backgrounds.includes(BACKGROUND.most)) return true;
  return COARSE_SHAPES.some((shape) => {
    let score = 0;
    let information = 0;
    for (let siteClass = 0; siteClass < SITE_CLASSES; siteClass++) {
      const background = backgrounds[siteClass];
      let count = Number.MIN_VALUE;
      let total = 0;
      let squares = 0;
      for (const { cell, at } of CELLS_OF[siteClass]) {
        const bases = conversions[2 * cell] + conversions[2 * cell + 1];
        score += shape[at] * (conversions[2 * cell + 1] / background - bases);
        count += bases;
        total += bases * shape[at];
        squares += bases * shape[at] * shape[at];
      }
      information += ((squares - (total * total) / count) * (1 - background)) / background;
    }
    return score > 1 + errors * Math.sqrt(Math.max(0, information));
  });
}

/** The log of how much better a profile explains the counts than no damage does. */
export function evidenceFor(conversions: readonly number[], profile: DamageProfile): number {
  return logLikelihood(conversions, profile) - logLikelihood(conversions, UNDAMAGED);
}

/** The posterior of each profile if there is damage, and the log Bayes factor of damage against none. */
function weighProfiles(conversions: readonly number[]) {
  const logs = PROFILES.map((profile) => logLikelihood(conversions, profile));
  const best = Math.max(...logs);
  const weights = logs.map((log) => Math.exp(log - best));
  const total = sum(weights);
  return {
    posteriors: weights.map((weight) => weight / total),
    evidence: best + Math.log(total / PROFILES.length) - logLikelihood(conversions, UNDAMAGED),
  };
}

/** The profile that fits best, with its peak to a hundredth, if its log Bayes factor reaches `leastEvidence`. */
export function fitDamage(conversions: readonly number[], leastEvidence: number): DamageProfile | undefined {
  // The evidence is about half the square of the standard errors, so this leaves a margin of two to one.
  if (!showsDamage(conversions, Math.sqrt(leastEvidence))) return undefined;
  const { posteriors, evidence } = weighProfiles(conversions);
  if (evidence < leastEvidence) return undefined;
  const { kind, fine } = PROFILES[argmax(posteriors)];
  const bestOf = (shapes: readonly DamageRates[], peaks: readonly number[]) => {
    const profiles = shapes.flatMap((shape) => peaks.map((peak) => ({ kind, shape, peak })));
    const logPrior = (peak: number) => (kind === 'ancient' ? -peak / USUAL_ANCIENT_PEAK : 0);
    return profiles[
      argmax(profiles.map((profile) => logLikelihood(conversions, profile) + logPrior(profile.peak)))
    ];
  };
  const { shape } = bestOf(
    fine,
    range(0, 16).map((step) => 0.9 * 0.8 ** step),
  );
  return bestOf(
    [shape],
    range(1, 100).map((percent) => percent / 100),
  );
}

/** The rates to expect of a sample. With few bases they are the profiles' mean, and with many its own. */
export function expectedDamage(conversions: readonly number[]): DamageRates {
  const { posteriors, evidence } = weighProfiles(conversions);
  const damaged = 1 / (1 + (UNDAMAGED_PRIOR / (1 - UNDAMAGED_PRIOR)) * Math.exp(-evidence));
  const transversions = CELLS_OF.filter((_, siteClass) => siteClass >> 1 === TRANSVERSION).flat();
  return range(0, 2 * PLACES).map((at) => {
    const fitted = sum(PROFILES.map(({ peak, shape }, i) => posteriors[i] * peak * shape[at]));
    const cells = transversions.filter((own) => own.at === at);
    const [kept, converted] = [0, 1].map((shown) =>
      sum(cells.map(({ cell }) => conversions[2 * cell + shown])),
    );
    return (damaged * (converted + PLACE_PRIOR * fitted)) / (kept + converted + PLACE_PRIOR);
  });
}
