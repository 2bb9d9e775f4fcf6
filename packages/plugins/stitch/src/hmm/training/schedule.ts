import type { TrainingSettings } from './settings.ts';

/** What one round does besides refitting the founders' alleles. */
export interface Round {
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

/** Decides round by round what EM does next: coarse rounds with repairs until they settle, then a few fine ones. */
export class Schedule {
  readonly #settings: TrainingSettings;
  readonly #firstSwitchRound: number;
  readonly #closingRounds: number;
  #total: number;
  #round = 0;
  #lastEdit = 0;
  #logLikelihood = -Infinity;

  constructor(settings: TrainingSettings, foundersKnown: boolean) {
    this.#settings = settings;
    this.#total = settings.rounds;
    this.#firstSwitchRound = foundersKnown ? 0 : Math.min(ROUNDS_BEFORE_SWITCHES, settings.rounds >> 1);
    this.#closingRounds = Math.max(
      FINE_ROUNDS,
      settings.method === 'pseudo-haploid' ? settings.diploidRounds : 0,
    );
  }

  get fraction(): number {
    return this.#round / this.#total;
  }

  /** The round to run, or nothing once all are done. */
  current(): Round | undefined {
    const [round, left] = [this.#round, this.#total - this.#round];
    if (left <= 0) return undefined;
    const repairing = this.#settings.repair && round >= FIRST_REPAIR && left > this.#closingRounds;
    const step = repairing ? (round - FIRST_REPAIR) % REPAIR_CYCLE : -1;
    const timeToRecover = left >= this.#closingRounds + REPAIR_CYCLE;
    return {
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
    // A whole cycle without an edit means that both repairs looked and found nothing.
    if (quietRounds >= REPAIR_CYCLE && Math.abs(gain) <= SETTLED_GAIN * -logLikelihood) {
      this.#total = Math.min(this.#total, this.#round + this.#closingRounds);
    }
  }
}
