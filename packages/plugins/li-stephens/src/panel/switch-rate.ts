// How often a haplotype switches depends on the population and on the panel's size, by a factor of a thousand between people
// and cattle. So some of the panel's own haplotypes are copied from the others, and the likeliest rate is taken.
import { argmax, clamp, Random, range, thinned } from 'weft/plugin-kit';
import { Sampler } from '../sample/kernel.ts';
import { StateChooser } from '../sample/select.ts';
import { stepsOf } from '../sample/steps.ts';
import { unitsOfLikelihoods } from '../sample/units.ts';
import { minorFrequency, panelBlocks, type Reference } from './reference.ts';

const COPIED = 12;
/** The rates that are tried, as powers of 4 of the first guess. */
const POWERS = range(-5, 3);
/** A mismatch is an error of the panel, a mutation or a gene conversion this often. */
const MISMATCH = 0.01;
const COMMON = 0.01;
/** A switch goes to one of a few chosen states, and so is too cheap. This power of their share allows for it, as tuned on the development panels. */
const CHOSEN_POWER = 0.3;

function likelihoodsOf(reference: Reference, haplotype: number): Float32Array {
  const blocks = panelBlocks(reference);
  const values = new Float32Array(3 * reference.centimorgans.length).fill(MISMATCH);
  for (let at = 0, bit = reference.firstBit; at < values.length; at += 3, bit++) {
    if (minorFrequency(reference, bit) < COMMON) continue;
    const { words, indices } = blocks[bit >> 5];
    values[at + 2 * ((words[indices[haplotype]] >>> bit) & 1)] = 1;
  }
  return values;
}

/** The rate of `guess` is also the mean of a weak prior, which decides where the sites are too few to. */
export function learnSwitchRate(guess: Reference): number {
  if (guess.haplotypeCount <= 2) return guess.switchRate;
  const logs = POWERS.map((power) => -(power * power) / 8);
  for (const haplotype of thinned(range(0, guess.haplotypeCount), COPIED)) {
    const own = likelihoodsOf(guess, haplotype);
    const units = unitsOfLikelihoods(guess, own, true);
    const steps = stepsOf(guess, units);
    const banned = [haplotype, haplotype ^ 1].filter((other) => other < guess.haplotypeCount);
    const chooser = new StateChooser(guess, units, steps, { random: new Random(haplotype), banned, own });
    const sampler = new Sampler(guess, units, steps, chooser.stateCount, 0);
    sampler.use(chooser.choose());
    POWERS.forEach((power, i) => (logs[i] += sampler.haploidLogLikelihood(4 ** power)));
  }
  // The top of a parabola through the best three.
  const best = clamp(argmax(logs), 1, POWERS.length - 2);
  const [before, top, after] = logs.slice(best - 1, best + 2);
  const bend = before - 2 * top + after;
  const shift = bend < 0 ? clamp((before - after) / bend / 2, -1, 1) : Math.sign(after - before);
  const chosenShare = Math.min(1, guess.states / guess.haplotypeCount);
  return guess.switchRate * 4 ** (POWERS[best] + shift) * chosenShare ** CHOSEN_POWER;
}
