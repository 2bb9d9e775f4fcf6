export { estimateChain, exchangeCounts } from './estimate';
export { followHaplotype } from './haplotypes';
export { followMeiosis, peel } from './peeling';
