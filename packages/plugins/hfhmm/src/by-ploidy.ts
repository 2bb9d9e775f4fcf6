import { likelihoodsOf, type LikelihoodWindow } from './frequencies.ts';

/** Hands `work` the likelihoods of the haploids and then of the diploids; gives its results in the order of `samples`. */
export function byPloidy<Result>(
  window: LikelihoodWindow,
  samples: readonly number[],
  work: (ploidy: number, likelihoods: Float32Array[]) => Result[],
): Result[] {
  const results = new Array<Result>(samples.length);
  for (const ploidy of [1, 2]) {
    const rows = [...samples.keys()].filter((row) => window.ploidy[samples[row]] === ploidy);
    if (rows.length === 0) continue;
    const own = work(
      ploidy,
      rows.map((row) => likelihoodsOf(window, samples[row])),
    );
    rows.forEach((row, i) => (results[row] = own[i]));
  }
  return results;
}

/** Joins equal arrays, one for each sample. */
export function joinRows(rows: readonly Float32Array[]): Float32Array {
  const joined = new Float32Array(rows.length * (rows.at(0)?.length ?? 0));
  rows.forEach((row, i) => joined.set(row, i * row.length));
  return joined;
}
