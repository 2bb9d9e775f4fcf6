import { withoutWeakLinks } from '@weft/family-hmm';
import {
  altFrequencies,
  checkParents,
  familiesOf,
  inheritance,
  isDoubtful,
  kindredsOf,
  observationsOf,
  range,
  samplesAndAncestors,
  sum,
  withoutDoubtful,
  type Family,
  type Fragments,
  type Pedigree,
  type Person,
  type Window,
} from 'weft/plugin-kit';
import { Reads } from './reads.ts';

const cache = new WeakMap<Window, Relatives>();

/** Whether a sample has a read that says anything. */
export function hasData(evidence: Fragments, sample: number): boolean {
  const { from, to } = observationsOf(evidence, sample);
  return evidence.qualities.subarray(from, to).some((quality) => quality > 0);
}

/** What every start and every request needs of a window: its reads, and who is whose relative. */
export class Relatives {
  readonly reads: Reads;
  /** Without the parents that the data rule out. */
  readonly people: readonly Person[];
  readonly warnings: readonly string[];
  readonly #window: Window<Fragments>;
  readonly #families = new Map<number | undefined, Family[]>();
  #frequencies?: Float32Array;
  #kindreds?: Int32Array;

  static of(window: Window<Fragments>): Relatives {
    const known = cache.get(window) ?? new Relatives(window);
    cache.set(window, known);
    return known;
  }

  private constructor(window: Window<Fragments>) {
    const { evidence, samples, sites, pedigree = [] } = window;
    this.#window = window;
    this.reads = new Reads(evidence, sites.positions.length);
    const stated = inheritance({ ...window, pedigree: samplesAndAncestors(pedigree) });
    const checks = checkParents(this.#withData(stated), sites.positions.length, this.reads.likelihoodsOf);
    const nameOf = (person: number) => samples[stated[person].sample];
    this.people = withoutDoubtful(stated, checks);
    this.warnings = checks
      .filter(isDoubtful)
      .map(
        ({ parent, child }) =>
          `${nameOf(parent)} does not look like a parent of ${nameOf(child)} on ${sites.contig}, and was ` +
          'not taken as one where they disagree. Check the pedigree and the sample names.',
      );
  }

  /** The families that links of at least this worth make. Without one, they are the whole pedigree, with every sample. */
  families(leastWorth: number | undefined): Family[] {
    const families =
      this.#families.get(leastWorth) ??
      familiesOf(
        leastWorth === undefined ? this.people : withoutWeakLinks(this.#withData(this.people), leastWorth),
      );
    this.#families.set(leastWorth, families);
    return families;
  }

  /** For each person, a number that is shared by all to whom any link leads. */
  get kindreds(): Int32Array {
    return (this.#kindreds ??= kindredsOf(this.people.map(({ father, mother }) => [father, mother])));
  }

  /** Each site's ALT frequency in the samples that have data. */
  get frequencies(): Float32Array {
    const { evidence, samples, sites } = this.#window;
    const withData = range(0, samples.length).filter((sample) => hasData(evidence, sample));
    return (this.#frequencies ??= altFrequencies(sites.positions.length, withData, this.reads.likelihoodsOf));
  }

  /** The people, with a sample that has no data taken as none, so that writing it changes nobody else. */
  #withData(people: readonly Person[]): Person[] {
    return people.map((one) =>
      one.sample < 0 || hasData(this.#window.evidence, one.sample) ? one : { ...one, sample: -1 },
    );
  }
}

/** Says how many ancestors are in no family, if one of them links samples. It is the same for all windows. */
export function leftOutNotice(pedigree: Pedigree, leastWorth: number): string | undefined {
  const people = samplesAndAncestors(pedigree).map((one) => ({ ...one, ploidy: 2 }));
  const countIn = (families: readonly Family[]) =>
    sum(
      families.map(
        (family) => family.filter(({ person, sample }) => person !== undefined && sample < 0).length,
      ),
    );
  const kept = countIn(familiesOf(withoutWeakLinks(people, leastWorth)));
  if (kept === countIn(familiesOf(people))) return undefined;
  const all = people.filter(({ sample }) => sample < 0).length;
  const [left, total] = [all - kept, all].map((count) => count.toLocaleString('en-US'));
  return (
    `Left out ${left} of the samples' ${total} ancestors without data, as they link no close relatives and would ` +
    'lower the accuracy. The pedigree needs no change.'
  );
}
