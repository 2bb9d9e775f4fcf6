export { BgenJoiner } from './joiner.ts';
export { encodeVariants, type BgenBits, type BgenOptions } from './variants.ts';
