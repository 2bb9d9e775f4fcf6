import { range } from 'weft/plugin-kit';
import type { FounderChain } from '../chain.ts';
import type { Rates } from './grid.ts';

// These constants were tuned on the development cohorts.
/** Dosages below this are left out of the comparison, which keeps its cost linear in the founders. */
const LEAST_DOSAGE = 0.1;
/** What a sample carried is remembered over some four bins, which bridges a blurred joint. */
const FADING = 0.78;

/**
 * Mends swapped founders. EM often finds the right haplotypes on both sides of some point but joins them
 * crosswise, and then makes every sample switch there. Going along the window, this renames each bin's founders
 * after those that the same samples carried in the bins before. Returns the number of joints mended.
 */
export function relabelFounders(chain: FounderChain, dosages: readonly Float32Array[], grid: Rates): number {
  const { founderCount, binStarts } = chain;
  const bins = binStarts.length - 1;
  const size = dosages.reduce((total, block) => total + block.length, 0) / bins;
  // `[sample][founder]`: the dosages in this bin, and by name those of the bins before.
  const [current, carried] = [new Float32Array(size), new Float32Array(size)];
  const joints: number[] = [];
  let names = range(0, founderCount);
  for (let bin = 0; bin < bins; bin++) {
    gatherBin(dosages, bin, bins, founderCount, current);
    if (bin > 0) {
      const matched = matchNames(covariances(current, carried, founderCount), names);
      if (matched !== names) joints.push(bin);
      names = matched;
    }
    remember(carried, current, names, bin === 0 ? 0 : FADING);
    renameRows(chain.founderAlleles, binStarts[bin], binStarts[bin + 1], names);
    renameRows(chain.switchTargets, bin, bin + 1, names);
  }
  for (const bin of joints) forgetSwitches(chain, grid, bin - 2, bin + 3);
  return joints.length;
}

/** Puts the switches of some bins back to what they were before any data. */
export function forgetSwitches(chain: FounderChain, grid: Rates, fromBin: number, toBin: number): void {
  const [from, to] = [Math.max(0, fromBin), Math.min(grid.expected.length, toBin)];
  chain.switchProbabilities.set(grid.expected.subarray(from, to), from);
  chain.switchTargets.fill(1 / chain.founderCount, from * chain.founderCount, to * chain.founderCount);
}

function gatherBin(
  blocks: readonly Float32Array[],
  bin: number,
  bins: number,
  founderCount: number,
  out: Float32Array,
): void {
  let at = 0;
  for (const block of blocks) {
    for (let row = bin * founderCount; row < block.length; row += bins * founderCount) {
      for (let k = 0; k < founderCount; k++) out[at++] = block[row + k];
    }
  }
}

function remember(
  carried: Float32Array,
  current: Float32Array,
  names: readonly number[],
  fading: number,
): void {
  for (let row = 0; row < carried.length; row += names.length) {
    for (let k = 0; k < names.length; k++) {
      carried[row + names[k]] = fading * carried[row + names[k]] + (1 - fading) * current[row + k];
    }
  }
}

/** `[founder][name]`: over samples, how the founder's dosage in this bin goes with the name's in earlier ones. */
function covariances(current: Float32Array, carried: Float32Array, founderCount: number): Float64Array {
  const products = new Float64Array(founderCount * founderCount);
  const [founderTotals, nameMeans] = [new Float64Array(founderCount), new Float64Array(founderCount)];
  const weight = founderCount / current.length;
  for (let row = 0; row < current.length; row += founderCount) {
    for (let k = 0; k < founderCount; k++) {
      nameMeans[k] += weight * carried[row + k];
      const dosage = current[row + k];
      if (dosage < LEAST_DOSAGE) continue;
      founderTotals[k] += dosage;
      for (let name = 0; name < founderCount; name++)
        products[k * founderCount + name] += dosage * carried[row + name];
    }
  }
  return products.map(
    (product, at) => product - founderTotals[Math.floor(at / founderCount)] * nameMeans[at % founderCount],
  );
}

/** Exchanges pairs of names for as long as that improves the match. Returns `names` itself if none does. */
function matchNames(covariance: Float64Array, names: number[]): number[] {
  const count = names.length;
  let result = names;
  for (let improved = true; improved;) {
    improved = false;
    for (let a = 0; a < count; a++) {
      for (let b = a + 1; b < count; b++) {
        const kept = covariance[a * count + result[a]] + covariance[b * count + result[b]];
        if (covariance[a * count + result[b]] + covariance[b * count + result[a]] <= kept + 1e-6) continue;
        result = result.with(a, result[b]).with(b, result[a]);
        improved = true;
      }
    }
  }
  return result;
}

function renameRows(rows: Float32Array, from: number, to: number, names: readonly number[]): void {
  if (names.every((name, k) => name === k)) return;
  const old = rows.slice(from * names.length, to * names.length);
  for (let row = 0; row < to - from; row++) {
    names.forEach((name, k) => (rows[(from + row) * names.length + name] = old[row * names.length + k]));
  }
}
