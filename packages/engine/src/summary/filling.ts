import {
  counted,
  countOf,
  NO_CALL,
  type CellSummary,
  type FillingSummary,
  type Span,
  type Warn,
} from '@weft/core';

/** What became of the genotypes of a run that keeps the input's calls. Tallies add up. */
export type FillingTally = Record<'kept' | 'doubted' | 'missing' | 'filled', number>;

export const emptyFilling = (): FillingTally => ({ kept: 0, doubted: 0, missing: 0, filled: 0 });

export function addFilling(total: FillingTally, part: FillingTally | undefined): void {
  for (const key of ['kept', 'doubted', 'missing', 'filled'] as const) total[key] += part?.[key] ?? 0;
}

/** Counts one sample's `[site]` calls against its `[site][3]` posteriors. */
export function countFilling(
  tally: FillingTally,
  { calls, posteriors, threshold }: { calls: Int8Array; posteriors: Float32Array; threshold: number },
  { from, to }: Span,
): void {
  for (let site = from; site < to; site++) {
    const best = Math.max(posteriors[3 * site], posteriors[3 * site + 1], posteriors[3 * site + 2]);
    if (calls[site] === NO_CALL) {
      tally.missing++;
      if (best >= threshold) tally.filled++;
    } else {
      tally.kept++;
      if (posteriors[3 * site + calls[site]] < best) tally.doubted++;
    }
  }
}

/**
 * A model overrules about this share even of good calls. Where nothing else speaks against them it takes more, as a panel
 * of another population overruled 2% of a right array's.
 */
const MANY_DOUBTED = { usual: 0.02, ofSoundCalls: 0.05 };

export function warnOfKeptCalls(
  { kept, doubted }: FillingSummary,
  cells: CellSummary | undefined,
  warn: Warn,
): void {
  const { calls, fields = {} } = cells ?? {};
  const areBare = Object.keys(fields).every((field) => field === 'GT alone');
  const seemSound = areBare && calls?.homozygoteError === 0 && calls.lostHeterozygotes === 0;
  if (doubted <= (seemSound ? MANY_DOUBTED.ofSoundCalls : MANY_DOUBTED.usual) * kept) return;
  warn(
    `The model disagrees with ${countOf(doubted)} of the ${counted(kept, 'call')} that --fill-missing keeps ` +
      `(${Math.round((100 * doubted) / kept)}%)` +
      (seemSound
        ? '. Either many are wrong, or the model or its panel does not suit these samples; --truth would tell.'
        : ', as it does with calls from few reads. Leave out --fill-missing to have them corrected.'),
  );
}
