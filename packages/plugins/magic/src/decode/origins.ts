import type { TableRow } from 'weft/plugin-kit';
import type { Subfamily } from '../population/subfamilies.ts';
import { mosaicOf, pairsOf, type Pairs, type Stretch } from './mosaic.ts';
import { rounded } from './tables.ts';

/** The origins table leaves out pairs less probable than this. */
const LEAST_LISTED = 1e-6;

/** Gathers one subfamily's posterior origins, site by site. */
export class OriginCollector {
  readonly #subfamily: Subfamily;
  readonly #names: readonly string[];
  readonly #siteCount: number;
  readonly #pairs: Pairs;
  readonly #shares: Float64Array;
  /** `[offspring][site]`. */
  readonly #likeliest: Uint16Array;
  readonly #probabilities: Float32Array;
  readonly #dosages?: readonly Float32Array[];
  /** Each offspring's rows of the origins table. */
  readonly listed?: TableRow[][];

  /** `dosages` has each offspring's `[site][haplotype]`, to be filled. */
  constructor(
    subfamily: Subfamily,
    names: readonly string[],
    siteCount: number,
    list: boolean,
    dosages?: Float32Array[],
  ) {
    this.#subfamily = subfamily;
    this.#names = names;
    this.#siteCount = siteCount;
    this.#pairs = pairsOf(subfamily.chain);
    this.#shares = new Float64Array(this.#pairs.origins.length);
    this.#likeliest = new Uint16Array(subfamily.samples.length * siteCount);
    this.#probabilities = new Float32Array(subfamily.samples.length * siteCount);
    this.#dosages = dosages;
    if (list) this.listed = subfamily.samples.map(() => []);
  }

  add(site: number, posterior: Float32Array, stride: number): void {
    const [shares, { ofState }] = [this.#shares, this.#pairs];
    for (let i = 0; i < this.#subfamily.samples.length; i++) {
      let best = 0;
      for (let pair = 0; pair < shares.length; pair++) shares[pair] = 0;
      for (let state = 0; state < ofState.length; state++) {
        const pair = ofState[state];
        if ((shares[pair] += posterior[state * stride + i]) > shares[best]) best = pair;
      }
      this.#likeliest[i * this.#siteCount + site] = best;
      this.#probabilities[i * this.#siteCount + site] = shares[best];
      if (this.#dosages || this.listed) this.#report(site, i);
    }
  }

  mosaic(offspring: number): Stretch[] {
    const [from, to] = [offspring * this.#siteCount, (offspring + 1) * this.#siteCount];
    return mosaicOf(this.#pairs, this.#likeliest.subarray(from, to), this.#probabilities.subarray(from, to));
  }

  #report(site: number, offspring: number): void {
    const { haploid, samples } = this.#subfamily;
    const [names, dosages] = [this.#names, this.#dosages?.[offspring]];
    this.#pairs.origins.forEach(([a, b], pair) => {
      const share = this.#shares[pair];
      if (dosages) {
        dosages[site * names.length + a] += share;
        if (!haploid) dosages[site * names.length + b] += share;
      }
      if (share < LEAST_LISTED) return;
      this.listed?.[offspring].push({
        site,
        sample: samples[offspring],
        cells: [names[a], haploid ? '.' : names[b], rounded(share)],
      });
    });
  }
}
