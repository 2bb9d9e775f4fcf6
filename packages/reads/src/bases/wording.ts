import { listSome, sum } from '@weft/core';
import type { ErrorRate } from './error-rates.ts';
import type { DamageFinding } from './find-damage.ts';

/** Lesser errors are allowed for without a warning. */
const WARNED_ERROR = { rate: 0.01, timesStated: 3 };

const percent = (share: number) => `${Number((100 * share).toPrecision(2))}%`;
const mean = (values: readonly number[]) => sum(values) / values.length;
const someOf = (count: number, all: number) =>
  count < all ? `${count} of the ${all} samples` : all === 1 ? 'the sample' : `all ${all} samples`;

/** A sentence with the rates and the samples, if some samples' qualities are far too high. */
export function describeQualities(
  rates: readonly (ErrorRate | undefined)[],
  names: readonly string[],
): string[] {
  const worst = rates
    .flatMap((rate, sample) => (rate?.excess ? { ...rate, name: names[sample] } : []))
    .filter(({ learnt, stated }) => learnt >= Math.max(WARNED_ERROR.rate, WARNED_ERROR.timesStated * stated))
    .sort((a, b) => b.learnt - a.learnt);
  if (worst.length === 0) return [];
  return [
    `The base qualities of ${someOf(worst.length, names.length)} are too high: about ` +
      `${percent(mean(worst.map(({ learnt }) => learnt)))} of their bases are wrong, where the qualities say ` +
      `${percent(mean(worst.map(({ stated }) => stated)))} (${listSome(worst.map(({ name }) => name))}).`,
  ];
}

/** A sentence with the rate and the samples. */
export function describeDamage(
  { kind, peak, samples, isPooled }: DamageFinding,
  names: readonly string[],
): string {
  const [where, cause] =
    kind === 'ancient'
      ? ['at the ends of molecules', 'ancient DNA']
      : ['all along the reads', 'a bisulfite library'];
  return (
    `The reads of ${someOf(samples.length, names.length)}${isPooled ? ', taken together,' : ''} have C>T and G>A ` +
    `changes in excess, at about ${percent(peak)} ${where}, as in ${cause}: ` +
    `${listSome(samples.map((sample) => names[sample]))}.`
  );
}
