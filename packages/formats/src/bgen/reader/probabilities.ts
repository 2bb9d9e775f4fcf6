import { argmax } from '@weft/core';
import { genotypeIndex, type Cells } from '../../genotypes/cells.ts';
import { CALL_THRESHOLD } from '../../posteriors/cell.ts';

const LAYOUT_1_SCALE = 32768;
/** A half, and the most that rounding adds to it. */
const EVEN = 0.51;
const MISSING = 0x80;
const PLOIDY = 0x3f;

/** Gives a sample its GP, and the GT that this makes certain enough. BGEN orders genotypes as VCF does. */
function setUnphased(
  cells: Cells,
  sample: number,
  ploidy: number,
  values: Float64Array,
  count: number,
): void {
  let [first, last] = [-1, -1];
  for (let genotype = 0, a = 0, b = 0; genotype < count && ploidy <= 2; genotype++) {
    // A haploid's call is all that tells its ploidy, so it gets one however unsure.
    const isCalled =
      ploidy === 1 ? first < 0 || values[genotype] > values[first] : values[genotype] >= CALL_THRESHOLD;
    if (isCalled) [first, last] = ploidy === 1 ? [genotype, genotype] : [a, b];
    if (++a > b) [a, b] = [0, b + 1];
  }
  cells.setCall(sample, first, last, ploidy, ploidy === 1);
  if (cells.fields.includes('GP')) cells.setNumbers(sample, 'GP', values, count);
}

/** `haplotypes` is `[2][allele]`. */
function setPhased(
  cells: Cells,
  sample: number,
  haplotypes: Float64Array,
  alleles: number,
  room: Float64Array,
): void {
  const [first, second] = [haplotypes.subarray(0, alleles), haplotypes.subarray(alleles, 2 * alleles)];
  // plink2 writes a heterozygote without phase as two even chances.
  const callOf = (own: Float64Array) => (Math.max(...own) > EVEN ? argmax(own) : -1);
  cells.setCall(sample, callOf(first), callOf(second), 2, true);
  if (!cells.fields.includes('GP')) return;
  room.fill(0);
  first.forEach((p, a) => second.forEach((q, b) => (room[genotypeIndex(a, b)] += p * q)));
  cells.setNumbers(sample, 'GP', room, room.length);
}

/** Fills `cells` from three 16-bit probabilities a sample. It tells whether the data were sound. */
export function readLayout1(data: Buffer, cells: Cells): boolean {
  const samples = cells.ploidy.length;
  if (data.length !== 6 * samples) return false;
  const values = new Float64Array(3);
  for (let sample = 0; sample < samples; sample++) {
    for (let g = 0; g < 3; g++) values[g] = data.readUInt16LE(6 * sample + 2 * g) / LAYOUT_1_SCALE;
    if (values[0] + values[1] + values[2] > 0) setUnphased(cells, sample, 2, values, 3);
  }
  return true;
}

/** The genotypes that so many copies of so many alleles can form. */
function genotypeCount(ploidy: number, alleles: number): number {
  let count = 1;
  for (let copy = 1; copy <= ploidy; copy++) count = (count * (alleles - 1 + copy)) / copy;
  return count;
}

/** The same from packed probabilities of any width, of which the last of each set is implied. */
export function readLayout2(data: Buffer, alleles: number, cells: Cells): boolean {
  const samples = cells.ploidy.length;
  const [ploidiesAt, valuesAt] = [8, 10 + samples];
  if (data.length < valuesAt || data.readUInt32LE(0) !== samples || data.readUInt16LE(4) !== alleles)
    return false;
  const [isPhased, bits] = [data[valuesAt - 2] === 1, data[valuesAt - 1]];
  if (bits < 1 || bits > 32) return false;
  const whole = 2 ** bits - 1;
  let [values, bit] = [new Float64Array(2 * alleles), 8 * valuesAt];
  const genotypes = new Float64Array(genotypeCount(2, alleles));
  function readSet(from: number, count: number): void {
    let rest = whole;
    for (let i = 0; i < count - 1; i++, bit += bits) {
      let word = 0;
      for (let byte = (bit + bits - 1) >>> 3; byte >= bit >>> 3; byte--) word = 256 * word + data[byte];
      const value = Math.floor(word / (1 << (bit & 7))) % (whole + 1);
      values[from + i] = value / whole;
      rest -= value;
    }
    values[from + count - 1] = Math.max(0, rest) / whole;
  }
  for (let sample = 0; sample < samples; sample++) {
    const ploidy = data[ploidiesAt + sample] & PLOIDY;
    const [sets, count] = isPhased ? [ploidy, alleles] : [1, genotypeCount(ploidy, alleles)];
    if (bit + sets * (count - 1) * bits > 8 * data.length) return false;
    if (sets * count > values.length) values = new Float64Array(sets * count);
    for (let set = 0; set < sets; set++) readSet(set * count, count);
    if (data[ploidiesAt + sample] & MISSING || ploidy === 0) continue;
    if (isPhased && ploidy === 2) setPhased(cells, sample, values, alleles, genotypes);
    else if (isPhased && ploidy > 2) cells.setCall(sample, -1, -1, ploidy, false);
    else setUnphased(cells, sample, ploidy, values, count);
  }
  return true;
}
