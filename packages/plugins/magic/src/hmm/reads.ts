import { evenSpans, type GenotypeLikelihoods, type Window } from 'weft/plugin-kit';
import type { Layout } from './layout.ts';
import { allelicErrors } from './markers.ts';

/** Keeps a site from ruling out every origin when no error is allowed for. */
const LEAST_LIKELIHOOD = 1e-9;
/** Sites are transposed so many at a time, to stay in the cache. */
const TILE_SITES = 64;

/** Fills `[site][genotype][lane]` with the offspring's likelihoods, allowing for allelic errors. */
export function loadReads(
  rows: Float32Array,
  { evidence: { values }, ploidy, sites }: Window<GenotypeLikelihoods>,
  { width, lanes }: Layout,
  error: number,
): void {
  const siteCount = sites.positions.length;
  const [diploid, haploid] = [false, true].map((one) => Float64Array.from(allelicErrors(error, one)));
  rows.fill(1);
  for (const { from, to } of evenSpans(siteCount, TILE_SITES)) {
    lanes.forEach((lane, sample) => {
      const errors = ploidy[sample] === 1 ? haploid : diploid;
      const run = values.subarray(3 * (sample * siteCount + from), 3 * (sample * siteCount + to));
      loadRun(rows, 3 * width * from + lane, width, run, errors);
    });
  }
}

function loadRun(rows: Float32Array, target: number, width: number, run: Float32Array, errors: Float64Array) {
  for (let at = 0; at < run.length; at += 3, target += 3 * width) {
    const ref = run[at];
    const het = run[at + 1];
    const alt = run[at + 2];
    if (ref === het && het === alt) continue;
    for (let g = 0; g < 3; g++) {
      rows[target + g * width] =
        LEAST_LIKELIHOOD + errors[3 * g] * ref + errors[3 * g + 1] * het + errors[3 * g + 2] * alt;
    }
  }
}
