export { decodeBlocks, decodeFits, GENOTYPES_ONLY } from './decode.ts';
export { fitWindow, type FitSettings, type WindowFit } from './fit-window.ts';
export { addTallies, estimateAccuracy, meanLogLikelihood, type HeldOutTally } from './held-out/score.ts';
export { imputeWindow, type ImputedWindow, type ImputeWindowSettings } from './impute-window.ts';
export * from './runner.ts';
export { sliceWindow } from './slice-window.ts';
export { autoOptions, tuneOptions, type Trial, type Tuning } from './tune.ts';
