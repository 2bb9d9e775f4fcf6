import { BASE_ERROR, type Corrections } from './corrections.ts';
import { remembering } from './remembering.ts';

/** What a sample's evidence at one site is made of, which decides how it goes wrong. */
export type EvidenceKind = 'reads' | 'calls';

/** Smaller likelihoods are mostly floors and rounding. */
const LEAST_LIKELIHOOD = 1e-12;
/** No base is surer than this, so likelihoods that would need it come from reads of both alleles. */
const LEAST_BASE_ERROR = 1e-5;

/**
 * `[cell][3]`: the reads of REF and of ALT that would give these likelihoods, and their error. Against a heterozygote,
 * a homozygote gains ln 2 by each read of its allele, and ln 2ε by each of the other. Where the reads agree, that tells
 * their error; where they do not, it is taken to be the usual one.
 */
function readsBehind(values: Float32Array): Float32Array {
  const reads = new Float32Array(values.length);
  const mixed: number[] = [];
  let agreeing = 1;
  let logErrors = Math.log(BASE_ERROR);
  for (let at = 0; at < values.length; at += 3) {
    if (values[at] === values[at + 1] && values[at + 1] === values[at + 2]) continue;
    const ofRef = Math.log(values[at] / values[at + 1]);
    const ofAlt = Math.log(values[at + 2] / values[at + 1]);
    const count = Math.max(ofRef, ofAlt) / Math.LN2;
    const logError = -Math.abs(ofRef - ofAlt) / count;
    if (count > 0 && logError >= Math.log(LEAST_BASE_ERROR)) {
      reads[at + Number(ofAlt > ofRef)] = count;
      reads[at + 2] = Math.exp(logError);
      agreeing++;
      logErrors += logError;
    } else mixed.push(at, ofRef, ofAlt);
  }
  const error = Math.min(0.1, Math.exp(logErrors / agreeing));
  const loss = Math.log(2 * error);
  const solve = (own: number, other: number) =>
    Math.max(0, (loss * other - Math.LN2 * own) / (loss ** 2 - Math.LN2 ** 2));
  for (let i = 0; i < mixed.length; i += 3) {
    reads[mixed[i]] = solve(mixed[i + 1], mixed[i + 2]);
    reads[mixed[i] + 1] = solve(mixed[i + 2], mixed[i + 1]);
    reads[mixed[i] + 2] = error;
  }
  return reads;
}

/** The likelihoods of many cells' three genotypes. Set them all before any is corrected. */
export class Likelihoods {
  readonly #values: Float32Array;
  #reads?: Float32Array;
  readonly #withNoise: (noise: number) => Float64Array;
  readonly #corrected: Float64Array;

  constructor(count: number, kind: EvidenceKind) {
    this.#values = new Float32Array(3 * count);
    this.#withNoise = remembering(3 * count, (noise, out) =>
      kind === 'reads' ? this.#misread(noise, out) : this.#miscall(noise, out),
    );
    this.#corrected = new Float64Array(3 * count);
  }

  /** Takes a cell's from `source`, at `at`. */
  set(cell: number, source: Float32Array, at: number): void {
    for (let g = 0; g < 3; g++) this.#values[3 * cell + g] = Math.max(LEAST_LIKELIHOOD, source[at + g]);
  }

  #miscall(noise: number, out: Float64Array): void {
    for (let at = 0; at < out.length; at++) out[at] = (this.#values[at] + noise) / (1 + 3 * noise);
  }

  #misread(noise: number, out: Float64Array): void {
    const reads = (this.#reads ??= readsBehind(this.#values));
    const right = Math.log(1 - noise);
    out.set(this.#values);
    for (let at = 0; at < out.length; at += 3) {
      if (reads[at + 2] === 0) continue;
      const wrong = Math.log(1 + noise / reads[at + 2]);
      out[at] *= Math.exp(reads[at] * right + reads[at + 1] * wrong);
      out[at + 2] *= Math.exp(reads[at + 1] * right + reads[at] * wrong);
    }
  }

  /** `[cell][3]`. The next call reuses the array. */
  corrected({ noise, dropout }: Corrections): Float64Array {
    const out = this.#corrected;
    out.set(this.#withNoise(noise));
    for (let at = 0; at < out.length; at += 3)
      out[at + 1] += dropout * ((out[at] + out[at + 2]) / 2 - out[at + 1]);
    return out;
  }
}
