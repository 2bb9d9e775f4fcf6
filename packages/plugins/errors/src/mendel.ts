import { NO_CALL } from 'weft/plugin-kit';
import type { SampleCalls } from './calls.ts';
import { parentsOf, type Trio } from './trios.ts';

/** In rising order: a call that is in several trios has the greatest of their statuses. */
export const MENDEL_STATUSES = ['untestable', 'consistent', 'inconsistent'] as const;
export const [UNTESTABLE, CONSISTENT, INCONSISTENT] = [0, 1, 2];

/** The status of three ALT counts, any of which may be missing. A haploid's is 0 or 2. */
export function mendelStatus(child: number, father: number, mother: number): number {
  if (child === NO_CALL || (father === NO_CALL && mother === NO_CALL)) return UNTESTABLE;
  const fewest = Number(father === 2) + Number(mother === 2);
  const most = Number(father !== 0) + Number(mother !== 0);
  return child < fewest || child > most ? INCONSISTENT : CONSISTENT;
}

/** The status of a trio whose genotypes are looked up by sample. */
export function trioStatus({ child, father, mother }: Trio, genotypeOf: (sample: number) => number): number {
  return mendelStatus(
    genotypeOf(child),
    father < 0 ? NO_CALL : genotypeOf(father),
    mother < 0 ? NO_CALL : genotypeOf(mother),
  );
}

/** A trio whose calls break Mendel's rules at a site. */
export interface MendelError {
  readonly site: number;
  readonly trio: Trio;
  /** The child, and each parent without whose call there would be no error. */
  readonly implicated: readonly number[];
}

/** Tests every trio at every site. `statuses` is `[sample][site]`. */
export function checkMendel(trios: readonly Trio[], samples: readonly SampleCalls[]) {
  const statuses = samples.map(({ calls }) => new Uint8Array(calls.length));
  const errors: MendelError[] = [];
  for (const trio of trios) {
    const parents = parentsOf(trio);
    const members = [trio.child, ...parents];
    let site = 0;
    const callOf = (sample: number) => samples[sample].calls[site];
    for (; site < statuses[trio.child].length; site++) {
      const status = trioStatus(trio, callOf);
      for (const member of members) statuses[member][site] = Math.max(statuses[member][site], status);
      if (status !== INCONSISTENT) continue;
      const isNeeded = (parent: number) =>
        trioStatus(trio, (sample) => (sample === parent ? NO_CALL : callOf(sample))) !== INCONSISTENT;
      errors.push({ site, trio, implicated: [trio.child, ...parents.filter(isNeeded)] });
    }
  }
  return { statuses, errors };
}
