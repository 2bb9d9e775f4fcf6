import { definePlugin } from '@weft/core';
import { trioModel } from './model.ts';

export type { Chain } from './chain.ts';
export { crossoverProbabilities } from './distances.ts';
export type { LikelihoodsOf } from './evidence.ts';
export { layoutOf, type Layout } from './exact/layout.ts';
export { logLikelihood, predictGenotypes, type Relatives } from './exact/likelihood.ts';
export { predictByViterbiHaplotypes, viterbiHaplotypesLogLikelihood } from './exact/viterbi-haplotypes.ts';
export { unordered } from './messages/family-messages.ts';
export { train, type Trained } from './messages/train.ts';
export {
  batchesOf,
  familiesOf,
  haplotypeCount,
  samplesOf,
  trioByTrio,
  type Family,
} from './pedigree/families.ts';
export { inheritance, type Person } from './pedigree/inheritance.ts';
export { samplesAndAncestors, withoutWeakLinks } from './pedigree/prune.ts';
export { checkParents, isDoubtful, withoutDoubtful, type ParentCheck } from './pedigree/parentage.ts';

export default definePlugin({ name: 'trio', contract: 1, models: [trioModel] });
