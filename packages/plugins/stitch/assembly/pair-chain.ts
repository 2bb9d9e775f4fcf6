// Forward-backward over founder pairs, a tile at a time. `r` and `c` are the byte offsets, within a row, of a
// tile's four row founders and four column founders. Its twin is src/hmm/reference/pair-chain.ts.
import { ROWS_PER_CELL } from './cells';
import { scaleLikelihood } from './fragments';
import {
  binCount,
  binOffsets,
  emissions,
  forwardSums,
  fragmentRows,
  hasCells,
  inverseTotals,
  matrixBytes,
  rowBytes,
  shareRows,
  states,
  switches,
  switchProbabilities,
  switchTargets,
  work,
} from './layout';
import {
  addTo,
  clear,
  first,
  greatest,
  indexAt,
  mulAdd,
  spread,
  sum4,
  TILE,
  total,
  totals4,
  VECTOR,
} from './vectors';

/** The most that one bin may favour a state over another. */
export const EMISSION_FLOOR: f32 = 1e-10;
/** These keep every product clear of denormals, and are far too small to change a result. */
const FORWARD_FLOOR: f32 = 1e-25;
const BACKWARD_FLOOR: f32 = 1e-12;
/** Emissions are rescaled after this many fragments, before they can underflow. */
const FRAGMENTS_PER_RESCALE: usize = 6;

/** Adds the row sums that a tile and its mirror image give to the row at `sums`. */
function addSums(sums: usize, r: usize, c: usize, t0: v128, t1: v128, t2: v128, t3: v128): void {
  addTo(sums + c, sum4(t0, t1, t2, t3));
  if (r != c) addTo(sums + r, totals4(t0, t1, t2, t3));
}

/** Adds what a tile and its mirror image give to the product of their matrix with the row at `x`. */
function addProduct(sums: usize, x: usize, r: usize, c: usize, t0: v128, t1: v128, t2: v128, t3: v128): void {
  const upper = mulAdd(t0, spread(x + r), f32x4.mul(t1, spread(x + r + 4)));
  const lower = mulAdd(t2, spread(x + r + 8), f32x4.mul(t3, spread(x + r + 12)));
  addTo(sums + c, f32x4.add(upper, lower));
  if (r == c) return;
  const xs = v128.load(x + c);
  addTo(sums + r, totals4(f32x4.mul(t0, xs), f32x4.mul(t1, xs), f32x4.mul(t2, xs), f32x4.mul(t3, xs)));
}

function storeTile(at: usize, t0: v128, t1: v128, t2: v128, t3: v128): void {
  v128.store(at, t0);
  v128.store(at, t1, 16);
  v128.store(at, t2, 32);
  v128.store(at, t3, 48);
}

function rescaled(at: usize, scale: v128): v128 {
  return f32x4.pmax(f32x4.mul(v128.load(at), scale), f32x4.splat(EMISSION_FLOOR));
}

/** Multiplies `matrix` by p[a] + p[b] for the fragment rows from `from` to `to`, and returns its maximum. */
function multiplyEmission(matrix: usize, from: usize, to: usize, fresh: bool, scale: v128): v128 {
  const width = rowBytes;
  let top = f32x4.splat(0);
  for (let r: usize = 0; r < width; r += VECTOR) {
    for (let c = r; c < width; c += VECTOR, matrix += TILE) {
      let e0 = fresh ? scale : rescaled(matrix, scale);
      let e1 = fresh ? scale : rescaled(matrix + 16, scale);
      let e2 = fresh ? scale : rescaled(matrix + 32, scale);
      let e3 = fresh ? scale : rescaled(matrix + 48, scale);
      for (let p = from; p < to; p += width) {
        const columns = v128.load(p + c);
        e0 = f32x4.mul(e0, f32x4.add(columns, spread(p + r)));
        e1 = f32x4.mul(e1, f32x4.add(columns, spread(p + r + 4)));
        e2 = f32x4.mul(e2, f32x4.add(columns, spread(p + r + 8)));
        e3 = f32x4.mul(e3, f32x4.add(columns, spread(p + r + 12)));
      }
      storeTile(matrix, e0, e1, e2, e3);
      top = f32x4.pmax(top, f32x4.pmax(f32x4.pmax(e0, e1), f32x4.pmax(e2, e3)));
    }
  }
  return greatest(top);
}

/** One row of a tile's likelihoods of the cell at `cell`, for the founder at `a`. */
function cellRow(cell: usize, a: usize, givenRef: v128, altAdds: v128): v128 {
  return mulAdd(spread(cell + a), altAdds, givenRef);
}

/** As {@link multiplyEmission}, for the rows of cells. */
function multiplyCells(matrix: usize, from: usize, to: usize, fresh: bool, scale: v128): v128 {
  const width = rowBytes;
  let top = f32x4.splat(0);
  for (let r: usize = 0; r < width; r += VECTOR) {
    for (let c = r; c < width; c += VECTOR, matrix += TILE) {
      let e0 = fresh ? scale : rescaled(matrix, scale);
      let e1 = fresh ? scale : rescaled(matrix + 16, scale);
      let e2 = fresh ? scale : rescaled(matrix + 32, scale);
      let e3 = fresh ? scale : rescaled(matrix + 48, scale);
      for (let cell = from; cell < to; cell += ROWS_PER_CELL * width) {
        const givenRef = v128.load(cell + width + c);
        const altAdds = v128.load(cell + 2 * width + c);
        e0 = f32x4.mul(e0, cellRow(cell, r, givenRef, altAdds));
        e1 = f32x4.mul(e1, cellRow(cell, r + 4, givenRef, altAdds));
        e2 = f32x4.mul(e2, cellRow(cell, r + 8, givenRef, altAdds));
        e3 = f32x4.mul(e3, cellRow(cell, r + 12, givenRef, altAdds));
      }
      storeTile(matrix, e0, e1, e2, e3);
      top = f32x4.pmax(top, f32x4.pmax(f32x4.pmax(e0, e1), f32x4.pmax(e2, e3)));
    }
  }
  return greatest(top);
}

/** Fills a bin's emission matrix, and returns the factor that brings its maximum to 1. */
function emit(bin: usize, matrix: usize): v128 {
  let left = indexAt(binOffsets, bin + 1) - indexAt(binOffsets, bin);
  const stride = hasCells ? ROWS_PER_CELL * rowBytes : rowBytes;
  let from = fragmentRows + (indexAt(binOffsets, bin) - indexAt(binOffsets, 0)) * stride;
  let scale = f32x4.splat(1);
  let fresh = true;
  do {
    const count = min(left, FRAGMENTS_PER_RESCALE);
    const to = from + count * stride;
    const top = hasCells
      ? multiplyCells(matrix, from, to, fresh, scale)
      : multiplyEmission(matrix, from, to, fresh, scale);
    scaleLikelihood(bin, <f64>first(top) / <f64>(1 << (hasCells ? 0 : <i32>count)));
    scale = f32x4.div(f32x4.splat(1), top);
    fresh = false;
    from = to;
    left -= count;
  } while (left > 0);
  return scale;
}

/** One row of a forward tile: the emission times stay * Fprev + alpha[a] x[b] + alpha[b] x[a]. */
function forwardRow(
  emission: usize,
  scale: v128,
  stayed: v128,
  alphaA: v128,
  xA: v128,
  alphaB: v128,
  xB: v128,
): v128 {
  const e = rescaled(emission, scale);
  v128.store(emission, e);
  return f32x4.pmax(f32x4.mul(e, mulAdd(alphaA, xB, mulAdd(alphaB, xA, stayed))), f32x4.splat(FORWARD_FLOOR));
}

/** Fills `states` with forward probabilities, each bin's to be multiplied by its inverse total. */
export function pairForward(): void {
  const width = rowBytes;
  const x = work;
  let inverse: f32 = 1;
  for (let bin: usize = 0; bin < binCount; bin++) {
    const q = load<f32>(switchProbabilities + (bin << 2));
    const alpha = switchTargets + bin * width;
    const sums = forwardSums + bin * width;
    // The first bin's q is 1, so what stands in for its predecessor is multiplied by 0.
    const back: usize = bin > 0 ? 1 : 0;
    for (let v: usize = 0; v < width; v += VECTOR) {
      const oneSwitch = f32x4.mul(v128.load(sums - back * width + v), f32x4.splat((1 - q) * q));
      v128.store(x + v, mulAdd(v128.load(alpha + v), f32x4.splat(0.5 * q * q), oneSwitch));
      v128.store(sums + v, f32x4.splat(0));
    }
    let e = emissions + bin * matrixBytes;
    let f = states + bin * matrixBytes;
    let previous = f - back * matrixBytes;
    const scale = emit(bin, e);
    const stay = f32x4.splat((1 - q) * (1 - q) * inverse);
    for (let r: usize = 0; r < width; r += VECTOR) {
      for (let c = r; c < width; c += VECTOR, e += TILE, f += TILE, previous += TILE) {
        const as = v128.load(alpha + c);
        const xs = v128.load(x + c);
        const a = alpha + r;
        const xa = x + r;
        const f0 = forwardRow(e, scale, f32x4.mul(stay, v128.load(previous)), spread(a), spread(xa), as, xs);
        const f1 = forwardRow(
          e + 16,
          scale,
          f32x4.mul(stay, v128.load(previous, 16)),
          spread(a + 4),
          spread(xa + 4),
          as,
          xs,
        );
        const f2 = forwardRow(
          e + 32,
          scale,
          f32x4.mul(stay, v128.load(previous, 32)),
          spread(a + 8),
          spread(xa + 8),
          as,
          xs,
        );
        const f3 = forwardRow(
          e + 48,
          scale,
          f32x4.mul(stay, v128.load(previous, 48)),
          spread(a + 12),
          spread(xa + 12),
          as,
          xs,
        );
        storeTile(f, f0, f1, f2, f3);
        addSums(sums, r, c, f0, f1, f2, f3);
      }
    }
    let lanes = f32x4.splat(0);
    for (let v: usize = 0; v < width; v += VECTOR) lanes = f32x4.add(lanes, v128.load(sums + v));
    const mass = first(total(lanes));
    inverse = 1.0 / mass;
    for (let v: usize = 0; v < width; v += VECTOR) {
      v128.store(sums + v, f32x4.mul(v128.load(sums + v), f32x4.splat(inverse)));
    }
    store<f32>(inverseTotals + (bin << 2), inverse);
    scaleLikelihood(bin, mass);
  }
}

/** Adds G[a][b] / (p[a] + p[b]) of one tile to the share rows of a bin's fragments. */
function shareFragments(bin: usize, r: usize, c: usize, g0: v128, g1: v128, g2: v128, g3: v128): void {
  const width = rowBytes;
  const base = indexAt(binOffsets, 0);
  const to = (indexAt(binOffsets, bin + 1) - base) * width;
  for (let row = (indexAt(binOffsets, bin) - base) * width; row < to; row += width) {
    const p = fragmentRows + row;
    const columns = v128.load(p + c);
    const d0 = f32x4.div(g0, f32x4.add(columns, spread(p + r)));
    const d1 = f32x4.div(g1, f32x4.add(columns, spread(p + r + 4)));
    const d2 = f32x4.div(g2, f32x4.add(columns, spread(p + r + 8)));
    const d3 = f32x4.div(g3, f32x4.add(columns, spread(p + r + 12)));
    addSums(shareRows + row, r, c, d0, d1, d2, d3);
  }
}

/** Adds G[a][b], and G[a][b] s[b] over the cell's likelihood, of one tile to the share rows of a bin's cells. */
function shareCells(bin: usize, r: usize, c: usize, g0: v128, g1: v128, g2: v128, g3: v128): void {
  const width = rowBytes;
  const stride = ROWS_PER_CELL * width;
  const to = indexAt(binOffsets, bin + 1) * stride;
  for (let row = indexAt(binOffsets, bin) * stride; row < to; row += stride) {
    const cell = fragmentRows + row;
    const givenRef = v128.load(cell + width + c);
    const altAdds = v128.load(cell + 2 * width + c);
    const d0 = f32x4.div(g0, cellRow(cell, r, givenRef, altAdds));
    const d1 = f32x4.div(g1, cellRow(cell, r + 4, givenRef, altAdds));
    const d2 = f32x4.div(g2, cellRow(cell, r + 8, givenRef, altAdds));
    const d3 = f32x4.div(g3, cellRow(cell, r + 12, givenRef, altAdds));
    addSums(shareRows + row, r, c, g0, g1, g2, g3);
    addProduct(shareRows + row + width, cell + 3 * width, r, c, d0, d1, d2, d3);
  }
}

/**
 * Turns `states` into posteriors. With `counting`, it also sums switches and fills the share rows, from
 * the tiles that have a posterior above `negligible`.
 */
export function pairBackward(counting: bool, negligible: f32): void {
  const width = rowBytes;
  // B[a][b] is kept as stay * W[a][b] + z[a] + z[b], from the bin that follows.
  const z = work;
  const u = z + width;
  const y = u + width;
  const weights = y + width;
  clear(u, 2 * width + matrixBytes);
  for (let v: usize = 0; v < width; v += VECTOR) v128.store(z + v, f32x4.splat(0.5));
  let stay = f32x4.splat(0);
  for (let bin = binCount; bin-- > 0;) {
    const alpha = switchTargets + bin * width;
    const previousSums = forwardSums + (bin > 0 ? bin - 1 : 0) * width;
    const inverse = spread(inverseTotals + (bin << 2));
    let e = emissions + bin * matrixBytes;
    let f = states + bin * matrixBytes;
    let w = weights;
    for (let r: usize = 0; r < width; r += VECTOR) {
      for (let c = r; c < width; c += VECTOR, e += TILE, f += TILE, w += TILE) {
        const zs = v128.load(z + c);
        const b0 = f32x4.mul(inverse, mulAdd(stay, v128.load(w), f32x4.add(zs, spread(z + r))));
        const b1 = f32x4.mul(inverse, mulAdd(stay, v128.load(w, 16), f32x4.add(zs, spread(z + r + 4))));
        const b2 = f32x4.mul(inverse, mulAdd(stay, v128.load(w, 32), f32x4.add(zs, spread(z + r + 8))));
        const b3 = f32x4.mul(inverse, mulAdd(stay, v128.load(w, 48), f32x4.add(zs, spread(z + r + 12))));
        const w0 = f32x4.mul(b0, v128.load(e));
        const w1 = f32x4.mul(b1, v128.load(e, 16));
        const w2 = f32x4.mul(b2, v128.load(e, 32));
        const w3 = f32x4.mul(b3, v128.load(e, 48));
        storeTile(w, w0, w1, w2, w3);
        addProduct(u, alpha, r, c, w0, w1, w2, w3);
        if (counting) addProduct(y, previousSums, r, c, w0, w1, w2, w3);
        const g0 = f32x4.mul(b0, v128.load(f));
        const g1 = f32x4.mul(b1, v128.load(f, 16));
        const g2 = f32x4.mul(b2, v128.load(f, 32));
        const g3 = f32x4.mul(b3, v128.load(f, 48));
        storeTile(f, g0, g1, g2, g3);
        if (counting && v128.any_true(f32x4.gt(sum4(g0, g1, g2, g3), f32x4.splat(negligible)))) {
          if (hasCells) shareCells(bin, r, c, g0, g1, g2, g3);
          else shareFragments(bin, r, c, g0, g1, g2, g3);
        }
      }
    }
    const q = load<f32>(switchProbabilities + (bin << 2));
    let lanes = f32x4.splat(0);
    for (let v: usize = 0; v < width; v += VECTOR)
      lanes = mulAdd(v128.load(alpha + v), v128.load(u + v), lanes);
    const bothSwitch = mulAdd(total(lanes), f32x4.splat(0.5 * q * q), f32x4.splat(BACKWARD_FLOOR));
    for (let v: usize = 0; v < width; v += VECTOR) {
      const us = v128.load(u + v);
      if (counting) {
        const partner = mulAdd(
          v128.load(y + v),
          f32x4.splat(2 * q * (1 - q)),
          f32x4.mul(us, f32x4.splat(2 * q * q)),
        );
        addTo(switches + bin * width + v, f32x4.mul(v128.load(alpha + v), partner));
      }
      v128.store(z + v, mulAdd(us, f32x4.splat(q * (1 - q)), bothSwitch));
      v128.store(u + v, f32x4.splat(0));
      v128.store(y + v, f32x4.splat(0));
    }
    stay = f32x4.splat((1 - q) * (1 - q));
  }
}

/** Writes each founder's expected copies to the rows at `out`, once `states` holds posteriors. */
export function pairDosages(out: usize): void {
  let g = states;
  for (let bin: usize = 0; bin < binCount; bin++, out += rowBytes) {
    clear(out, rowBytes);
    for (let r: usize = 0; r < rowBytes; r += VECTOR) {
      for (let c = r; c < rowBytes; c += VECTOR, g += TILE) {
        addSums(out, r, c, v128.load(g), v128.load(g, 16), v128.load(g, 32), v128.load(g, 48));
      }
    }
    for (let v: usize = 0; v < rowBytes; v += VECTOR) addTo(out + v, v128.load(out + v));
  }
}
