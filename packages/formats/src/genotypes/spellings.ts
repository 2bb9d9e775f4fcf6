// Callers spell a cell's depths and likelihoods in many ways. These are turned into the standard fields.
import { genotypeIndex, NUMERIC_FIELDS, toProbabilities, type Cells, type NumericField } from './cells.ts';

/** One cell's values of a key; NaN where one is missing. */
type List = ArrayLike<number>;

interface Spelling {
  readonly field: NumericField;
  readonly keys: readonly string[];
  /** Writes the field's values from the keys' lists, and gives their number; 0 if the lists do not fit. */
  translate(lists: readonly List[], alleles: readonly string[], out: Float64Array): number;
}
type Translate = Spelling['translate'];

function copy(list: List, out: Float64Array, at = 0): number {
  for (let i = 0; i < list.length; i++) out[at + i] = list[i];
  return at + list.length;
}

const same: Translate = ([list], _, out) => copy(list, out);

const refThenAlts: Translate = ([ref, alts], alleles, out) => {
  // Beside RD, a full AD is still a full AD.
  if (alts.length === alleles.length && alleles.length > 1) return copy(alts, out);
  out.fill(0, 0, alleles.length);
  out[0] = ref[0];
  // VarScan counts only the sample's own ALT, and does not say which of several that is.
  const fits = alts.length === alleles.length - 1 || !(alts[0] > 0 || alts.length > 1);
  if (fits) copy(alts, out, 1);
  return fits ? alleles.length : 0;
};

const totalAndAlts: Translate = ([total, alts], alleles, out) => {
  if (alts.length !== alleles.length - 1) return 0;
  out[0] = total[0];
  for (let i = 0; i < alts.length; i++) out[0] -= alts[i];
  return out[0] >= 0 ? copy(alts, out, 1) : 0;
};

const bothStrands: Translate = ([forward, reverse], alleles, out) => {
  for (let i = 0; i < forward.length; i++) out[i] = forward[i] + reverse[i];
  return forward.length === alleles.length ? alleles.length : 0;
};

const refAndAltByStrand: Translate = ([counts], alleles, out) => {
  [out[0], out[1]] = [counts[0] + counts[1], counts[2] + counts[3]];
  return counts.length === 4 && alleles.length === 2 ? 2 : 0;
};

const byBase: Translate = ([counts], alleles, out) => {
  alleles.forEach((allele, i) => (out[i] = allele.length === 1 ? (counts['CATG'.indexOf(allele)] ?? 0) : 0));
  return counts.length === 4 ? alleles.length : 0;
};

/** REF, and then the ALTs that LAA lists; none if it lists one that the record lacks. */
function localAlleles(listed: List, { length }: readonly string[]): number[] {
  const alts = Array.from(listed).filter((allele) => !Number.isNaN(allele));
  return alts.every((allele) => Number.isInteger(allele) && allele > 0 && allele < length)
    ? [0, ...alts]
    : [];
}

const localDepths: Translate = ([listed, ...strands], alleles, out) => {
  const local = localAlleles(listed, alleles);
  out.fill(0, 0, alleles.length);
  for (const counts of strands) local.forEach((allele, i) => (out[allele] += counts[i]));
  return strands.every(({ length }) => length === local.length) ? alleles.length : 0;
};

const localGenotypes: Translate = ([listed, values], alleles, out) => {
  const local = localAlleles(listed, alleles);
  const isHaploid = values.length === local.length;
  if (local.length < 2 || (!isHaploid && values.length !== genotypeIndex(0, local.length))) return 0;
  const count = isHaploid ? alleles.length : genotypeIndex(0, alleles.length);
  out.fill(NaN, 0, count);
  local.forEach((a, i) => {
    if (isHaploid) out[a] = values[i];
    else local.forEach((b, j) => (out[genotypeIndex(a, b)] = values[genotypeIndex(i, j)]));
  });
  return count;
};

const fromPhreds =
  (translate: Translate): Translate =>
  (lists, alleles, out) => {
    const count = translate(lists, alleles, out);
    toProbabilities(out, count);
    return count;
  };

/** For each field, the best first. The keys that begin with L are VCF 4.5's, for the alleles that LAA lists. */
const SPELLINGS: readonly Spelling[] = [
  { field: 'AD', keys: ['RD', 'AD'], translate: refThenAlts }, // VarScan
  { field: 'AD', keys: ['RO', 'AO'], translate: refThenAlts }, // freebayes
  { field: 'AD', keys: ['LAA', 'LAD'], translate: localDepths },
  { field: 'AD', keys: ['ADF', 'ADR'], translate: bothStrands },
  { field: 'AD', keys: ['LAA', 'LADF', 'LADR'], translate: localDepths },
  { field: 'AD', keys: ['CATG'], translate: byBase }, // ipyrad
  { field: 'AD', keys: ['DPR'], translate: same }, // older bcftools, as are the next two
  { field: 'AD', keys: ['DP4'], translate: refAndAltByStrand },
  { field: 'AD', keys: ['DP', 'DV'], translate: totalAndAlts },
  { field: 'AD', keys: ['NR', 'NV'], translate: totalAndAlts }, // Platypus
  { field: 'PL', keys: ['LAA', 'LPL'], translate: localGenotypes },
  { field: 'GL', keys: ['LAA', 'LGL'], translate: localGenotypes },
  { field: 'GP', keys: ['LAA', 'LGP'], translate: localGenotypes },
  { field: 'GP', keys: ['PP'], translate: fromPhreds(same) },
  { field: 'GP', keys: ['LAA', 'LPP'], translate: fromPhreds(localGenotypes) },
  { field: 'DS', keys: ['EC'], translate: same },
  { field: 'DP', keys: ['MIN_DP'], translate: same },
  { field: 'GQ', keys: ['RGQ'], translate: same }, // GATK, at sites that do not vary
];

function isGiven(cells: Cells, sample: number, field: NumericField): boolean {
  if (field === 'AD') return cells.hasDepths[sample] === 1;
  if (field === 'DP') return cells.totalDepths[sample] >= 0;
  if (field === 'GQ') return cells.qualities[sample] >= 0;
  if (field === 'DS') return cells.dosages[sample] >= 0;
  return field === 'GP' ? cells.probabilities[3 * sample] >= 0 : cells.hasLikelihoods[sample] === 1;
}

/** A key that is not read. */
export const IGNORED = -2;
export const GT = -1;

/** How to read the keys of one FORMAT. */
export class FormatKeys {
  /** By key: {@link GT}, {@link IGNORED}, or an index into the numeric fields, so that no loop compares strings. */
  readonly codes: Int8Array;
  /** By key: 1 if its values are to be given to {@link hold}. */
  readonly held: Uint8Array;
  /** Whether any key is held, so that {@link translate} has work. */
  readonly hasSpellings: boolean;
  readonly #spellings: readonly (Spelling & { readonly lists: number[][]; readonly name: string })[];
  readonly #lists: number[][];
  #values = new Float64Array(16);

  constructor(keys: readonly string[], wanted: readonly NumericField[]) {
    const spellings = SPELLINGS.filter(
      (each) => wanted.includes(each.field) && each.keys.every((key) => keys.includes(key)),
    );
    this.#lists = keys.map(() => []);
    this.#spellings = spellings.map((each) => ({
      ...each,
      lists: each.keys.map((key) => this.#lists[keys.indexOf(key)]),
      name: each.keys.filter((key) => key !== 'LAA').join('+'),
    }));
    this.held = Uint8Array.from(keys, (key) => Number(spellings.some((each) => each.keys.includes(key))));
    this.hasSpellings = spellings.length > 0;
    this.codes = Int8Array.from(keys, (key, i) => {
      if (key === 'GT') return GT;
      const code = NUMERIC_FIELDS.findIndex((field) => field === key && wanted.includes(field));
      return code < 0 || (key === 'AD' && this.held[i]) ? IGNORED : code;
    });
  }

  /** Keeps a cell's values of one key, as those that it goes with may come later. */
  hold(key: number, values: Float64Array, count: number): void {
    const list = this.#lists[key];
    for (let i = 0; i < count; i++) list.push(values[i]);
  }

  /** Gives a cell each field that it lacks and that the held values spell. It then forgets them. */
  translate(cells: Cells, sample: number, alleles: readonly string[]): void {
    let room = genotypeIndex(0, alleles.length);
    for (const { length } of this.#lists) room = Math.max(room, length + 1);
    if (room > this.#values.length) this.#values = new Float64Array(room);
    for (const spelling of this.#spellings) {
      const { field, lists, name } = spelling;
      if (isGiven(cells, sample, field)) continue;
      const count = spelling.translate(lists, alleles, this.#values);
      if (field === 'AD' && this.#values.some((value, i) => i < count && value < 0)) continue;
      cells.setNumbers(sample, field, this.#values, count);
      if (!isGiven(cells, sample, field) || cells.spellings.get(field)?.has(name)) continue;
      cells.spellings.set(field, (cells.spellings.get(field) ?? new Set<string>()).add(name));
    }
    for (const list of this.#lists) list.length = 0;
  }
}
