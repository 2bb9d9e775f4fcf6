import type { Address } from './kernel.ts';
import type { OriginHmm } from './origin-hmm.ts';

/** The offspring's log-likelihood at one site, if the founder haplotypes carry certain alleles. */
export interface NearbyLikelihood {
  readonly ofCentre: number;
  /** Of other alleles. It is the cheaper, the fewer differ from the centre. */
  readonly of: (alleles: Uint8Array) => number;
}

/** Keeps the kernel's memory out of the search for the founders' alleles. */
export class AlleleLikelihood {
  readonly #hmm: OriginHmm;
  /** Each offspring's likelihood under the centre. */
  readonly #fits: Address;
  /** The centre's alleles, and then the others. */
  readonly #alleles: Address;

  constructor(hmm: OriginHmm) {
    this.#hmm = hmm;
    this.#fits = hmm.rows(1);
    this.#alleles = hmm.kernel.allocate(2 * hmm.haplotypeCount);
  }

  /** Gives the likelihood around any centre, for a site and the offspring's origins there. The last centre alone holds. */
  at(site: number, origins: Address): (centre: Uint8Array) => NearbyLikelihood {
    const { calls, kernel, haplotypeCount } = this.#hmm;
    const [fits, address, likelihoods] = [this.#fits, this.#alleles, this.#hmm.blur(site)];
    const both = kernel.view(Uint8Array, address, 2 * haplotypeCount);
    const of = (alleles: Uint8Array) => {
      for (let h = 0; h < haplotypeCount; h++) both[haplotypeCount + h] = alleles[h];
      return calls.scoreFlipped(fits, origins, likelihoods, address, address + haplotypeCount);
    };
    return (centre) => {
      both.set(centre);
      return { ofCentre: calls.scoreAlleles(fits, origins, likelihoods, address), of };
    };
  }
}
