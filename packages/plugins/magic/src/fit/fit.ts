import { range, type FitContext, type GenotypeLikelihoods, type Span, type Window } from 'weft/plugin-kit';
import { NO_FAULTS, type Faults, type Markers } from '../hmm/markers.ts';
import type { MagicOptions } from '../options.ts';
import { findSubfamilies } from '../population/subfamilies.ts';
import { findPopulation, type Population } from '../population/population.ts';
import { Learner } from './learner.ts';
import { fitMapScale, scaleWarning } from './map-scale.ts';
import { confirmedFlags } from './marker-flags.ts';
import { warnOfOutbredFounders } from './misfits.ts';
import type { Verdict } from './offspring-faults.ts';

/** One window's fit. */
export interface CrossParameters {
  readonly population: Population;
  /** The families that had offspring in the fit. */
  readonly present: readonly number[];
  readonly markers: Markers;
  /** For each site, the probability that an offspring's genotype is not the inherited one. */
  readonly errorRates: Float32Array;
  /** For each site, an index into `MARKER_FLAGS`. Fits of weft 0.1.0 lack this, and the next two. */
  readonly markerFlags?: Uint8Array;
  /** For each site, the share of ALT among the reads of heterozygotes; NaN where they are too few. */
  readonly altShares?: Float32Array;
  /** Only of a fitted map: the long runs of gaps that no informative marker divides. */
  readonly blanks?: readonly Span[];
  /** By the name of the sample. */
  readonly faults: readonly (readonly [string, Verdict])[];
  /** For an offspring that the fit did not see. */
  readonly usualFaults: Faults;
  /** The offspring's log-likelihood after each sweep. */
  readonly convergence: readonly number[];
}

const [LEAST_SWEEPS, MOST_SWEEPS] = [5, 16];
/** The fit ends when a sweep raises the log-likelihood by less than this share. Tuned on the development crosses. */
const CONVERGED = 8e-3;

/** Never read. Once the last instance of a class is collected, V8 compiles its methods anew for the next window. */
const keptWarm: { learner?: Learner } = {};

export function fitCross(
  window: Window<GenotypeLikelihoods>,
  { options, seed, warn, progress }: FitContext<MagicOptions, GenotypeLikelihoods>,
): CrossParameters {
  const population = findPopulation(options, window, warn);
  const subfamilies = findSubfamilies(population, window, range(0, window.samples.length), options);
  const learner = (keptWarm.learner = new Learner(window, population, subfamilies, options, seed));
  const { hmm, errors, faults, swaps, recombination } = learner;
  if (window.centimorgans && options.rate !== undefined)
    warn(
      '--rate is not used where there is a genetic map. If the map is physical, give --map-unit Mb or bp.',
    );

  const convergence: number[] = [];
  while (convergence.length < MOST_SWEEPS) {
    recombination.checksMap = !learner.fitsMap && convergence.length >= LEAST_SWEEPS - 1;
    const logLikelihood = learner.sweep();
    const gain = logLikelihood - (convergence.at(-1) ?? 0);
    convergence.push(logLikelihood);
    progress(1 - 0.7 ** convergence.length);
    const settled = swaps.made === 0 && recombination.settled && gain <= CONVERGED * Math.abs(logLikelihood);
    if (settled && convergence.length >= LEAST_SWEEPS) break;
  }
  function snapshot(): CrossParameters {
    swaps.settleNames();
    const { haplotypeCount, altPairs, confusion } = hmm.markers();
    return {
      population: { ...population, families: [...recombination.families] },
      present: [...new Set(subfamilies.map(({ family }) => family))],
      markers: {
        haplotypeCount,
        altPairs: altPairs.slice(),
        confusion: confusion.slice(),
        gaps: recombination.gaps,
      },
      errorRates: errors.rates.slice(),
      markerFlags: confirmedFlags(errors.flags, errors.rates, learner.altShares.shares),
      altShares: learner.altShares.shares,
      ...(learner.fitsMap && { blanks: recombination.blanks }),
      faults: [...faults.bySample].map(([sample, own]) => [window.samples[sample], own]),
      usualFaults: options.estimateErrors ? faults.cohort : NO_FAULTS,
      convergence,
    };
  }
  const asGiven = snapshot();
  const scale = learner.fitsMap ? undefined : fitMapScale(learner, convergence[convergence.length - 1]);
  // A rate is the user's own choice, and so is a model that estimates no errors.
  const isScaled = scale !== undefined && !!window.centimorgans && options.estimateErrors;
  if (scale !== undefined) warn(scaleWarning(scale, !!window.centimorgans, isScaled));
  warnOfOutbredFounders(window, population.founders, warn);
  return isScaled ? snapshot() : asGiven;
}
