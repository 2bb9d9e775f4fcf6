import { MISMATCH_LIKELIHOOD, type GenotypeLikelihoods, type Window } from 'weft/plugin-kit';
import type { Address } from '../hmm/kernel.ts';
import type { OriginHmm } from '../hmm/origin-hmm.ts';

/** In logs: what a read of the other allele gains a heterozygote over a homozygote at phred 25, and what one of its own costs. */
const [GAIN, COST] = [Math.log(0.5 / MISMATCH_LIKELIHOOD[25]), Math.LN2];
/** Likelihoods stop a little below this. */
const FLOOR = 2e-12;
/** Offspring less likely than this to be heterozygous add nothing worth their time. */
const LEAST_WEIGHT = 0.05;
const LEAST_HETEROZYGOTES = 5;

/** The share of ALT among the reads that would give these likelihoods. */
export function altShareOf(ref: number, het: number, alt: number): number {
  if (ref === alt) return 0.5;
  if (ref > alt) return 1 - altShareOf(alt, het, ref);
  // het / alt = e^(r GAIN - a COST), and het / ref = e^(a GAIN - r COST), for r REF and a ALT reads.
  const [overAlt, overRef] = [Math.log(het / alt), Math.log(het / ref)];
  if (!(het > FLOOR)) return 1;
  if (ref > FLOOR) {
    const [r, a] = [GAIN * overAlt + COST * overRef, GAIN * overRef + COST * overAlt];
    return a > 0 ? a / (a + Math.max(0, r)) : 1;
  }
  // Beyond the floor only the first holds, so it takes the fewest REF reads that agree with both.
  const least = (GAIN * overAlt + COST * Math.log(het / FLOOR)) / (GAIN ** 2 - COST ** 2);
  const r = Math.max(0, Math.ceil(least));
  const a = (r * GAIN - overAlt) / COST;
  return a / (a + r);
}

/** Measures each marker's allele bias, in the offspring that its neighbours show to be heterozygous. */
export class AltShares {
  /** For each site, the mean share of ALT among a heterozygote's reads; NaN where too few have any. */
  readonly shares: Float32Array;
  readonly #hmm: OriginHmm;
  readonly #values: Float32Array;
  readonly #samples: Int32Array;
  readonly #lanes: Int32Array;

  constructor(hmm: OriginHmm, { evidence }: Window<GenotypeLikelihoods>) {
    this.shares = new Float32Array(hmm.siteCount).fill(NaN);
    this.#hmm = hmm;
    this.#values = evidence.values;
    this.#samples = Int32Array.from(hmm.layout.lanes.keys());
    this.#lanes = Int32Array.from(hmm.layout.lanes.values());
  }

  /** `inherited` is three rows: the probability of each inherited genotype, given the other sites. */
  measure(site: number, inherited: Address): void {
    const [hmm, values] = [this.#hmm, this.#values];
    const { width } = hmm.layout;
    const masses = hmm.floats(inherited, 3 * width);
    const data = hmm.floats(hmm.blur(site), 3 * width);
    let [heterozygotes, total] = [0, 0];
    for (let i = 0; i < this.#lanes.length; i++) {
      const lane = this.#lanes[i];
      const het = masses[lane + width] * data[lane + width];
      const fit = masses[lane] * data[lane] + het + masses[lane + 2 * width] * data[lane + 2 * width];
      if (!(het > LEAST_WEIGHT * fit)) continue;
      const at = 3 * (this.#samples[i] * hmm.siteCount + site);
      if (values[at] === values[at + 1] && values[at] === values[at + 2]) continue;
      heterozygotes += het / fit;
      total += (het / fit) * altShareOf(values[at], values[at + 1], values[at + 2]);
    }
    if (heterozygotes >= LEAST_HETEROZYGOTES) this.shares[site] = total / heterozygotes;
  }
}
