import { NO_CALL } from '@weft/core';
import type { Cells, Collector } from '@weft/formats/genotypes';

// Both files are brought to one scale, on which a haploid counts as a homozygote.

/** One site's true genotypes, for the samples that are scored. */
export interface TrueRow {
  /** The ALT count, or `NO_CALL`. */
  readonly genotypes: Int8Array;
  /** For a phased heterozygote, 1 if ALT is first and -1 if it is second; else 0. */
  readonly phase: Int8Array;
  /** PS, within which that phase holds. Absent if no sample has one here. */
  readonly phaseSets?: Int32Array;
  /** Over all samples of the file; NaN if none has a genotype. */
  readonly altFrequency: number;
}

/** One site's imputed genotypes, for the same samples. `genotypes` are the most probable. */
export interface ImputedRow extends TrueRow {
  /** NaN where there is none. */
  readonly dosages: Float32Array;
  /** The probability of the most probable genotype; NaN without GP. */
  readonly confidence: Float32Array;
}

/** GP that is further than this from summing to 1 is on another scale, such as phred. */
const SUM_TOLERANCE = 0.05;

/** Collects a row for each site that has a record, and leaves holes for the others. */
export function rowCollector<Row>(rowOf: (cells: Cells) => Row): Collector<Row[]> {
  const rows: Row[] = [];
  return { add: (site, cells) => void (rows[site] = rowOf(cells)), finish: () => rows };
}

/** The calls of the samples in `columns`. */
export function trueRow(cells: Cells, columns: readonly number[]): TrueRow {
  const genotypes = new Int8Array(columns.length);
  const phase = new Int8Array(columns.length);
  let phaseSets: Int32Array | undefined;
  for (let i = 0; i < columns.length; i++) {
    genotypes[i] = callOf(cells, columns[i]);
    phase[i] = phaseOf(cells, columns[i]);
    const set = cells.phaseSets[columns[i]];
    if (set !== 0) (phaseSets ??= new Int32Array(columns.length))[i] = set;
  }
  return { genotypes, phase, phaseSets, altFrequency: altFrequencyOf(cells) };
}

/** The best that each cell has: DS, then GP, then GT for the dosage; GP, then that dosage for the genotype. */
export function imputedRow(cells: Cells, columns: readonly number[]): ImputedRow {
  const { genotypes, ...calls } = trueRow(cells, columns);
  const dosages = new Float32Array(columns.length);
  const confidence = new Float32Array(columns.length).fill(NaN);
  const p = cells.probabilities;
  for (let i = 0; i < columns.length; i++) {
    dosages[i] = dosageOf(cells, columns[i]);
    if (hasProbabilities(cells, columns[i])) {
      const at = 3 * columns[i];
      confidence[i] = Math.max(p[at], p[at + 1], p[at + 2]);
      genotypes[i] = confidence[i] === p[at] ? 0 : confidence[i] === p[at + 1] ? 1 : 2;
    } else if (!Number.isNaN(dosages[i])) genotypes[i] = Math.round(dosages[i]);
  }
  return { ...calls, genotypes, dosages, confidence };
}

function callOf({ alleles }: Cells, sample: number): number {
  const first = alleles[2 * sample];
  const second = alleles[2 * sample + 1];
  return (first | second) < 0 ? NO_CALL : first + second;
}

function phaseOf({ alleles, phased }: Cells, sample: number): number {
  const first = alleles[2 * sample];
  const second = alleles[2 * sample + 1];
  return (first | second) < 0 ? 0 : phased[sample] * (first - second);
}

function hasProbabilities({ probabilities: p }: Cells, sample: number): boolean {
  return Math.abs(p[3 * sample] + p[3 * sample + 1] + p[3 * sample + 2] - 1) < SUM_TOLERANCE;
}

function dosageOf(cells: Cells, sample: number): number {
  const { dosages, ploidy, probabilities } = cells;
  if (Number.isFinite(dosages[sample]))
    return ploidy[sample] === 1 ? Math.min(2, 2 * dosages[sample]) : dosages[sample];
  if (hasProbabilities(cells, sample))
    return probabilities[3 * sample + 1] + 2 * probabilities[3 * sample + 2];
  const call = callOf(cells, sample);
  return call === NO_CALL ? NaN : call;
}

function altFrequencyOf(cells: Cells): number {
  let total = 0;
  let known = 0;
  for (let sample = 0; sample < cells.ploidy.length; sample++) {
    const dosage = dosageOf(cells, sample);
    if (Number.isNaN(dosage)) continue;
    total += dosage;
    known++;
  }
  return total / (2 * known);
}
