import { argmax, range, type Random } from 'weft/plugin-kit';
import type { Address } from '../hmm/kernel.ts';
import { pairCount, pairIndex } from '../hmm/markers.ts';
import type { OriginHmm } from '../hmm/origin-hmm.ts';
import type { FounderEvidence } from './founder-evidence.ts';
import { LearntPrior, softmax } from './learnt-prior.ts';

/** So many labels are enumerated together. With no more than this, a site's posterior is exact. */
const JOINT_LABELS = 4;
/** A flip that costs more log-likelihood than this is not worth trying with others. */
const SETTLED = 12;
/** A smaller gain is rounding. */
const LEAST_GAIN = 1e-3;
/** The spread, in log-likelihood, of the noise that breaks ties. */
const NUDGE = 0.5;
/** A founder allele this close to certain is made so. */
const NEGLIGIBLE = 1e-7;

const kept = (probability: number) => (probability < NEGLIGIBLE ? 0 : probability);

/**
 * Finds the founders' alleles at one site, given the offspring's origins as the other sites have them.
 * It climbs by flipping one label at a time, then enumerates the few that are most in doubt, so its cost
 * grows as L² and not as 2^L.
 */
export class FounderAlleles {
  /** `[site][label]`: the likeliest alleles. */
  readonly patterns: Uint8Array[] = [];
  readonly #hmm: OriginHmm;
  readonly #evidence: FounderEvidence;
  readonly #labels: number;
  readonly #all: readonly number[];
  /** Over whole patterns where the labels are few, else over the number that carry ALT. */
  readonly #prior: LearntPrior;
  /** By that number, the log of how many patterns share it. */
  readonly #logWays: number[] = [0];
  readonly #fits: Address;
  readonly #address: Address;
  readonly #weights = new Float64Array(2 ** JOINT_LABELS);
  /** For each two of the enumerated labels, the probability that both carry ALT. */
  readonly #together = new Float64Array(JOINT_LABELS ** 2);
  /** For each label, what flipping it alone would gain. */
  readonly #gains: Float64Array;
  readonly #means: Float64Array;
  #pattern: Uint8Array = new Uint8Array(0);
  #variant: Uint8Array = new Uint8Array(0);
  #moments: Float32Array = new Float32Array(0);
  #site = 0;
  #origins: Address = 0;
  #likelihoods: Address = 0;

  constructor(hmm: OriginHmm, evidence: FounderEvidence) {
    const { labels, siteCount } = hmm;
    this.#hmm = hmm;
    this.#evidence = evidence;
    this.#labels = labels;
    this.#prior = new LearntPrior(range(0, labels > JOINT_LABELS ? labels + 1 : 2 ** labels).map(() => 1));
    for (let k = 1; k <= labels; k++)
      this.#logWays.push(this.#logWays[k - 1] + Math.log((labels - k + 1) / k));
    this.#fits = hmm.rows(1);
    this.#address = hmm.kernel.allocate(2 * labels);
    this.#gains = new Float64Array(labels);
    this.#means = new Float64Array(labels);
    this.#all = range(0, labels);
    for (let site = 0; site < siteCount; site++) {
      this.patterns.push(new Uint8Array(labels));
      evidence.guess(site, this.patterns[site]);
    }
  }

  /** Call it before each sweep. */
  begin(): void {
    const { kernel } = this.#hmm;
    this.#pattern = kernel.view(Uint8Array, this.#address, this.#labels);
    this.#variant = kernel.view(Uint8Array, this.#address + this.#labels, this.#labels);
    this.#moments = this.#hmm.markers().moments;
    this.#prior.learn();
  }

  /** Refits one site. `random` nudges the choice, to break the tie between founders that have no data. */
  update(site: number, origins: Address, random?: Random): void {
    this.#pattern.set(this.patterns[site]);
    this.#site = site;
    this.#origins = origins;
    this.#likelihoods = this.#hmm.blur(site);
    const joint = this.#labels > JOINT_LABELS ? this.#climb() : this.#all;
    if (this.#labels <= JOINT_LABELS) this.#scorePattern();

    const weights = this.#weights.fill(0);
    const count = 1 << joint.length;
    for (let flips = 0; flips < count; flips++) {
      this.#vary(joint, flips);
      weights[flips] = this.#scoreVariant() + (random ? NUDGE * random.normal() : 0);
    }
    softmax(weights, count);
    this.#writeMoments(joint);
    this.#vary(joint, argmax(weights));
    this.patterns[site].set(this.#variant);
  }

  /** Flips labels while that gains, and gives those most in doubt. */
  #climb(): number[] {
    const [pattern, gains] = [this.#pattern, this.#gains];
    const { outbred } = this.#evidence.founders;
    for (let flipped = 0; ; flipped++) {
      const score = this.#scorePattern();
      const doubts = this.#all.map((label) => {
        this.#vary([label], 1);
        return { labels: [label], gain: (gains[label] = this.#scoreVariant() - score) };
      });
      for (let label = 0; outbred && label < this.#labels; label += 2) {
        if (pattern[label] === pattern[label + 1]) continue;
        this.#vary([label, label + 1], 3);
        doubts.push({ labels: [label, label + 1], gain: this.#scoreVariant() - score });
      }
      doubts.sort((a, b) => b.gain - a.gain);
      if (doubts[0].gain < LEAST_GAIN || flipped > 2 * this.#labels) {
        const open = doubts.filter(({ gain }) => gain > -SETTLED).flatMap(({ labels }) => labels);
        return [...new Set(open)].slice(0, JOINT_LABELS);
      }
      for (const label of doubts[0].labels) pattern[label] ^= 1;
    }
  }

  /** Makes the variant: the pattern with those of `labels` flipped whose bit in `flips` is set. */
  #vary(labels: readonly number[], flips: number): void {
    const variant = this.#variant;
    for (let label = 0; label < this.#labels; label++) variant[label] = this.#pattern[label];
    for (let i = 0; i < labels.length; i++) variant[labels[i]] ^= (flips >> i) & 1;
  }

  #classOf(pattern: Uint8Array): number {
    const base = this.#labels > JOINT_LABELS ? 1 : 2;
    let index = 0;
    for (let label = 0; label < this.#labels; label++) index = base * index + pattern[label];
    return index;
  }

  #logPrior(pattern: Uint8Array): number {
    const index = this.#classOf(pattern);
    const ways = this.#labels > JOINT_LABELS ? this.#logWays[index] : 0;
    return this.#prior.logs[index] - ways + this.#evidence.ofPattern(this.#site, pattern);
  }

  #scorePattern(): number {
    const score = this.#hmm.calls.scorePattern(this.#fits, this.#origins, this.#likelihoods, this.#address);
    return score + this.#logPrior(this.#pattern);
  }

  #scoreVariant(): number {
    const pattern = this.#address;
    const variant = pattern + this.#labels;
    const score = this.#hmm.calls.scoreVariant(
      this.#fits,
      this.#origins,
      this.#likelihoods,
      pattern,
      variant,
    );
    return score + this.#logPrior(this.#variant);
  }

  /** The labels in `joint` go by the enumeration; each other label goes alone, by its own flip. */
  #writeMoments(joint: readonly number[]): void {
    const moments = this.#moments;
    const means = this.#means;
    const variant = this.#variant;
    const first = this.#site * pairCount(this.#labels);
    for (let label = 0; label < this.#labels; label++) {
      const flipped = kept(1 / (1 + Math.exp(-this.#gains[label])));
      means[label] = this.#pattern[label] ? 1 - flipped : flipped;
    }
    for (const a of joint) means[a] = 0;
    const together = this.#together.fill(0);
    for (let flips = 0; flips < 1 << joint.length; flips++) {
      const weight = kept(this.#weights[flips]);
      if (weight === 0) continue;
      this.#vary(joint, flips);
      this.#prior.count(this.#classOf(variant), weight);
      for (let i = 0; i < joint.length; i++) {
        if (!variant[joint[i]]) continue;
        means[joint[i]] += weight;
        for (let j = 0; j < i; j++) together[i * JOINT_LABELS + j] += weight * variant[joint[j]];
      }
    }
    for (let a = 0, at = first; a < this.#labels; a++) {
      for (let b = 0; b < a; b++) moments[at++] = means[a] * means[b];
      moments[at++] = means[a];
    }
    for (let i = 0; i < joint.length; i++) {
      for (let j = 0; j < i; j++)
        moments[first + pairIndex(joint[i], joint[j])] = together[i * JOINT_LABELS + j];
    }
  }
}
