// The recursions of one sample over pairs of founders, in O(K³) a bin: the two chains move one after the
// other, each by a matrix product. `likelihoods` and `out` are [site][3].
import { HaplotypeChain, Trellis } from './layout';
import { addTransposed, divideEach, multiply, multiplyEach, scale } from './matrix';
import {
  countAlleles,
  hasEvidence,
  observe,
  sumOverFirst,
  sumOverFirstWithout,
  writeGenotypes,
} from './site';

const CERTAIN = memory.data(12);

function pairBytes(first: HaplotypeChain, second: HaplotypeChain): usize {
  return 4 * first.width * second.width;
}

/** Both haplotypes begin at founder 0, whose row in the first bin's matrix holds the starting frequencies. */
function begin(pairs: usize, bytes: usize): void {
  memory.fill(pairs, 0, bytes);
  store<f32>(pairs, 1);
}

/** out = Taᵀ F Tb. */
function advance(
  out: usize,
  pairs: usize,
  first: HaplotypeChain,
  second: HaplotypeChain,
  bin: usize,
  scratch: usize,
): void {
  multiply(
    scratch,
    pairs,
    second.transitions + second.matrixOffset(bin),
    first.width,
    second.width,
    second.width,
  );
  multiply(out, first.reversed + first.matrixOffset(bin), scratch, first.width, first.width, second.width);
}

/** Fills the trellis's `predicted` and `filtered`, and returns the log-likelihood. */
export function forward(
  first: HaplotypeChain,
  second: HaplotypeChain,
  trellis: Trellis,
  likelihoods: usize,
): f64 {
  const bytes = pairBytes(first, second);
  let logLikelihood: f64 = 0;
  let product: f64 = 1;
  begin(trellis.filtered, bytes);
  for (let bin: usize = 0; bin < first.binCount; bin++) {
    const predicted = trellis.predicted + bin * bytes;
    const pairs = trellis.filtered + (bin + 1) * bytes;
    advance(predicted, pairs - bytes, first, second, bin, trellis.scratch);
    memory.copy(pairs, predicted, bytes);
    let sum: f32 = 1;
    for (let site = first.firstSite(bin); site < first.firstSite(bin + 1); site++) {
      if (!hasEvidence(likelihoods + 12 * site)) continue;
      sum = observe(pairs, first, second, site, likelihoods + 12 * site, 1 / sum);
      product *= sum;
      if (product < 1e-250) {
        logLikelihood += Math.log(product);
        product = 1;
      }
    }
    scale(pairs, 1 / sum, bytes);
  }
  return logLikelihood + Math.log(product);
}

/**
 * Takes `smoothed` from `bin` to the bin before: G = F ∘ (Ta (G / P) Tbᵀ), with P the prediction. This form
 * needs no emission. `scratch` is left holding Ta (G / P).
 */
function retreat(first: HaplotypeChain, second: HaplotypeChain, trellis: Trellis, bin: usize): void {
  const bytes = pairBytes(first, second);
  const rows = first.width;
  const columns = second.width;
  const smoothed = trellis.smoothed;
  divideEach(smoothed, trellis.predicted + bin * bytes, bytes);
  multiply(trellis.scratch, first.transitions + first.matrixOffset(bin), smoothed, rows, rows, columns);
  multiply(smoothed, trellis.scratch, second.reversed + second.matrixOffset(bin), rows, columns, columns);
  multiplyEach(smoothed, trellis.filtered + bin * bytes, bytes);
}

/** After {@link forward}: writes each site's genotype probabilities given the evidence at all other sites. */
export function predict(
  first: HaplotypeChain,
  second: HaplotypeChain,
  trellis: Trellis,
  likelihoods: usize,
  out: usize,
): void {
  const bytes = pairBytes(first, second);
  memory.copy(trellis.smoothed, trellis.filtered + first.binCount * bytes, bytes);
  for (let bin = first.binCount; bin-- > 0;) {
    for (let site = first.firstSite(bin); site < first.firstSite(bin + 1); site++) {
      const own = likelihoods + 12 * site;
      if (hasEvidence(own)) sumOverFirstWithout(trellis.scratch, trellis.smoothed, first, second, site, own);
      else sumOverFirst(trellis.scratch, trellis.smoothed, first, second, site);
      writeGenotypes(out + 12 * site, trellis.scratch, second, site);
    }
    retreat(first, second, trellis, bin);
  }
}

/**
 * After {@link forward}: adds the second haplotype's expected alleles to `alleles`, and its expected
 * transitions, divided by their probabilities, to `flows`.
 */
export function countSample(
  first: HaplotypeChain,
  second: HaplotypeChain,
  trellis: Trellis,
  likelihoods: usize,
  alleles: usize,
  flows: usize,
): void {
  const bytes = pairBytes(first, second);
  memory.copy(trellis.smoothed, trellis.filtered + first.binCount * bytes, bytes);
  for (let bin = first.binCount; bin-- > 0;) {
    for (let site = first.firstSite(bin); site < first.firstSite(bin + 1); site++) {
      const own = likelihoods + 12 * site;
      if (!hasEvidence(own)) continue;
      sumOverFirstWithout(trellis.scratch, trellis.smoothed, first, second, site, own);
      countAlleles(alleles, trellis.scratch, second, site, own);
    }
    retreat(first, second, trellis, bin);
    const before = trellis.filtered + bin * bytes;
    addTransposed(
      flows + second.matrixOffset(bin),
      before,
      trellis.scratch,
      second.width,
      first.width,
      second.width,
    );
  }
}

/** Writes each site's genotype probabilities given the genotypes that were picked, greedily, to its left. */
export function predictGreedily(
  first: HaplotypeChain,
  second: HaplotypeChain,
  trellis: Trellis,
  likelihoods: usize,
  out: usize,
): void {
  const bytes = pairBytes(first, second);
  const pairs = trellis.smoothed;
  begin(pairs, bytes);
  for (let bin: usize = 0; bin < first.binCount; bin++) {
    advance(pairs, pairs, first, second, bin, trellis.scratch);
    let sum: f32 = 1;
    for (let site = first.firstSite(bin); site < first.firstSite(bin + 1); site++) {
      sumOverFirst(trellis.scratch, pairs, first, second, site);
      writeGenotypes(out + 12 * site, trellis.scratch, second, site);
      memory.fill(CERTAIN, 0, 12);
      store<f32>(CERTAIN + 4 * likeliest(out + 12 * site, likelihoods + 12 * site), 1);
      sum = observe(pairs, first, second, site, CERTAIN, 1 / sum);
    }
    scale(pairs, 1 / sum, bytes);
  }
}

function likeliest(priors: usize, likelihoods: usize): usize {
  const none = load<f32>(priors) * load<f32>(likelihoods);
  const single = load<f32>(priors, 4) * load<f32>(likelihoods, 4);
  const both = load<f32>(priors, 8) * load<f32>(likelihoods, 8);
  if (none >= single && none >= both) return 0;
  return single >= both ? 1 : 2;
}
