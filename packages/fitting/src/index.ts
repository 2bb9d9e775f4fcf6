export { decodeBlocks, decodeFits, GENOTYPES_ONLY } from './decode.ts';
export { fitWindow, TESTED_SHARE, type FitSettings, type WindowFit } from './fit-window.ts';
export { addTallies, meanLogLikelihood, type HeldOutTally } from './held-out/score.ts';
export { tuneFitAndDecode, type ImputedWindow, type ImputeWindowSettings } from './tune-fit-and-decode.ts';
export * from './runner.ts';
export { sliceWindow } from './slice-window.ts';
export { autoOptions, tuneOptions, type Trial, type Tuning } from './tune.ts';
export { estimateAccuracy, type Estimate, type WindowCheck } from './accuracy/estimate.ts';
export { LEAST_SAMPLES } from './accuracy/probed-sites.ts';
export { isCommon, type SitePrediction } from './held-out/doubt.ts';
export { morePredictions, TRIALS } from './accuracy/more-trials.ts';
export { packTrials, probeSample, PROBE_WIDTH, type Probes } from './accuracy/records.ts';
export {
  chooseTempering,
  TEMPERING_PREDICTIONS,
  temperPrediction,
  temperSample,
  type Tempering,
} from './temper.ts';
export { selectFragments } from './select-fragments.ts';
