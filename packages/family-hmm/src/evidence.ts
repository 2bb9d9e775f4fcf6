import type { LikelihoodsOf } from 'weft/plugin-kit';

/** Reweighs a sample's `own` likelihoods of ordered genotypes, given what is said from `above` and `below`. */
export type Phaser = (own: Float32Array, above: Float32Array, below: Float32Array) => void;

/** The samples' data, as messages take them. */
export interface Observed {
  readonly likelihoodsOf: LikelihoodsOf;
  /** Only where the data say something of phase. */
  readonly phaserOf?: (sample: number) => Phaser | undefined;
}
