import { argmax, range, type Random } from 'weft/plugin-kit';
import { AlleleLikelihood } from '../hmm/allele-likelihood.ts';
import type { Address } from '../hmm/kernel.ts';
import { pairCount, pairIndex } from '../hmm/markers.ts';
import type { OriginHmm } from '../hmm/origin-hmm.ts';
import { AllelePrior } from './allele-prior.ts';
import { flip, searchAlleles, type AllelePosterior, type Neighbourhood } from './allele-search.ts';
import type { FounderEvidence } from './founder-evidence.ts';

/** The spread, in log-likelihood, of the noise that breaks ties. Tuned on the development crosses. */
const NUDGE = 0.5;
/** A founder allele this close to certain is made so. */
const NEGLIGIBLE = 1e-7;

const kept = (probability: number) => (probability < NEGLIGIBLE ? 0 : probability);

/** Fits the founder haplotypes' alleles a site at a time, given the offspring's origins as the other sites have them. */
export class FounderAlleles {
  /** `[site][haplotype]`. */
  readonly likeliest: Uint8Array[];
  readonly #hmm: OriginHmm;
  readonly #evidence: FounderEvidence;
  readonly #likelihood: AlleleLikelihood;
  readonly #prior: AllelePrior;
  /** Room for one assignment, as a sweep tries millions. */
  readonly #flipped: Uint8Array;

  constructor(hmm: OriginHmm, evidence: FounderEvidence) {
    this.#hmm = hmm;
    this.#evidence = evidence;
    this.#likelihood = new AlleleLikelihood(hmm);
    this.#prior = new AllelePrior(hmm.haplotypeCount);
    this.#flipped = new Uint8Array(hmm.haplotypeCount);
    this.likeliest = range(0, hmm.siteCount).map(() => new Uint8Array(hmm.haplotypeCount));
    this.likeliest.forEach((alleles, site) => evidence.guess(site, alleles));
  }

  /** Refits one site. `random` nudges the choice, to break the tie between founders that have no data. */
  update(site: number, origins: Address, random?: Random): void {
    const posterior = searchAlleles(this.likeliest[site], this.#posteriorAt(site, origins), {
      outbred: this.#evidence.founders.outbred,
      noise: () => (random ? NUDGE * random.normal() : 0),
    });
    const { centre, enumerated, weights } = posterior;
    for (let flips = 0; flips < weights.length; flips++) {
      if (kept(weights[flips]))
        this.#prior.count(flip(this.#flipped, centre, enumerated, flips), weights[flips]);
    }
    writeAltPairs(posterior, this.#hmm.floats(this.#hmm.altPairsAt(site), pairCount(centre.length)));
    flip(this.likeliest[site], centre, enumerated, argmax(weights));
  }

  /** Learns the prior from the sites that were refitted since the last call. */
  learn(): void {
    this.#prior.learn();
  }

  /** The offspring's likelihood, times the prior and the likelihood of the founders' own samples. */
  #posteriorAt(site: number, origins: Address): (centre: Uint8Array) => Neighbourhood {
    const offspringAround = this.#likelihood.at(site, origins);
    const ofFounders = (alleles: Uint8Array) =>
      this.#prior.logOf(alleles) + this.#evidence.ofAlleles(site, alleles);
    return (centre) => {
      const offspring = offspringAround(centre);
      return {
        centre,
        score: offspring.ofCentre + ofFounders(centre),
        scoreOf: (haplotypes, flips) => {
          const alleles = flip(this.#flipped, centre, haplotypes, flips);
          return offspring.of(alleles) + ofFounders(alleles);
        },
      };
    };
  }
}

/** The probability that two enumerated haplotypes, the `i`th and the `j`th, both carry ALT. */
function jointAlt({ centre, enumerated, weights }: AllelePosterior, i: number, j: number): number {
  let probability = 0;
  for (let flips = 0; flips < weights.length; flips++) {
    const both = (centre[enumerated[i]] ^ ((flips >> i) & 1)) & (centre[enumerated[j]] ^ ((flips >> j) & 1));
    probability += both * kept(weights[flips]);
  }
  return probability;
}

/** Writes, for each two haplotypes, the probability that both carry ALT. */
export function writeAltPairs(posterior: AllelePosterior, altPairs: Float32Array): void {
  const { centre, enumerated, gains } = posterior;
  const alts: number[] = [];
  for (let a = 0; a < centre.length; a++) {
    const i = enumerated.indexOf(a);
    const differs = i < 0 ? kept(1 / (1 + Math.exp(-gains[a]))) : NaN;
    alts.push(i >= 0 ? jointAlt(posterior, i, i) : centre[a] ? 1 - differs : differs);
    altPairs[pairIndex(a, a)] = alts[a];
    for (let b = 0; b < a; b++) {
      const j = i < 0 ? -1 : enumerated.indexOf(b);
      altPairs[pairIndex(a, b)] = j < 0 ? alts[a] * alts[b] : jointAlt(posterior, i, j);
    }
  }
}
