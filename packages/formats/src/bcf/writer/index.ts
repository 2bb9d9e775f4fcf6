export { BcfJoiner } from './joiner.ts';
export { encodeBcf, type BcfOptions } from './records.ts';
