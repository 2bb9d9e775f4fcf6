import { range } from 'weft/plugin-kit';
import type { FounderChain } from '../chain.ts';
import type { Grid } from './grid.ts';

/** Dosages below this are left out of the comparison, which keeps its cost linear in the founders. */
const LEAST_DOSAGE = 0.1;
/** What a sample carried is remembered over some four cells, which bridges a blurred joint. */
const FADING = 0.78;

/**
 * Mends swapped founders. EM often finds the right haplotypes on both sides of some point but joins them
 * crosswise, and then makes every sample switch there. Going along the window, this renames each cell's founders
 * after those that the same samples carried in the cells before. Returns the number of joints mended.
 */
export function relabelFounders(chain: FounderChain, dosages: readonly Float32Array[], grid: Grid): number {
  const { founderCount: founders, cellStarts } = chain;
  const cells = cellStarts.length - 1;
  const size = dosages.reduce((total, block) => total + block.length, 0) / cells;
  // `[sample][founder]`: the dosages in this cell, and by name those of the cells before.
  const [current, carried] = [new Float32Array(size), new Float32Array(size)];
  const joints: number[] = [];
  let names = range(0, founders);
  for (let cell = 0; cell < cells; cell++) {
    gatherCell(dosages, cell, cells, founders, current);
    if (cell > 0) {
      const matched = matchNames(covariances(current, carried, founders), names);
      if (matched !== names) joints.push(cell);
      names = matched;
    }
    remember(carried, current, names, cell === 0 ? 0 : FADING);
    renameRows(chain.founderAlleles, cellStarts[cell], cellStarts[cell + 1], names);
    renameRows(chain.switchTargets, cell, cell + 1, names);
  }
  for (const cell of joints) forgetSwitches(chain, grid, cell - 2, cell + 3);
  return joints.length;
}

/** Puts the switches of some cells back to what they were before any data. */
export function forgetSwitches(chain: FounderChain, grid: Grid, fromCell: number, toCell: number): void {
  const [from, to] = [Math.max(0, fromCell), Math.min(grid.expected.length, toCell)];
  chain.switchProbabilities.set(grid.expected.subarray(from, to), from);
  chain.switchTargets.fill(1 / chain.founderCount, from * chain.founderCount, to * chain.founderCount);
}

function gatherCell(
  blocks: readonly Float32Array[],
  cell: number,
  cells: number,
  founders: number,
  out: Float32Array,
): void {
  let at = 0;
  for (const block of blocks) {
    for (let row = cell * founders; row < block.length; row += cells * founders) {
      for (let k = 0; k < founders; k++) out[at++] = block[row + k];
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

/** `[founder][name]`: over samples, how the founder's dosage in this cell goes with the name's in earlier ones. */
function covariances(current: Float32Array, carried: Float32Array, founders: number): Float64Array {
  const products = new Float64Array(founders * founders);
  const [founderTotals, nameMeans] = [new Float64Array(founders), new Float64Array(founders)];
  const weight = founders / current.length;
  for (let row = 0; row < current.length; row += founders) {
    for (let k = 0; k < founders; k++) {
      nameMeans[k] += weight * carried[row + k];
      const dosage = current[row + k];
      if (dosage < LEAST_DOSAGE) continue;
      founderTotals[k] += dosage;
      for (let name = 0; name < founders; name++)
        products[k * founders + name] += dosage * carried[row + name];
    }
  }
  return products.map(
    (product, at) => product - founderTotals[Math.floor(at / founders)] * nameMeans[at % founders],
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
