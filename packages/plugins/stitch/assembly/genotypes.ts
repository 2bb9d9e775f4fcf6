// From posteriors over founders to genotype probabilities, four sites at a time. Arrays here are planes: a float
// per site, padded by a vector. Its twin is src/reference/genotypes.ts.
import {
  baseLikelihoods,
  binCount,
  binOffsets,
  fragmentOffsets,
  matrixBytes,
  observations,
  rowBytes,
  states,
} from './layout';
import { addTo, indexAt, mulAdd, spread, TILE, VECTOR } from './vectors';

/** Founder pairs below this posterior are left out; the result is normalised afterwards. */
const NEGLIGIBLE: f32 = 2e-5;
const LIKELIHOOD_FLOOR: f32 = 1e-20;

let planeBytes: usize = 0;
let founderCount: usize = 0;
let binStarts: usize = 0;
/** A plane per founder. */
let allelePlanes: usize = 0;
/** Three planes each, by ALT count. */
let siteLikelihoods: usize = 0;
let sums: usize = 0;

export function setPlanes(
  bytes: usize,
  count: usize,
  starts: usize,
  alleles: usize,
  likelihoods: usize,
  out: usize,
): void {
  planeBytes = bytes;
  founderCount = count;
  binStarts = starts;
  allelePlanes = alleles;
  siteLikelihoods = likelihoods;
  sums = out;
}

/** Fills the likelihood planes from the sample's own observations. */
export function scoreSites(): void {
  for (let at: usize = 0; at < 3 * planeBytes; at += VECTOR) v128.store(siteLikelihoods + at, f32x4.splat(1));
  const last = indexAt(fragmentOffsets, indexAt(binOffsets, binCount));
  for (let i = indexAt(fragmentOffsets, indexAt(binOffsets, 0)); i < last; i++) {
    const observation = indexAt(observations, i);
    const base = baseLikelihoods + ((observation & 511) << 3);
    const at = siteLikelihoods + ((observation >> 9) << 2);
    const ref = load<f32>(at) * load<f32>(base);
    const het = load<f32>(at + planeBytes) * (load<f32>(base) + 0.5 * load<f32>(base, 4));
    const alt = load<f32>(at + 2 * planeBytes) * (load<f32>(base) + load<f32>(base, 4));
    const scale: f32 = 1 / max(ref, max(het, alt));
    store<f32>(at, max(ref * scale, LIKELIHOOD_FLOOR));
    store<f32>(at + planeBytes, max(het * scale, LIKELIHOOD_FLOOR));
    store<f32>(at + 2 * planeBytes, max(alt * scale, LIKELIHOOD_FLOOR));
  }
}

/** Fills them from the `[site][3]` likelihoods at `values`. */
export function copySites(values: usize, siteCount: usize): void {
  for (let at: usize = 0; at < 3 * planeBytes; at += VECTOR) v128.store(siteLikelihoods + at, f32x4.splat(1));
  for (let at = siteLikelihoods; at < siteLikelihoods + (siteCount << 2); at += 4, values += 12) {
    store<f32>(at, max(load<f32>(values), LIKELIHOOD_FLOOR));
    store<f32>(at + planeBytes, max(load<f32>(values, 4), LIKELIHOOD_FLOOR));
    store<f32>(at + 2 * planeBytes, max(load<f32>(values, 8), LIKELIHOOD_FLOOR));
  }
}

/** Adds `weight` times the posterior that the prior (ref, het, alt) and the sample's own reads give. */
function addPosterior(at: usize, end: usize, weight: v128, ref: v128, het: v128, alt: v128): void {
  const g0 = f32x4.mul(ref, v128.load(siteLikelihoods + at));
  const g1 = f32x4.mul(het, v128.load(siteLikelihoods + planeBytes + at));
  const g2 = f32x4.mul(alt, v128.load(siteLikelihoods + 2 * planeBytes + at));
  const inBin = i32x4.gt_s(i32x4.splat(<i32>(end - at)), i32x4(0, 4, 8, 12));
  const scale = v128.and(inBin, f32x4.div(weight, f32x4.add(f32x4.add(g0, g1), g2)));
  addTo(sums + at, f32x4.mul(g0, scale));
  addTo(sums + planeBytes + at, f32x4.mul(g1, scale));
  addTo(sums + 2 * planeBytes + at, f32x4.mul(g2, scale));
}

/** A diploid whose haplotypes carry ALT with the probabilities `a` and `b`. */
function addDiploid(at: usize, end: usize, weight: v128, a: v128, b: v128): void {
  const notA = f32x4.sub(f32x4.splat(1), a);
  const notB = f32x4.sub(f32x4.splat(1), b);
  addPosterior(at, end, weight, f32x4.mul(notA, notB), mulAdd(a, notB, f32x4.mul(b, notA)), f32x4.mul(a, b));
}

function addPair(bin: usize, a: usize, b: usize, weight: f32): void {
  const end = indexAt(binStarts, bin + 1) << 2;
  for (let at = indexAt(binStarts, bin) << 2; at < end; at += VECTOR) {
    const alleles = allelePlanes + at;
    addDiploid(
      at,
      end,
      f32x4.splat(weight),
      v128.load(alleles + a * planeBytes),
      v128.load(alleles + b * planeBytes),
    );
  }
}

/** Adds the genotype probabilities of the pair posteriors in `states`. */
export function addPairGenotypes(): void {
  for (let bin: usize = 0; bin < binCount; bin++) {
    let g = states + bin * matrixBytes;
    for (let r: usize = 0; r < founderCount; r += 4) {
      for (let c = r; c < founderCount; c += 4, g += TILE) {
        for (let a = r; a < min(r + 4, founderCount); a++) {
          const row = g + (a - r) * VECTOR;
          if (!v128.any_true(f32x4.gt(v128.load(row), f32x4.splat(NEGLIGIBLE)))) continue;
          for (let b = max(a, c); b < min(c + 4, founderCount); b++) {
            const posterior = load<f32>(row + ((b - c) << 2));
            if (posterior > NEGLIGIBLE) addPair(bin, a, b, a == b ? posterior : 2 * posterior);
          }
        }
      }
    }
  }
}

/** Adds the genotype probabilities of one haplotype, or of an inbred line, from the rows at `posteriors`. */
export function addHaploidGenotypes(posteriors: usize): void {
  for (let bin: usize = 0; bin < binCount; bin++, posteriors += rowBytes) {
    const end = indexAt(binStarts, bin + 1) << 2;
    for (let k: usize = 0; k < founderCount; k++) {
      if (load<f32>(posteriors + (k << 2)) < NEGLIGIBLE) continue;
      for (let at = indexAt(binStarts, bin) << 2; at < end; at += VECTOR) {
        const alt = v128.load(allelePlanes + k * planeBytes + at);
        addPosterior(
          at,
          end,
          spread(posteriors + (k << 2)),
          f32x4.sub(f32x4.splat(1), alt),
          f32x4.splat(0),
          alt,
        );
      }
    }
  }
}

/** Adds the genotype probabilities of two haplotypes taken as independent, in time linear in the founders. */
export function addIndependentGenotypes(one: usize, other: usize): void {
  for (let bin: usize = 0; bin < binCount; bin++, one += rowBytes, other += rowBytes) {
    const end = indexAt(binStarts, bin + 1) << 2;
    for (let at = indexAt(binStarts, bin) << 2; at < end; at += VECTOR) {
      let a = f32x4.splat(0);
      let b = f32x4.splat(0);
      for (let k: usize = 0; k < founderCount; k++) {
        const alt = v128.load(allelePlanes + k * planeBytes + at);
        a = mulAdd(alt, spread(one + (k << 2)), a);
        b = mulAdd(alt, spread(other + (k << 2)), b);
      }
      // Rounding must not carry a probability to 1.
      const ceiling = f32x4.splat(1 - 1e-6);
      addDiploid(at, end, f32x4.splat(1), f32x4.pmin(a, ceiling), f32x4.pmin(b, ceiling));
    }
  }
}

function blend(out: usize, value: v128, keep: v128): void {
  v128.store(out, mulAdd(v128.load(out), keep, value));
}

/** Normalises the sums, mixes them with this `weight` into the `[site][3]` floats at `out`, and zeroes them. */
export function takeGenotypes(siteCount: usize, out: usize, weight: f32): void {
  const keep = f32x4.splat(1 - weight);
  for (let at = sums; at < sums + (siteCount << 2); at += VECTOR, out += 3 * VECTOR) {
    let ref = v128.load(at);
    let het = v128.load(at + planeBytes);
    let alt = v128.load(at + 2 * planeBytes);
    // The floor is for the padding after the last site.
    const mass = f32x4.pmax(f32x4.add(f32x4.add(ref, het), alt), f32x4.splat(LIKELIHOOD_FLOOR));
    const scale = f32x4.div(f32x4.splat(weight), mass);
    ref = f32x4.mul(ref, scale);
    het = f32x4.mul(het, scale);
    alt = f32x4.mul(alt, scale);
    const low = v128.shuffle<f32>(ref, het, 0, 4, 1, 5);
    const high = v128.shuffle<f32>(ref, het, 2, 6, 3, 7);
    blend(out, v128.shuffle<f32>(low, alt, 0, 1, 4, 2), keep);
    blend(out + 16, v128.shuffle<f32>(v128.shuffle<f32>(low, alt, 3, 5, 3, 5), high, 0, 1, 4, 5), keep);
    blend(out + 32, v128.shuffle<f32>(high, alt, 6, 2, 3, 7), keep);
  }
  memory.fill(sums, 0, 3 * planeBytes);
}
