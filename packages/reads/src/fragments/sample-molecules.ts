import type { ReadCounts } from '../counts.ts';
import type { FragmentList } from './fragment-list.ts';
import type { IntList } from './int-list.ts';

/** One sample's molecules on one contig. */
export interface SampleMolecules {
  readonly fragments: FragmentList;
  /** For each fragment a number that is random but fixed, since it comes from its first read's name. */
  readonly lots: IntList;
  /** For each fragment, the hash of where its pair lies. */
  readonly places: IntList;
  readonly counts: ReadCounts;
}
