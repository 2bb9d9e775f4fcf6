import type { AccuracyEstimate, CellSummary, ImputeSummary, Model } from '@weft/core';
import {
  addTallies,
  estimateAccuracy,
  meanLogLikelihood,
  type Estimate,
  type HeldOutTally,
  type WindowCheck,
} from '@weft/fitting';
import type { RecordFile } from '@weft/store';
import { callThresholdOf, encodingOf, fillsCopy, fittedSamples, type ImputeJob } from '../job/job.ts';
import { checkPlanOf } from '../window/check.ts';
import type { ModelHead } from '../window/piece.ts';

/** An interval wider than this is no estimate. Within it, nine in ten of the runs that it was tuned on were good to 0.05. */
const WIDEST_INTERVAL = 0.16;
/** Where this share of the evidence is calls, it goes wrong as calls do. */
const MOST = 0.5;

/** Gathers the windows' checks, and judges the run by them. */
export class AccuracyJudge {
  readonly #checks: WindowCheck[] = [];
  #heldOut: HeldOutTally = addTallies([]);
  #isWhole = true;

  add(piece: RecordFile, head: ModelHead): void {
    if (piece.has('check')) this.#checks.push(piece.value('check') as WindowCheck);
    else this.#isWhole = false;
    this.#heldOut = addTallies([this.#heldOut, head.heldOut]);
  }

  /** `rightCalls` is the share of the model's own calls that should be right. */
  verdict(
    job: ImputeJob,
    model: Model,
    cells?: CellSummary,
  ): Pick<ImputeSummary, 'accuracy' | 'noEstimate'> & { rightCalls?: number } {
    const estimate = this.#estimate(job, model, cells);
    if (typeof estimate === 'string') return { noEstimate: { reason: estimate } };
    const { r2, low, high, claimedR2, singleSiteR2, rightCalls } = estimate;
    if (!(high - low <= WIDEST_INTERVAL)) {
      const reason = `there are too few data for the check to be sharp, and r2 may lie anywhere from ${low.toFixed(2)} to ${high.toFixed(2)}`;
      return { noEstimate: { reason, interval: [low, high] } };
    }
    const accuracy: AccuracyEstimate = {
      r2,
      interval: [low, high],
      singleSiteR2,
      claimedR2,
      heldOutObservations: this.#heldOut.observations,
      heldOutLogLikelihood: meanLogLikelihood(this.#heldOut),
    };
    return { accuracy, ...(rightCalls >= 0 && { rightCalls }) };
  }

  #estimate(job: ImputeJob, model: Model, cells?: CellSummary): Estimate | string {
    if (!this.#isWhole) return 'some windows were imputed by an older weft';
    if (model.holdOut === false) return `the model '${model.name}' lets no evidence be held out`;
    if (cells?.doubt) return cells.doubt;
    const areCalls = (cells?.calls?.share ?? 0) > MOST;
    const estimate = estimateAccuracy(this.#checks, {
      kind: areCalls ? 'calls' : 'reads',
      callThreshold: callThresholdOf(job),
      onlyCalls: fillsCopy(job) || encodingOf(job).format === 'bed',
      fittedSamples: job.savedModel ? 0 : fittedSamples(job).length - (job.cohort.ungenotyped ?? 0),
      probedShare: checkPlanOf(job).probedShare,
    });
    const restsOnCalls = typeof estimate !== 'string' && areCalls && estimate.observedShare > MOST;
    return restsOnCalls && !cells?.calls?.isChecked
      ? "most genotypes rest on the input's calls, and there are too few samples or too little linkage to check those"
      : estimate;
  }
}
