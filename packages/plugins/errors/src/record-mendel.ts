import { inheritance, samplesAndAncestors, type CalledRecord, type Inputs } from 'weft/plugin-kit';
import { parentsOf, triosOf, type Trio } from './trios.ts';

const UNKNOWN = -1;
const NO_SITES = { positions: new Uint32Array(0), ref: [], alt: [] };

/** A trio whose calls break Mendel's rules in a record. */
export interface RecordError {
  readonly trio: Trio;
  /** The child, and each parent without whose call there would be no error. */
  readonly implicated: readonly number[];
}

/** Whether no choice of the unknown alleles lets the child have one allele from each parent. `calls` is `[sample][2]`. */
export function breaksMendel(
  calls: ArrayLike<number>,
  child: number,
  father: number,
  mother: number,
): boolean {
  const canGive = (parent: number, allele: number) =>
    parent < 0 ||
    allele === UNKNOWN ||
    calls[2 * parent] === allele ||
    calls[2 * parent + 1] === allele ||
    Math.min(calls[2 * parent], calls[2 * parent + 1]) === UNKNOWN;
  const [first, last] = [calls[2 * child], calls[2 * child + 1]];
  return (
    !(canGive(father, first) && canGive(mother, last)) && !(canGive(father, last) && canGive(mother, first))
  );
}

/** The calls that can be tested: a haploid's one allele stands twice, and its heterozygote counts as no call. */
function testable({ calls, ploidy }: CalledRecord): Int32Array {
  const known = calls.slice();
  for (let sample = 0, at = 0; sample < ploidy.length; sample++, at += 2) {
    if (ploidy[sample] === 2) continue;
    const [least, most] = [Math.min(calls[at], calls[at + 1]), Math.max(calls[at], calls[at + 1])];
    known.fill(ploidy[sample] === 1 && (least === most || least === UNKNOWN) ? most : UNKNOWN, at, at + 2);
  }
  return known;
}

/** Tests records of any alleles against a pedigree. */
export class RecordChecker {
  /** Whether any record so far had a child with a genotyped parent. */
  hasTrios = false;
  readonly #inputs: Inputs;
  /** Who inherits from whom, for as long as the contig and the ploidies stay the same. */
  #known?: { contig: string; ploidy: Uint8Array; trios: Trio[]; hemizygotes: number[] };

  constructor(inputs: Inputs) {
    this.#inputs = { ...inputs, pedigree: samplesAndAncestors(inputs.pedigree ?? []) };
  }

  errorsOf(record: CalledRecord): RecordError[] {
    const { trios, hemizygotes } = this.#inheritanceAt(record);
    const calls = testable(record);
    for (const sample of hemizygotes) calls[2 * sample + 1] = UNKNOWN;
    const errors: RecordError[] = [];
    for (const trio of trios) {
      const { child, father, mother } = trio;
      if (!breaksMendel(calls, child, father, mother)) continue;
      const isNeeded = (parent: number) =>
        !breaksMendel(calls, child, father === parent ? -1 : father, mother === parent ? -1 : mother);
      errors.push({ trio, implicated: [child, ...parentsOf(trio).filter(isNeeded)] });
    }
    return errors;
  }

  #inheritanceAt({ contig, ploidy }: CalledRecord) {
    const known = this.#known;
    if (known?.contig === contig && ploidy.every((copies, i) => copies === known.ploidy[i])) return known;
    const { samples, pedigree = [] } = this.#inputs;
    const peopleWith = (copies: Uint8Array) =>
      inheritance({ sites: { contig, ...NO_SITES }, samples, pedigree, ploidy: copies });
    const people = peopleWith(ploidy);
    // A haploid child of two diploids has lost a copy, and the one that is left may be from either.
    const hemizygotes = pedigree
      .filter(
        ({ sample, father, mother }) =>
          ploidy[sample] === 1 && [father, mother].every((i) => people[i]?.ploidy === 2),
      )
      .map(({ sample }) => sample);
    const copies = ploidy.slice();
    for (const sample of hemizygotes) copies[sample] = 2;
    const trios = triosOf(hemizygotes.length > 0 ? peopleWith(copies) : people);
    this.hasTrios ||= trios.length > 0;
    return (this.#known = { contig, ploidy, trios, hemizygotes });
  }
}
