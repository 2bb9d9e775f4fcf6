// The FORMAT fields of one site, each as a vector of one length for every sample.
import { NO_CALL } from '@weft/core';
import {
  callOf,
  carrierOf,
  homozygousAltOf,
  NO_DEPTH,
  PHASE_BIT,
  thousandths,
} from '../../posteriors/index.ts';
import type { TextBuffer } from '../../vcf/writer/text-buffer.ts';
import { FLOAT } from '../typed-values.ts';
import { describe, integerType, MISSING_FLOAT, type IntegerType } from './values.ts';

/** The bits of the float for each number of thousandths. */
const FRACTIONS = new Int32Array(Float32Array.from({ length: 2001 }, (_, value) => value / 1000).buffer);
const FLOATS: IntegerType = { type: FLOAT, width: 4, missing: MISSING_FLOAT };

/** In GT, an allele is one more than its index, doubled; the lowest bit says that it is phased. */
const [MISSING_ALLELE, REF, ALT] = [0, 2, 4];

/**
 * Adds `length` values for each sample, of which `fill` sets the first few and says how many. A sample that lacks
 * the contig has one missing value.
 */
function addVectors(
  out: TextBuffer,
  { type, width, missing }: IntegerType,
  ploidy: Uint8Array,
  length: number,
  fill: (values: Int32Array, sample: number) => number,
): void {
  describe(out, type, length);
  out.reserve(ploidy.length * length * width);
  const values = new Int32Array(length);
  const { view } = out;
  let at = out.length;
  for (let sample = 0; sample < ploidy.length; sample++) {
    let count = fill(values, sample);
    if (count === 0) values[count++] = missing;
    // Each value is written as 32 bits, of which the next overwrites the excess.
    for (let i = 0; i < length; i++, at += width)
      view.setInt32(at, i < count ? values[i] : missing + 1, true);
  }
  out.length = at;
}

export function addCalls(
  out: TextBuffer,
  cells: Int32Array,
  ploidy: Uint8Array,
  least: number,
  phased: boolean,
) {
  addVectors(out, integerType(ALT), ploidy, 2, (values, sample) => {
    const call = callOf(cells[sample], ploidy[sample], least);
    const isAltFirst = call === 2 || (call === 1 && phased && (cells[sample] & PHASE_BIT) !== 0);
    values[0] = call === NO_CALL ? MISSING_ALLELE : isAltFirst ? ALT : REF;
    values[1] = call === NO_CALL ? MISSING_ALLELE : (call > Number(isAltFirst) ? ALT : REF) | Number(phased);
    return Math.max(1, ploidy[sample]);
  });
}

export function addProbabilities(out: TextBuffer, cells: Int32Array, ploidy: Uint8Array): void {
  addVectors(out, FLOATS, ploidy, 3, (values, sample) => {
    if (ploidy[sample] === 0) return 0;
    const carrier = thousandths(carrierOf(cells[sample]));
    const alt = ploidy[sample] === 2 ? thousandths(homozygousAltOf(cells[sample])) : 0;
    values[0] = FRACTIONS[1000 - carrier];
    values[1] = FRACTIONS[carrier - alt];
    values[2] = FRACTIONS[alt];
    return ploidy[sample] + 1;
  });
}

export function addDosages(out: TextBuffer, cells: Int32Array, ploidy: Uint8Array): void {
  addVectors(out, FLOATS, ploidy, 1, (values, sample) => {
    const alt = ploidy[sample] === 2 ? thousandths(homozygousAltOf(cells[sample])) : 0;
    values[0] = FRACTIONS[thousandths(carrierOf(cells[sample])) + alt];
    return Math.sign(ploidy[sample]);
  });
}

export function addHaplotypeDosages(
  out: TextBuffer,
  cells: Int32Array,
  altFirst: Uint16Array,
  ploidy: Uint8Array,
): void {
  addVectors(out, FLOATS, ploidy, 2, (values, sample) => {
    const carrier = thousandths(carrierOf(cells[sample]));
    const alt = ploidy[sample] === 2 ? thousandths(homozygousAltOf(cells[sample])) : carrier;
    const onFirst = Math.round(((carrier - alt) * altFirst[sample]) / 1000);
    values[0] = FRACTIONS[alt + onFirst];
    values[1] = FRACTIONS[carrier - onFirst];
    return ploidy[sample];
  });
}

export function addFounderDosages(out: TextBuffer, dosages: Uint16Array, ploidy: Uint8Array): void {
  const founders = dosages.length / ploidy.length;
  addVectors(out, FLOATS, ploidy, founders, (values, sample) => {
    for (let k = 0; k < founders; k++) values[k] = FRACTIONS[dosages[sample * founders + k]];
    return ploidy[sample] === 0 ? 0 : founders;
  });
}

export function addDepths(out: TextBuffer, depths: Int32Array, ploidy: Uint8Array): void {
  const most = depths.reduce((a, b) => Math.max(a, b), 0);
  addVectors(out, integerType(most), ploidy, 2, (values, sample) => {
    values[0] = depths[2 * sample];
    values[1] = depths[2 * sample + 1];
    return ploidy[sample] === 0 || values[0] === NO_DEPTH ? 0 : 2;
  });
}
