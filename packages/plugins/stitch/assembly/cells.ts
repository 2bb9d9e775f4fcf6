// Genotype likelihoods in place of fragments. A pair of founders gives a cell r[b] + θ[a] (s[b] - r[b]), where
// r and s are its likelihoods if the other haplotype has REF and ALT. Its twin is src/hmm/reference/cells.ts.
import {
  allReads,
  altReads,
  altSquares,
  binCount,
  binOffsets,
  founderAlleles,
  fragmentRows,
  observations,
  refSquares,
  rowBytes,
  shareRows,
} from './layout';
import { addTo, first, indexAt, mulAdd, spread, VECTOR } from './vectors';

/** A cell has four rows in `fragmentRows`: θ, r, s - r and s. In `shareRows`, its first two are for all copies and for ALT. */
export const ROWS_PER_CELL: usize = 4;
/** The most that one cell may favour a pair of founders over another; as much as a float's rounding allows. */
const CELL_FLOOR: f32 = 1e-4;

/**
 * Lists the sites at which the `[site][3]` likelihoods at `values` say anything and `skipped` is 0, in `binOffsets`
 * and `observations`, and fills their rows.
 */
export function scoreCells(values: usize, binStarts: usize, skipped: usize): void {
  const width = rowBytes;
  const floor = f32x4.splat(CELL_FLOOR);
  let count: usize = 0;
  let row = fragmentRows;
  store<u32>(binOffsets, 0);
  for (let bin: usize = 0; bin < binCount; bin++) {
    const last = indexAt(binStarts, bin + 1);
    for (let site = indexAt(binStarts, bin); site < last; site++) {
      const at = values + 12 * site;
      // Vectors, as the scalar minimum and maximum are slow.
      const given0 = spread(at);
      const given1 = spread(at + 4);
      const given2 = spread(at + 8);
      const best = f32x4.pmax(given0, f32x4.pmax(given1, given2));
      if (load<u8>(skipped + site) || first(best) == first(f32x4.pmin(given0, f32x4.pmin(given1, given2))))
        continue;
      const scale = f32x4.div(f32x4.splat(1), best);
      const ref = f32x4.pmax(f32x4.mul(given0, scale), floor);
      const het = f32x4.pmax(f32x4.mul(given1, scale), floor);
      const alt = f32x4.pmax(f32x4.mul(given2, scale), floor);
      for (let v: usize = 0; v < width; v += VECTOR) {
        const theta = v128.load(founderAlleles + site * width + v);
        const rest = f32x4.sub(f32x4.splat(1), theta);
        const r = mulAdd(rest, ref, f32x4.mul(theta, het));
        const s = mulAdd(rest, het, f32x4.mul(theta, alt));
        v128.store(row + v, theta);
        v128.store(row + width + v, r);
        v128.store(row + 2 * width + v, f32x4.sub(s, r));
        v128.store(row + 3 * width + v, s);
      }
      store<u32>(observations + (count++ << 2), site);
      row += ROWS_PER_CELL * width;
    }
    store<u32>(binOffsets + ((bin + 1) << 2), count);
  }
}

/** Adds each founder's expected copies of the cells, and of their ALT alleles, to the read counts, and zeroes the shares. */
export function countCells(): void {
  const width = rowBytes;
  const count = indexAt(binOffsets, binCount);
  const two = f32x4.splat(2);
  for (let cell: usize = 0; cell < count; cell++) {
    const shares = shareRows + cell * ROWS_PER_CELL * width;
    const site = indexAt(observations, cell) * width;
    for (let v: usize = 0; v < width; v += VECTOR) {
      const at = site + v;
      const copies = f32x4.mul(two, v128.load(shares + v));
      const alt = f32x4.pmin(
        copies,
        f32x4.mul(f32x4.mul(two, v128.load(shares + width + v)), v128.load(founderAlleles + at)),
      );
      v128.store(shares + v, f32x4.splat(0));
      v128.store(shares + width + v, f32x4.splat(0));
      addTo(altReads + at, alt);
      addTo(allReads + at, copies);
      if (refSquares != 0) {
        const ref = f32x4.sub(copies, alt);
        addTo(altSquares + at, f32x4.mul(alt, alt));
        addTo(refSquares + at, f32x4.mul(ref, ref));
      }
    }
  }
}
