// The origin HMM, for many offspring at once: each is one lane of a vector. Its twin is src/hmm/twin.ts.
export { absorb, blur, combine, confuse, inherit, multiply } from './emission';
export { allowForFaults, countFaults, weighAfterFaults } from './faults';
export { configure } from './layout';
export { copyRow } from './rows';
export { countStrays, scoreBias, scoreFaithful, scoreAlleles, scoreStrays, scoreFlipped } from './scores';
export { advance, begin, joinRelabelled, relabel, slope } from './transition';
