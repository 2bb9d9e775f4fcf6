import { clamp } from 'weft/plugin-kit';
import type { TrainingSettings } from './settings.ts';

/** What one round does besides refitting the founders' alleles. */
export interface Round {
  readonly index: number;
  /** It visits one block of samples in so many. */
  readonly parts: number;
  readonly fine: boolean;
  readonly sharpens: boolean;
  readonly diploid: boolean;
  readonly learnsSwitches: boolean;
  readonly repair?: 'relabel' | 'refill';
}

// These constants were tuned on the development cohorts.
/** Switches stay at their prior until the founders differ; learnt sooner, they would excuse any misfit. */
const ROUNDS_BEFORE_SWITCHES = 6;
const FIRST_REPAIR = 7;
/** A relabelling, a refill, and the rounds in which the refilled founders take shape. */
const REPAIR_CYCLE = 5;
const FINE_ROUNDS = 3;
const SHARPENING_ROUNDS = 2;
/** The coarse rounds end once a round gains less than this share of the log-likelihood. */
const SETTLED_GAIN = 2e-4;

/** The least that a round on part of the cohort must have for each founder. After the first repair it needs twice that. */
const PART = { samples: 6, readsPerSite: 5 };
const MOST_PARTS = 4;
/** With fewer rounds, each must do all that it can. */
const LEAST_ROUNDS_IN_PARTS = 30;

/** What the schedule depends on, besides the settings. */
interface Cohort {
  readonly samples: number;
  readonly readsPerSite: number;
  readonly foundersKnown: boolean;
}

function firstParts({ founderCount, rounds, crossFit }: TrainingSettings, cohort: Cohort): number {
  if (cohort.foundersKnown || !crossFit || rounds < LEAST_ROUNDS_IN_PARTS) return 1;
  const room =
    Math.min(cohort.samples / PART.samples, cohort.readsPerSite / PART.readsPerSite) / founderCount;
  return clamp(2 ** Math.floor(Math.log2(room)), 1, MOST_PARTS);
}

/**
 * Decides round by round what EM does next. Coarse rounds take parts of the cohort in turn, until the repairs find
 * nothing; then all of it, until they settle. A few fine rounds end the fit.
 */
export class Schedule {
  /** Whether the cohort is large enough for rounds on parts of it. */
  readonly isInParts: boolean;
  readonly #settings: TrainingSettings;
  readonly #firstSwitchRound: number;
  readonly #closingRounds: number;
  #total: number;
  #parts: number;
  #isSettled = false;
  #round = 0;
  #lastEdit = 0;
  #logLikelihood = -Infinity;

  constructor(settings: TrainingSettings, cohort: Cohort) {
    this.#settings = settings;
    this.#total = settings.rounds;
    this.#parts = firstParts(settings, cohort);
    this.isInParts = this.#parts > 1;
    this.#firstSwitchRound = cohort.foundersKnown
      ? 0
      : Math.min(ROUNDS_BEFORE_SWITCHES, settings.rounds >> 1);
    this.#closingRounds = Math.max(
      FINE_ROUNDS,
      settings.method === 'pseudo-haploid' ? settings.diploidRounds : 0,
    );
  }

  get fraction(): number {
    return this.#round / this.#total;
  }

  get isSettled(): boolean {
    return this.#isSettled;
  }

  /** The round to run, or nothing once all are done. */
  current(): Round | undefined {
    const [round, left] = [this.#round, this.#total - this.#round];
    if (left <= 0) return undefined;
    const repairing = this.#settings.repair && round >= FIRST_REPAIR && left > this.#closingRounds;
    const step = repairing ? (round - FIRST_REPAIR) % REPAIR_CYCLE : -1;
    const timeToRecover = left >= this.#closingRounds + REPAIR_CYCLE;
    return {
      index: round,
      parts: left <= this.#closingRounds ? 1 : this.#parts,
      fine: left <= FINE_ROUNDS,
      sharpens: left <= SHARPENING_ROUNDS,
      diploid: this.#settings.method === 'pseudo-haploid' && left <= this.#settings.diploidRounds,
      learnsSwitches: round >= this.#firstSwitchRound,
      repair: step === 0 ? 'relabel' : step === 1 && timeToRecover ? 'refill' : undefined,
    };
  }

  /** Ends the current round. `edited` says whether its repair changed anything. */
  finish(logLikelihood: number, edited: boolean): void {
    const gain = logLikelihood - this.#logLikelihood;
    this.#logLikelihood = logLikelihood;
    if (edited) this.#lastEdit = this.#round;
    const quietRounds = this.#round - Math.max(this.#lastEdit, this.#firstSwitchRound);
    this.#round++;
    const left = this.#total - this.#round;
    if (this.#parts > 1) {
      if (this.#round === FIRST_REPAIR) this.#parts /= 2;
      if (quietRounds >= REPAIR_CYCLE - 1) this.#parts = 1;
      return;
    }
    // A whole cycle without an edit means that both repairs looked and found nothing.
    if (
      quietRounds >= REPAIR_CYCLE &&
      Math.abs(gain) <= SETTLED_GAIN * -logLikelihood &&
      left >= this.#closingRounds
    ) {
      // The last refill is passed over for want of time, and not because there is nothing to mend.
      this.#isSettled = left >= this.#closingRounds + REPAIR_CYCLE - 1;
      this.#total = this.#round + this.#closingRounds;
    }
  }
}
