import { isUnseenAllele } from '../sites/alleles.ts';
import { OTHER_ALLELE, type AllelePair, type Cells } from './cells.ts';
import type { GenotypeRecord } from './source.ts';

/** A record's alleles that are a site's REF and ALT, with any further ones that count as the one or the other. */
export interface SiteAlleles extends AllelePair {
  readonly asRef?: readonly number[];
  readonly asAlt?: readonly number[];
}

const isSet = (flag: number) => flag > 0;

/** Fills cells with what a record says of one site, which may take more than two of its alleles. */
export class SiteDecoder {
  readonly #cells: Cells;
  readonly #othersAreRef: boolean;
  #spare?: Cells;

  /** With `othersAreRef`, a call of any allele that is not the site's ALT is one of REF. */
  constructor(cells: Cells, othersAreRef = false) {
    this.#cells = cells;
    this.#othersAreRef = othersAreRef;
  }

  decode(record: GenotypeRecord, site: SiteAlleles): void {
    const cells = this.#cells;
    record.decode(cells, site);
    if (record.alleles.length <= 2) return;
    const { asRef = [], asAlt = [] } = site;
    this.#fillFromUnseen(record, site);
    this.#addAlleles(record, site, this.#othersAreRef ? [] : asRef, asAlt);
    if (!this.#othersAreRef) return;
    const { alleles } = cells;
    for (let i = 0; i < alleles.length; i++) if (alleles[i] === OTHER_ALLELE) alleles[i] = 0;
  }

  #read(record: GenotypeRecord, ref: number, alt: number): Cells {
    record.decode((this.#spare ??= this.#cells.clone()), { ref, alt });
    return this.#spare;
  }

  /** `bcftools merge` gives no PL for an ALT that a sample's own file lacked. That of the unseen allele stands for it. */
  #fillFromUnseen(record: GenotypeRecord, { ref, alt }: AllelePair): void {
    const { fields, hasLikelihoods, likelihoods, hasDepths } = this.#cells;
    const unseen = record.alleles.findIndex(isUnseenAllele);
    if (unseen < 0 || !(fields.includes('PL') || fields.includes('GL')) || Math.min(ref, alt) !== 0) return;
    if (hasLikelihoods.every(isSet) || hasDepths.some(isSet)) return;
    const other = ref === 0 ? this.#read(record, 0, unseen) : this.#read(record, unseen, 0);
    for (let sample = 0; sample < hasLikelihoods.length; sample++) {
      if (hasLikelihoods[sample] || !other.hasLikelihoods[sample]) continue;
      hasLikelihoods[sample] = 1;
      likelihoods.set(other.likelihoods.subarray(3 * sample, 3 * sample + 3), 3 * sample);
    }
  }

  /** Counts each further allele as REF (side 0) or ALT (side 1). */
  #addAlleles(record: GenotypeRecord, pair: AllelePair, asRef: readonly number[], asAlt: readonly number[]) {
    if (asRef.length + asAlt.length === 0) return;
    const { alleles, depths, dosages, hasLikelihoods, probabilities } = this.#cells;
    const byGenotype = hasLikelihoods.some(isSet) || probabilities.some(isSet);
    const done = [
      [pair.ref, 0],
      [pair.alt, 1],
    ];
    for (const [side, further] of [asRef, asAlt].entries()) {
      for (const allele of further) {
        for (const [turn, [partner, partnerSide]] of done.entries()) {
          if (turn > 0 && !byGenotype) break;
          const other = this.#read(record, partner, allele);
          if (byGenotype) this.#addGenotype(other, 1, side + partnerSide);
          if (turn > 0) continue;
          if (byGenotype) this.#addGenotype(other, 2, 2 * side);
          for (let i = 0; i < alleles.length; i++) if (other.alleles[i] === 1) alleles[i] = side;
          for (let sample = 0; sample < dosages.length; sample++) {
            depths[2 * sample + side] += other.depths[2 * sample + 1];
            if (side === 1) dosages[sample] += other.dosages[sample];
          }
        }
        done.push([allele, side]);
      }
    }
  }

  /** Counts genotype `from` of `other` as one more way to have `to` ALT alleles. */
  #addGenotype(other: Cells, from: number, to: number): void {
    const { likelihoods, probabilities } = this.#cells;
    for (let sample = 0, at = 0; sample < other.hasLikelihoods.length; sample++, at += 3) {
      if (other.hasLikelihoods[sample]) {
        likelihoods[at + to] = Math.min(likelihoods[at + to], other.likelihoods[at + from]);
      }
      probabilities[at + to] += other.probabilities[at + from] || 0;
    }
  }
}
