export {
  placeEvidence,
  placeFragments,
  reachWithin,
  type BinFragments,
  type Binning,
} from './bin-fragments.ts';
export { binDistances, binsOfSites, cutBins } from './bins.ts';
export { addChromosomes } from './cells.ts';
export { ChainDecoder } from './chain-decoder.ts';
export { chainsOf, type FounderChain, type Inference, type Method } from './chain.ts';
export { blockCount, isLocus, type Run } from './training/blocks.ts';
export { fineBins } from './training/grid.ts';
export type { KnownFounders } from './training/prior.ts';
export { DEFAULT_TRAINING, type TrainingSettings } from './training/settings.ts';
export { TRAINING_STEPS, trainChain, type TrainedChain, type TrainingContext } from './training/train.ts';
