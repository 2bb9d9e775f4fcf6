// Baum-Welch's expectation step for a block of known haplotypes. A matrix of states is [haplotype][founder].
import { HaplotypeChain, Trellis } from './layout';
import { addTransposed, divideEach, multiply, multiplyEach, scale, total } from './matrix';

/**
 * `patterns` is `[bin][haplotype]`: the row of `emissions` and of `usage` for the alleles that a haplotype has
 * in a bin. Adds to `usage` the expected founders of each pattern, and to `flows` the expected transitions
 * divided by their probabilities. Only the first `count` of the `rows` haplotypes are real.
 * Returns the log-likelihood.
 */
export function countHaplotypes(
  chain: HaplotypeChain,
  trellis: Trellis,
  patterns: usize,
  rows: usize,
  count: usize,
  emissions: usize,
  usage: usize,
  flows: usize,
): f64 {
  const logLikelihood = forward(chain, trellis, patterns, rows, count, emissions);
  const width = chain.width;
  const line: usize = 4 * width;
  const bytes = rows * line;
  const smoothed = trellis.smoothed;
  memory.copy(smoothed, trellis.filtered + chain.binCount * bytes, bytes);
  for (let bin = chain.binCount; bin-- > 0;) {
    for (let row: usize = 0; row < count; row++) {
      const target = usage + line * load<u32>(patterns + 4 * (bin * rows + row));
      for (let k: usize = 0; k < line; k += 16) {
        v128.store(target + k, f32x4.add(v128.load(target + k), v128.load(smoothed + row * line + k)));
      }
    }
    const before = trellis.filtered + bin * bytes;
    divideEach(smoothed, trellis.predicted + bin * bytes, bytes);
    addTransposed(flows + chain.matrixOffset(bin), before, smoothed, width, count, width);
    multiply(trellis.scratch, smoothed, chain.reversed + chain.matrixOffset(bin), rows, width, width);
    multiplyEach(trellis.scratch, before, bytes);
    memory.copy(smoothed, trellis.scratch, bytes);
  }
  return logLikelihood;
}

function forward(
  chain: HaplotypeChain,
  trellis: Trellis,
  patterns: usize,
  rows: usize,
  count: usize,
  emissions: usize,
): f64 {
  const width = chain.width;
  const line: usize = 4 * width;
  const bytes = rows * line;
  let logLikelihood: f64 = 0;
  // Logarithms are slow, so one is taken only when the running product nears the end of its range.
  let product: f64 = 1;
  for (let row: usize = 0; row < rows; row++) store<f32>(trellis.filtered + row * line, 1);
  for (let bin: usize = 0; bin < chain.binCount; bin++) {
    const predicted = trellis.predicted + bin * bytes;
    const before = trellis.filtered + bin * bytes;
    multiply(predicted, before, chain.transitions + chain.matrixOffset(bin), rows, width, width);
    for (let row: usize = 0; row < count; row++) {
      const emission = emissions + line * load<u32>(patterns + 4 * (bin * rows + row));
      const after = before + bytes + row * line;
      let sums = f32x4.splat(0);
      for (let k: usize = 0; k < line; k += 16) {
        const joint = f32x4.mul(v128.load(predicted + row * line + k), v128.load(emission + k));
        v128.store(after + k, joint);
        sums = f32x4.add(sums, joint);
      }
      const sum = total(sums);
      scale(after, 1 / sum, line);
      product *= sum;
      if (product < 1e-250) {
        logLikelihood += Math.log(product);
        product = 1;
      }
    }
  }
  return logLikelihood + Math.log(product);
}
