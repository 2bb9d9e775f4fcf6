/** Saved fits hold indices into this, so a new flag goes last. */
export const MARKER_FLAGS = ['ok', 'noisy', 'biased', 'misplaced'] as const;

// These constants were tuned on the development crosses and the manuka family.
export type MarkerFlag = (typeof MARKER_FLAGS)[number];

/** From these error rates, a marker is flagged as noisy, and as misplaced. */
const [BAD_MARKER, MISPLACED_MARKER] = [0.05, 0.25];
/** Where a quarter of an F2 strays for want of linkage, as many of its homozygotes do. */
const MISPLACED_HOMOZYGOTES = 0.2;
/** Without this share of homozygotes nothing shows the marker's place, and one that is unlinked looks biased. */
const LEAST_HOMOZYGOTES = 0.1;
/** The share of the heterozygotes that a biased marker loses to one homozygote, beyond those to the other. */
const LEAST_LEAN = 0.1;

/** Bias that costs as many genotypes as a wrong place does leaves the rarer allele at most this share of the reads. */
const STRONG_BIAS = 0.2;

const flagOfRate = (rate: number): MarkerFlag =>
  rate >= MISPLACED_MARKER ? 'misplaced' : rate >= BAD_MARKER ? 'noisy' : 'ok';

/**
 * Tells allele bias from a wrong place: bias spares the homozygotes. `confusion` and `counts` are
 * `[inherited][shown]`.
 */
export function flagOfMarker(rate: number, confusion: Float32Array, counts: Float32Array): MarkerFlag {
  if (!(rate >= BAD_MARKER)) return 'ok';
  const [refs, hets, alts] = [0, 3, 6].map((row) => counts[row] + counts[row + 1] + counts[row + 2]);
  const homozygotes = (refs * (1 - confusion[0]) + alts * (1 - confusion[8])) / (refs + alts || 1);
  const isVouchedFor = refs + alts >= LEAST_HOMOZYGOTES * (refs + hets + alts);
  if (!isVouchedFor || homozygotes >= MISPLACED_HOMOZYGOTES) return flagOfRate(rate);
  // A stray genotype draws the other homozygote as much as it does heterozygotes.
  const lean = Math.abs(confusion[5] - confusion[2] - (confusion[3] - confusion[6]));
  return lean >= Math.max(LEAST_LEAN, 2 * homozygotes) ? 'biased' : 'noisy';
}

/** The flags, but for bias that the reads do not bear out: a paralogue also turns heterozygotes into one homozygote. */
export function confirmedFlags(flags: Uint8Array, rates: Float32Array, altShares: Float32Array): Uint8Array {
  return flags.map((flag, site) => {
    const isWeak = Math.min(altShares[site], 1 - altShares[site]) > STRONG_BIAS;
    const isRefuted = MARKER_FLAGS[flag] === 'biased' && isWeak && rates[site] >= MISPLACED_MARKER;
    return isRefuted ? MARKER_FLAGS.indexOf('misplaced') : flag;
  });
}

/** A site's flag. A fit of weft 0.1.0 knows no bias, and goes by the error rate alone. */
export function markerFlagAt(
  { markerFlags, errorRates }: { readonly markerFlags?: Uint8Array; readonly errorRates: Float32Array },
  site: number,
): MarkerFlag {
  return markerFlags ? MARKER_FLAGS[markerFlags[site]] : flagOfRate(errorRates[site]);
}
