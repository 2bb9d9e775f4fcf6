import { clamp } from 'weft/plugin-kit';
import type { Reference } from '../panel/reference.ts';
import type { Units } from './units.ts';

/** Where a sample's steps lie, and how the bins between them are filled in. */
export interface Steps {
  /** By edge, of which there is one before each step and one after the last: the switches expected there. */
  readonly distances: Float64Array;
  /** By step: the block that its evidence is around. */
  readonly blocks: Uint32Array;
  /** By bin: the step at or before it, and the share that the next step has in it. */
  readonly binSteps: Uint32Array;
  readonly binShares: Float32Array;
}

export function stepsOf({ centimorgans, binStarts, firstBit, switchRate }: Reference, units: Units): Steps {
  const { stepBins, stepUnits, unitObservations, bits } = units;
  const sites = stepBins.map((bin, step) => {
    const [from, to] = [unitObservations[stepUnits[step]], unitObservations[stepUnits[step + 1]]];
    const site = to > from ? bits[(from + to - 1) >> 1] - firstBit : 0;
    return clamp(site, binStarts[bin], binStarts[bin + 1] - 1);
  });
  const distances = new Float64Array(sites.length + 1).fill(Infinity);
  for (let edge = 1; edge < sites.length; edge++)
    distances[edge] = switchRate * (centimorgans[sites[edge]] - centimorgans[sites[edge - 1]]);

  const binSteps = new Uint32Array(binStarts.length - 1);
  const binShares = new Float32Array(binSteps.length);
  for (let bin = 0, step = 0; bin < binSteps.length; bin++) {
    if (stepBins[step + 1] === bin) step++;
    binSteps[bin] = step;
    if (bin <= stepBins[step] || step + 1 === sites.length) continue;
    const middle = (centimorgans[binStarts[bin]] + centimorgans[binStarts[bin + 1] - 1]) / 2;
    const [left, right] = [centimorgans[sites[step]], centimorgans[sites[step + 1]]];
    binShares[bin] = right > left ? (middle - left) / (right - left) : 0.5;
  }
  return { distances, blocks: sites.map((site) => (firstBit + site) >> 5), binSteps, binShares };
}

/** Products of two messages must stay clear of denormals. */
const LEAST_SWITCH = 1e-6;

/** The chance of a switch where so many are expected: ρ/(n + ρ), as a copy's age is exponential. */
export const switchProbability = (distance: number) => Math.max(LEAST_SWITCH, 1 - 1 / (1 + distance));
