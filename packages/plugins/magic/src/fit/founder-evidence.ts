import type { GenotypeLikelihoods, Window } from 'weft/plugin-kit';
import { allelicErrors } from '../hmm/markers.ts';
import type { Founders } from '../population/founders.ts';

const LEAST_LIKELIHOOD = 1e-12;
/** The log-likelihood of another allele in a founder whose allele is given. Offspring can still overrule it, at a marker whose codes are swapped. */
const CODED = Math.log(LEAST_LIKELIHOOD);

/** What the founders' own samples say of their alleles. */
export class FounderEvidence {
  readonly founders: Founders;
  /** `[site][founder][3]`: the log-likelihood of each ALT count. */
  readonly #logs: Float32Array;

  constructor(window: Window<GenotypeLikelihoods>, founders: Founders, error: number) {
    const siteCount = window.sites.positions.length;
    const count = founders.members.length;
    const { values } = window.evidence;
    this.founders = founders;
    this.#logs = new Float32Array(3 * count * siteCount);
    // One error can change both of an inbred founder's alleles, as they are copies of one.
    const inbred = [1 - 2 * error, error, error, 0, 0, 0, error, error, 1 - 2 * error];
    founders.members.forEach(({ samples, allele }, founder) => {
      if (allele !== undefined) {
        const logs = [0, 1, 2].map((genotype) => (genotype === 2 * allele ? 0 : CODED));
        for (let site = 0; site < siteCount; site++) this.#logs.set(logs, 3 * (site * count + founder));
      }
      for (const sample of samples.map((name) => window.samples.indexOf(name))) {
        const haploid = window.ploidy[sample] === 1;
        const errors = haploid
          ? allelicErrors(error, true).fill(0, 3, 6)
          : founders.outbred
            ? allelicErrors(error, false)
            : inbred;
        for (let site = 0; site < siteCount; site++) {
          const at = 3 * (sample * siteCount + site);
          for (let g = 0; g < 3; g++) {
            let likelihood = LEAST_LIKELIHOOD;
            for (let read = 0; read < 3; read++) likelihood += errors[3 * g + read] * values[at + read];
            this.#logs[3 * (site * count + founder) + g] += Math.log(likelihood);
          }
        }
      }
    });
  }

  /** The log-likelihood that one founder has so many ALT alleles. */
  ofGenotype(site: number, founder: number, genotype: number): number {
    return this.#logs[3 * (site * this.founders.members.length + founder) + genotype];
  }

  /** One founder's ALT count among `alleles`, which has one for each haplotype. */
  genotypeIn(alleles: Uint8Array, founder: number): number {
    return this.founders.outbred ? alleles[2 * founder] + alleles[2 * founder + 1] : 2 * alleles[founder];
  }

  ofAlleles(site: number, alleles: Uint8Array): number {
    let total = 0;
    for (let founder = 0; founder < this.founders.members.length; founder++) {
      total += this.ofGenotype(site, founder, this.genotypeIn(alleles, founder));
    }
    return total;
  }

  /** Writes the alleles that the founders' samples favour. */
  guess(site: number, alleles: Uint8Array): void {
    const { members, outbred } = this.founders;
    members.forEach((_, founder) => {
      const [ref, het, alt] = [0, 1, 2].map((genotype) => this.ofGenotype(site, founder, genotype));
      const pair = het > Math.max(ref, alt) ? [0, 1] : [Number(alt > ref), Number(alt > ref)];
      alleles.set(outbred ? pair : [Number(alt > ref)], outbred ? 2 * founder : founder);
    });
  }
}
