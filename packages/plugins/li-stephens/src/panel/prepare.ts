import { clamp, geneticPositions, sum, type CompactPanel, type Window } from 'weft/plugin-kit';
import type { CopyingOptions } from '../options.ts';
import { referenceOf, withSwitchRate, type Reference } from './reference.ts';
import { learnSwitchRate } from './switch-rate.ts';

/** Where the search for the switch rate begins: that of people. */
const FIRST_EFFECTIVE_SIZE = 50_000;

/** Tuned on the development panels, where the most gained 0.002 of r² over 256 with 50,000 haplotypes. */
export const statesFor = ({ states }: CopyingOptions, haplotypes: number) =>
  states ?? clamp(Math.round(haplotypes / 5), 128, 384);

/** ρ/n for a centimorgan. */
export const switchRateOf = (effectiveSize: number, haplotypes: number) =>
  (4 * effectiveSize) / 100 / haplotypes;

/** Makes panels ready to be copied from. Unless the switch rate is `known` or the options give it, it is learnt. */
export function prepare(
  panels: readonly CompactPanel[],
  window: Pick<Window, 'sites' | 'centimorgans'>,
  options: CopyingOptions,
  known?: number,
): Reference {
  const haplotypes = sum(panels.map(({ haplotypeSamples }) => haplotypeSamples.length));
  const places = { positions: window.sites.positions, centimorgans: geneticPositions(window) };
  const switchRate = known ?? switchRateOf(options.effectiveSize ?? FIRST_EFFECTIVE_SIZE, haplotypes);
  const reference = referenceOf(panels, places, { states: statesFor(options, haplotypes), switchRate });
  return (known ?? options.effectiveSize) ? reference : withSwitchRate(reference, learnSwitchRate(reference));
}
