import { Random, range, type FitContext, type GenotypeLikelihoods, type Window } from '@weft/core';
import { NO_FAULTS, pairCount, type Faults, type Markers } from '../hmm/markers.ts';
import { OriginHmm, type Direction } from '../hmm/origin-hmm.ts';
import type { MagicOptions } from '../options.ts';
import { findBroods } from '../population/broods.ts';
import { labelNames } from '../population/founders.ts';
import { findPopulation, type Population } from '../population/population.ts';
import { FounderAlleles } from './founder-alleles.ts';
import { FounderEvidence } from './founder-evidence.ts';
import { givenGaps } from './genetic-map.ts';
import { LabelSwaps } from './label-swaps.ts';
import { confusionOf, MarkerErrors } from './marker-errors.ts';
import { warnOfMisfits } from './misfits.ts';
import { OffspringFaults, type Verdict } from './offspring-faults.ts';
import { ProcessFit } from './process-fit.ts';

/** One window's fit. */
export interface CrossParameters {
  readonly population: Population;
  /** The families that had offspring in the fit. */
  readonly present: readonly number[];
  readonly markers: Markers;
  /** For each site, the probability that an offspring's genotype is not the inherited one. */
  readonly errorRates: Float32Array;
  /** By the name of the sample. */
  readonly faults: readonly (readonly [string, Verdict])[];
  /** For an offspring that the fit did not see. */
  readonly usualFaults: Faults;
  /** The offspring's log-likelihood after each sweep. */
  readonly convergence: readonly number[];
}

export const BLOCK_SITES = 32;
const TOLERANCE = 1e-4;
/** Until markers have their own error rates, all are taken to have some. */
const FIRST_STRAYS = [0.003, 0.003, 0.003];
/** The sweeps that only place the founders, before anything else is learnt. */
const OPENING_SWEEPS = 1;
const [LEAST_SWEEPS, MOST_SWEEPS] = [5, 16];
/** The fit ends when a sweep raises the log-likelihood by less than this share. */
const CONVERGED = 3e-3;

/**
 * The first sweep is the paper's forward pass: it grows the founders along the chromosome, each site from the
 * origins that the earlier ones imply. Later sweeps go to and fro, and refit each site given all the others.
 */
export function fitCross(
  window: Window<GenotypeLikelihoods>,
  { options, seed, warn, progress }: FitContext<MagicOptions, GenotypeLikelihoods>,
): CrossParameters {
  const population = findPopulation(options, window, warn);
  const broods = findBroods(population, window, range(0, window.samples.length), options);
  const hmm = new OriginHmm(window, broods, firstMarkers(window, population, options), {
    offspringError: options.offspringError,
    blockSites: BLOCK_SITES,
    tolerance: TOLERANCE,
  });
  const evidence = new FounderEvidence(window, population.founders, options.founderError);
  const alleles = new FounderAlleles(hmm, evidence);
  const errors = new MarkerErrors(hmm);
  const faults = new OffspringFaults(hmm, broods);
  if (options.estimateErrors) hmm.setFaults(() => faults.cohort);
  const inherited = hmm.rows(3);
  const chains = broods.map(({ chain }) => chain);
  const swaps = new LabelSwaps(hmm, chains, alleles, evidence);
  const fitsMap = !window.centimorgans && options.rate === undefined;
  const recombination = new ProcessFit(hmm, population.families, broods, options, fitsMap);

  const convergence: number[] = [];
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const direction: Direction = sweep % 2 === 0 ? 1 : -1;
    const random = sweep === 0 ? new Random(seed) : undefined;
    const learning = sweep >= OPENING_SWEEPS;
    const learnsErrors = learning && options.estimateErrors;
    // Markers settle sooner than the rest, and cost the most.
    const learnsMarkers = learnsErrors && (sweep < LEAST_SWEEPS - 1 || sweep % 2 === 0);
    for (const part of [alleles, errors, faults, swaps, recombination]) part.begin(direction);
    const logLikelihood = hmm.sweep(
      direction,
      {
        site(site, origins) {
          alleles.update(site, origins, random);
          swaps.pass(site);
          recombination.countInbreeding(site, origins);
          if (!learnsErrors) return;
          hmm.calls.inherit(inherited, origins, hmm.momentsAt(site));
          if (learnsMarkers) errors.update(site, inherited);
          faults.count(site, inherited);
        },
        step(site, near, far) {
          swaps.mend(site, near, far);
          recombination.countJunctions(Math.min(site, site + direction), near, far);
        },
      },
      sweep === 0,
    );
    if (learning) recombination.learn();
    if (learnsErrors) faults.learn();
    if (learnsMarkers) errors.learn();
    const change = logLikelihood - (convergence.at(-1) ?? 0);
    convergence.push(logLikelihood);
    progress(1 - 0.7 ** (sweep + 1));
    const settled =
      swaps.made === 0 && recombination.settled && change <= CONVERGED * Math.abs(logLikelihood);
    if (settled && sweep + 1 >= LEAST_SWEEPS) break;
  }
  swaps.settleNames();
  warnOfMisfits(window, population.founders, errors.rates, warn);
  const { labels, moments, confusion } = hmm.markers();
  return {
    population: { ...population, families: recombination.families },
    present: [...new Set(broods.map(({ family }) => family))],
    markers: { labels, moments: moments.slice(), confusion: confusion.slice(), gaps: recombination.gaps },
    errorRates: errors.rates,
    faults: [...faults.bySample].map(([sample, own]) => [window.samples[sample], own]),
    usualFaults: options.estimateErrors ? faults.cohort : NO_FAULTS,
    convergence,
  };
}

function firstMarkers(window: Window, { founders }: Population, options: MagicOptions): Markers {
  const siteCount = window.sites.positions.length;
  const labels = labelNames(founders).length;
  const matrix = confusionOf(options.estimateErrors ? FIRST_STRAYS : [0, 0, 0]);
  return {
    labels,
    moments: new Float32Array(siteCount * pairCount(labels)),
    confusion: new Float32Array(9 * siteCount).map((_, cell) => matrix[cell % 9]),
    gaps: givenGaps(window, options.rate),
  };
}
