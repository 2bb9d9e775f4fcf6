import { Random, sum, type GenotypeLikelihoods, type Window } from 'weft/plugin-kit';
import type { Address } from '../hmm/kernel.ts';
import { pairCount, type Markers } from '../hmm/markers.ts';
import { OriginHmm, type Direction, type Visitor } from '../hmm/origin-hmm.ts';
import type { MagicOptions } from '../options.ts';
import type { Subfamily } from '../population/subfamilies.ts';
import { haplotypeNames } from '../population/founders.ts';
import type { Population } from '../population/population.ts';
import { junctionsOf } from '../process/process.ts';
import { AltShares } from './alt-shares.ts';
import { findBlanks } from './blanks.ts';
import { FounderAlleles } from './founder-alleles.ts';
import { FounderEvidence } from './founder-evidence.ts';
import { givenGaps } from './genetic-map.ts';
import { HaplotypeSwaps } from './haplotype-swaps.ts';
import { confusionOf, MarkerErrors } from './marker-errors.ts';
import { OffspringFaults } from './offspring-faults.ts';
import { ProcessFit } from './process-fit.ts';

export const BLOCK_SITES = 32;
/** The sweep, from 0, that measures allele bias. Every fit has it. */
const BIAS_SWEEP = 4;
/** In lines more inbred than this, a biased marker does little harm, and false ones would excuse false heterozygous stretches. */
const LEAST_HETEROZYGOSITY = 0.1;
const TOLERANCE = 1e-4;
/** Until markers have their own error rates, all are taken to have some. */
const FIRST_STRAYS = [0.003, 0.003, 0.003];

/**
 * Learns everything about a window, a sweep at a time. The first is the paper's forward pass: it grows the
 * founders along the chromosome, each site from the origins that the earlier ones imply. Later sweeps go to
 * and fro, and refit each site given all the others.
 */
export class Learner implements Visitor {
  readonly hmm: OriginHmm;
  readonly errors: MarkerErrors;
  readonly altShares: AltShares;
  readonly faults: OffspringFaults;
  readonly swaps: HaplotypeSwaps;
  readonly recombination: ProcessFit;
  /** Whether the user gave neither a map nor a rate. */
  readonly fitsMap: boolean;
  readonly #alleles: FounderAlleles;
  readonly #inherited: Address;
  readonly #random: Random;
  readonly #estimatesErrors: boolean;
  #sweeps = 0;
  #direction: Direction = 1;
  #learnsFaults = false;
  #learnsMarkers = false;

  constructor(
    window: Window<GenotypeLikelihoods>,
    population: Population,
    subfamilies: readonly Subfamily[],
    options: MagicOptions,
    seed: number,
  ) {
    const hmm = new OriginHmm(window, subfamilies, firstMarkers(window, population, options), {
      offspringError: options.offspringError,
      blockSites: BLOCK_SITES,
      tolerance: TOLERANCE,
    });
    const evidence = new FounderEvidence(window, population.founders, options.founderError);
    const chains = subfamilies.map(({ chain }) => chain);
    this.fitsMap = !window.centimorgans && options.rate === undefined;
    this.hmm = hmm;
    this.#alleles = new FounderAlleles(hmm, evidence);
    this.errors = new MarkerErrors(hmm, heterozygosityOf(subfamilies) >= LEAST_HETEROZYGOSITY);
    this.altShares = new AltShares(hmm, window);
    this.faults = new OffspringFaults(hmm, subfamilies);
    this.swaps = new HaplotypeSwaps(hmm, chains, this.#alleles, evidence);
    this.recombination = new ProcessFit(hmm, population.families, subfamilies, options, this.fitsMap);
    this.#inherited = hmm.rows(3);
    this.#random = new Random(seed);
    this.#estimatesErrors = options.estimateErrors;
    if (options.estimateErrors) hmm.setFaults(() => this.faults.cohort);
  }

  /** Gives the offspring's log-likelihood. */
  sweep(): number {
    const first = this.#sweeps === 0;
    this.#direction = this.#sweeps % 2 === 0 ? 1 : -1;
    this.#learnsFaults = this.#estimatesErrors && !first;
    // Markers settle sooner than the rest and cost the most, so they sit out every other sweep after the third.
    this.#learnsMarkers = this.#learnsFaults && (this.#sweeps <= 3 || this.#sweeps % 2 === 0);
    for (const part of [this.errors, this.faults, this.swaps, this.recombination]) {
      part.begin(this.#direction);
    }
    const logLikelihood = this.hmm.sweep(this.#direction, this, first);
    this.#alleles.learn();
    if (!first) this.recombination.learn();
    else if (this.fitsMap) this.recombination.startMap(findBlanks(this.hmm, this.recombination.gaps));
    if (this.#learnsFaults) this.faults.learn();
    if (this.#learnsMarkers) this.errors.learn();
    this.#sweeps++;
    return logLikelihood;
  }

  site(site: number, origins: Address): void {
    this.#alleles.update(site, origins, this.#sweeps === 0 ? this.#random : undefined);
    this.swaps.pass(site);
    this.recombination.countInbreeding(site, origins);
    if (!this.#learnsFaults) return;
    this.hmm.calls.inherit(this.#inherited, origins, this.hmm.altPairsAt(site));
    if (this.#learnsMarkers) this.errors.update(site, this.#inherited);
    if (this.#sweeps === BIAS_SWEEP) this.altShares.measure(site, this.#inherited);
    this.faults.count(site, this.#inherited);
  }

  step(site: number, near: Address, far: Address): void {
    this.swaps.mend(site, near, far);
    this.recombination.countJunctions(Math.min(site, site + this.#direction), near, far);
  }
}

/** The share of the offspring's genomes that has two origins, by their designs. */
function heterozygosityOf(subfamilies: readonly Subfamily[]): number {
  const shares = subfamilies.flatMap(({ samples, process }) =>
    samples.map(() => 1 - junctionsOf(process).inbreeding),
  );
  return sum(shares) / shares.length;
}

function firstMarkers(window: Window, { founders }: Population, options: MagicOptions): Markers {
  const siteCount = window.sites.positions.length;
  const haplotypeCount = haplotypeNames(founders).length;
  const matrix = confusionOf(options.estimateErrors ? FIRST_STRAYS : [0, 0, 0]);
  return {
    haplotypeCount,
    altPairs: new Float32Array(siteCount * pairCount(haplotypeCount)),
    confusion: new Float32Array(9 * siteCount).map((_, entry) => matrix[entry % 9]),
    gaps: givenGaps(window, options.rate),
  };
}
