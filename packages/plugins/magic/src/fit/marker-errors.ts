import { range, sum } from 'weft/plugin-kit';
import type { Address } from '../hmm/kernel.ts';
import { FLOAT } from '../hmm/layout.ts';
import type { OriginHmm } from '../hmm/origin-hmm.ts';
import { LearntPrior, softmax } from './learnt-prior.ts';
import { flagOfMarker, MARKER_FLAGS } from './marker-flags.ts';

// These constants were tuned on the development crosses.
/** What a bad marker shows in place of the inherited genotype: one genotype, or any, as if unlinked. */
const STRAYS = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [0.5, 0, 0.5],
  [0.25, 0.5, 0.25],
];
const SHARES = [0.03, 0.1, 0.3, 0.8];
/** Each kind of marker, as its probability of each stray genotype. The first is faithful. */
const KINDS = [[0, 0, 0], ...STRAYS.flatMap((stray) => SHARES.map((share) => stray.map((p) => share * p)))];
/** The kinds after those have allele bias: a share of the heterozygotes look like one homozygote, and none else strays. */
const BIASES = [0, 2].flatMap((homozygote) => [0.3, 0.8].map((share) => ({ homozygote, share })));
const CONFUSIONS = Float64Array.from([
  ...KINDS.flatMap(confusionOf),
  ...BIASES.flatMap(({ homozygote, share }) => [
    ...[1, 0, 0],
    ...(homozygote === 0 ? [share, 1 - share, 0] : [0, 1 - share, share]),
    ...[0, 0, 1],
  ]),
]);
const KIND_COUNT = KINDS.length + BIASES.length;
const PSEUDO_COUNTS = range(0, KIND_COUNT).map((kind) => (kind === 0 ? 20 : 0.02));
/** Few reads often mimic bias by chance, so it enters a marker's error rate only once a faithful marker is this improbable. */
const BIAS_DOUBT = 0.01;
/** The offspring that the kinds are worth, when a bad marker's own counts refine them. */
const KINDS_WEIGHT = 10;

/** The confusion matrix of a marker with these probabilities of stray genotypes. */
export function confusionOf(strays: ArrayLike<number>): number[] {
  const kept = 1 - strays[0] - strays[1] - strays[2];
  return [0, 1, 2].flatMap((inherited) => [0, 1, 2].map((g) => strays[g] + (g === inherited ? kept : 0)));
}

/**
 * Estimates how each marker's genotypes stray from the inherited ones. A marker is one of a few kinds, whose
 * shares are learnt from all markers, so clean data stay clean however few the reads.
 */
export class MarkerErrors {
  /** For each site, the probability that an offspring's genotype is not the inherited one; NaN without data. */
  readonly rates: Float32Array;
  /** For each site, an index into {@link MARKER_FLAGS}. */
  readonly flags: Uint8Array;
  readonly #hmm: OriginHmm;
  readonly #prior = new LearntPrior(PSEUDO_COUNTS);
  readonly #weights = new Float64Array(KIND_COUNT);
  /** `[site][kind]`. */
  readonly #posteriors: Float32Array;
  readonly #kindCount: number;
  readonly #fits: Address;
  readonly #countsAt: Address;
  #counts: Float32Array = new Float32Array(0);
  #confusion: Float32Array = new Float32Array(0);

  /** Bias is looked for only if `hasHeterozygotes`. */
  constructor(hmm: OriginHmm, hasHeterozygotes: boolean) {
    this.#kindCount = hasHeterozygotes ? KIND_COUNT : KINDS.length;
    this.rates = new Float32Array(hmm.siteCount).fill(NaN);
    this.#hmm = hmm;
    this.#posteriors = new Float32Array(hmm.siteCount * KIND_COUNT);
    this.flags = new Uint8Array(hmm.siteCount);
    this.#fits = hmm.rows(1);
    this.#countsAt = hmm.kernel.allocate(9 * FLOAT);
  }

  /** Call it before each sweep. */
  begin(): void {
    this.#counts = this.#hmm.floats(this.#countsAt, 9);
    this.#confusion = this.#hmm.markers().confusion;
  }

  /** Call it after a sweep that updated every site. */
  learn(): void {
    this.#prior.converge(this.#posteriors);
  }

  /** `masses` is three rows: the probability of each inherited genotype, given the other sites. */
  update(site: number, masses: Address): void {
    this.#weighKinds(site, masses);
    const confusion = this.#confusion;
    const first = 9 * site;
    for (let entry = 0; entry < 9; entry++) {
      let mean = 0;
      for (let kind = 0; kind < KIND_COUNT; kind++)
        mean += this.#weights[kind] * CONFUSIONS[9 * kind + entry];
      confusion[first + entry] = mean;
    }
    this.#refine(site, masses);
  }

  #weighKinds(site: number, masses: Address): void {
    const { calls } = this.#hmm;
    const weights = this.#weights;
    const likelihoods = this.#hmm.likelihoodsAt(site);
    weights[0] = this.#prior.logs[0] + calls.scoreFaithful(this.#fits, masses, likelihoods);
    for (let kind = 1; kind < KINDS.length; kind++) {
      const strays = KINDS[kind];
      weights[kind] =
        this.#prior.logs[kind] + calls.scoreStrays(this.#fits, likelihoods, strays[0], strays[1], strays[2]);
    }
    for (let kind = KINDS.length; kind < this.#kindCount; kind++) {
      const { homozygote, share } = BIASES[kind - KINDS.length];
      weights[kind] =
        this.#prior.logs[kind] + calls.scoreBias(this.#fits, masses, likelihoods, homozygote, share);
    }
    softmax(weights, this.#kindCount);
    this.#posteriors.set(weights, site * KIND_COUNT);
  }

  /** As far as the marker is bad, moves its confusion towards its own counts. */
  #refine(site: number, masses: Address): void {
    const hmm = this.#hmm;
    const counts = this.#counts;
    const confusion = this.#confusion;
    const first = 9 * site;
    hmm.calls.countStrays(
      this.#countsAt,
      masses,
      hmm.likelihoodsAt(site),
      hmm.blur(site),
      hmm.confusionAt(site),
    );
    let seen = 0;
    let strayed = 0;
    for (let row = 0; row < 9; row += 3) {
      const total = counts[row] + counts[row + 1] + counts[row + 2];
      for (let entry = row; entry < row + 3; entry++) {
        const refined = (counts[entry] + KINDS_WEIGHT * confusion[first + entry]) / (total + KINDS_WEIGHT);
        confusion[first + entry] += (1 - this.#weights[0]) * (refined - confusion[first + entry]);
      }
      seen += total;
      strayed += total * (1 - confusion[first + row + row / 3]);
    }
    const [faithful, biased] = [this.#weights[0], sum(this.#weights.subarray(KINDS.length))];
    if (faithful > BIAS_DOUBT && faithful < 1) strayed *= Math.max(0, 1 - biased / (1 - faithful));
    this.rates[site] = seen > 0 ? strayed / seen : NaN;
    const flag = flagOfMarker(this.rates[site], confusion.subarray(first, first + 9), counts);
    this.flags[site] = MARKER_FLAGS.indexOf(flag);
  }
}
