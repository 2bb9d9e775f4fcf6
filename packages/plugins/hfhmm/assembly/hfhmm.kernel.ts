export { countHaplotypes } from './haplotypes';
export { countSample, forward, predict, predictGreedily } from './pairs';
