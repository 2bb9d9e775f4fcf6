import { NO_CALL, type GenotypeLikelihoods, type LikelihoodsOf, type Window } from 'weft/plugin-kit';

export type LikelihoodWindow = Window<GenotypeLikelihoods>;

// These constants were tuned on the development trios.
/**
 * The chance of a miscall that fits assume. It is on the high side: an error that is learnt drives other
 * haplotypes away from its founder, which is then left with too few to expose it.
 */
const FITTING_ERROR_RATE = 0.015;
/** How much rarer it is to miscall both alleles than one. */
const BOTH_ALLELES = 0.02;
const LEAST_LIKELIHOOD = 1e-6;

/** The likelihood of `call` if it is a miscall of `genotype`, which it differs from. */
export function miscall(genotype: number, call: number, haploid: boolean): number {
  if (haploid) return genotype === 1 ? 0 : 1;
  if (call === 1) return 1;
  return genotype === 1 ? 0.5 : BOTH_ALLELES;
}

/** One sample's calls in a window, and what else is known of them. */
export class SampleCalls {
  /** By site. A haploid's heterozygote counts as no call. */
  readonly calls: Int8Array;
  readonly haploid: boolean;
  readonly #absent: boolean;
  /** The input's own calls. Reads have none, and are called here. */
  readonly #given?: Int8Array;
  readonly #values: Float32Array;

  constructor({ evidence, sites, ploidy }: LikelihoodWindow, sample: number) {
    const [from, to] = [sample, sample + 1].map((i) => i * sites.positions.length);
    this.haploid = ploidy[sample] < 2;
    this.#absent = ploidy[sample] === 0;
    this.#given = evidence.calls?.subarray(from, to);
    this.#values = evidence.values.subarray(3 * from, 3 * to);
    this.calls = new Int8Array(to - from).fill(NO_CALL);
    for (let site = 0; site < to - from && !this.#absent; site++) {
      const call = this.#given ? this.#given[site] : this.#likeliest(site);
      if (call !== 1 || !this.haploid) this.calls[site] = call;
    }
  }

  /** Whether the sample has a genotype at this site, called or not, that a correction may replace. */
  isChangeable(site: number): boolean {
    return !this.#absent && !this.isHaploidHeterozygote(site);
  }

  isHaploidHeterozygote(site: number): boolean {
    return this.haploid && this.#given?.[site] === 1;
  }

  /** The likelihood of a genotype from the reads behind a call. A call without reads rules the others out. */
  fromReads(site: number, genotype: number): number {
    const values = this.#values;
    const call = this.calls[site];
    const isBare =
      call !== NO_CALL && values[3 * site + ((call + 1) % 3)] === values[3 * site + ((call + 2) % 3)];
    if (isBare && this.#given) return Number(genotype === call);
    return Math.max(LEAST_LIKELIHOOD, values[3 * site + genotype]);
  }

  /** The likelihood of a genotype, from the reads and from the chance of a miscall. */
  likelihood(site: number, genotype: number, errorRate: number): number {
    const call = this.calls[site];
    const miscalled = call === NO_CALL || call === genotype ? 0 : miscall(genotype, call, this.haploid);
    return this.fromReads(site, genotype) + errorRate * miscalled;
  }

  #likeliest(site: number): number {
    const values = this.#values;
    const [ref, het, alt] = [values[3 * site], this.haploid ? 0 : values[3 * site + 1], values[3 * site + 2]];
    if (het > ref && het > alt) return 1;
    return ref === alt ? NO_CALL : ref > alt ? 0 : 2;
  }
}

/** Each sample's likelihoods for fitting, worked out once. */
export function callLikelihoods(window: LikelihoodWindow): LikelihoodsOf {
  const known = new Map<number, Float32Array>();
  return (sample) => {
    let likelihoods = known.get(sample);
    if (likelihoods) return likelihoods;
    const own = new SampleCalls(window, sample);
    known.set(sample, (likelihoods = new Float32Array(3 * own.calls.length)));
    for (let site = 0; site < own.calls.length; site++) {
      for (let g = 0; g < 3; g++) likelihoods[3 * site + g] = own.likelihood(site, g, FITTING_ERROR_RATE);
    }
    return likelihoods;
  };
}

/** A genotype as VCF writes it. */
export function formatGenotype(genotype: number, haploid: boolean): string {
  if (genotype === NO_CALL) return haploid ? '.' : './.';
  return haploid ? String(genotype / 2) : ['0/0', '0/1', '1/1'][genotype];
}
