export { countCells, scoreCells } from './cells';
export { countAlleles, scoreFragments } from './fragments';
export {
  addHaploidGenotypes,
  addIndependentGenotypes,
  addPairGenotypes,
  copySites,
  scoreSites,
  setPlanes,
  takeGenotypes,
} from './genotypes';
export { setChain, setCounts, setLikelihoodTable, setSample, setScratch, setSquares } from './layout';
export { pairBackward, pairDosages, pairForward } from './pair-chain';
export { resetOtherHaplotype, singleBackward, singleForward } from './single-chain';
