export { placeFragments, reachWithin, type CellFragments, type Placement } from './cell-fragments.ts';
export { cellDistances, cellsOfSites, cutCells } from './cells.ts';
export { ChainDecoder } from './chain-decoder.ts';
export { chainsOf, type FounderChain, type Inference, type Method } from './chain.ts';
export { blockCount, type Run } from './training/blocks.ts';
export { TRAINING_STEPS } from './training/expect.ts';
export type { KnownFounders } from './training/prior.ts';
export { DEFAULT_TRAINING, type TrainingSettings } from './training/settings.ts';
export { trainChain, type TrainedChain, type TrainingContext } from './training/train.ts';
