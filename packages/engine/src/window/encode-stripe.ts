import { sliceSites, type Sites, type Span } from '@weft/core';
import { encodeSites, type Encoding, type Piece } from '@weft/formats/output';
import {
  flipPhase,
  type PackedPosteriors,
  type ReadWeights,
  type SampleTally,
} from '@weft/formats/posteriors';
import { defineTask } from '../pool/task.ts';
import { readStripe, type PosteriorStore } from './posterior-store.ts';
import type { Orientation } from './seams.ts';

/** Some consecutive sites of a core, with what their records need besides posteriors. */
export interface Stripe {
  readonly sites: Sites;
  readonly weights?: ReadWeights;
}

/** A stripe that waits for the join, which alone knows how to orient it. */
export interface HeldStripe extends Stripe {
  readonly packed: PackedPosteriors;
}

/** A finished stripe as it is stored. The tallies of a window's stripes are stored once, added up. */
export type FinishedStripe = Omit<Piece, 'sampleTally'>;

interface Settings {
  readonly ploidy: Uint8Array;
  readonly encoding: Encoding;
}

export function sliceStripe({ sites, weights }: Stripe, span: Span): Stripe {
  const { from, to } = span;
  return {
    sites: sliceSites(sites, span),
    ...(weights && { weights: { ref: weights.ref.slice(from, to), alt: weights.alt.slice(from, to) } }),
  };
}

/** The compressed records of the sites of `span`. */
function encodeStripe({
  store,
  span,
  ...rest
}: Stripe & Settings & { store: PosteriorStore; span: Span }): Piece {
  const packed = readStripe(store, span);
  return encodeSites({ ...rest, packed, span: { from: 0, to: packed.siteCount } });
}

export const encodeStripeTask = defineTask('encodeStripe', encodeStripe);

/** The same of a held stripe, with its haplotypes and founders put in the order of the windows before it. */
function encodeHeldStripe({ flips, founderOrder, ...stripe }: HeldStripe & Settings & Orientation): Piece {
  const { packed } = stripe;
  flips?.forEach((flip, sample) => flip && flipPhase(packed, sample));
  const { founderDosages, founderCount } = packed;
  if (founderOrder?.length === founderCount) {
    const before = founderDosages.slice();
    for (let at = 0; at < before.length; at += founderCount) {
      for (let k = 0; k < founderCount; k++) founderDosages[at + k] = before[at + founderOrder[k]];
    }
  }
  return encodeSites({ ...stripe, span: { from: 0, to: packed.siteCount } });
}

export const encodeHeldStripeTask = defineTask('encodeHeldStripe', encodeHeldStripe);

/** Adds `tally` to `total`, which may be none yet. */
export function addSampleTally(total: SampleTally | undefined, tally: SampleTally): SampleTally {
  if (!total) return tally;
  for (const key of ['confidence', 'heterozygosity', 'called'] as const) {
    for (let sample = 0; sample < tally[key].length; sample++) total[key][sample] += tally[key][sample];
  }
  return total;
}
