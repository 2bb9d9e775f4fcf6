import { NO_CALL, type Correction, type Span } from 'weft/plugin-kit';
import { INCONSISTENT, trioStatus } from './mendel.ts';
import { suggestedGenotype, type Judged } from './scores.ts';
import { parentsOf, type Trio } from './trios.ts';

/** One change may not mend a trio, so they are gone through again. */
const MOST_PASSES = 4;

/**
 * Replaces each call, and fills each gap, where another genotype is probable enough. A Mendel error that is
 * left is then mended in the likeliest way, as it is certain that one of its calls is wrong.
 */
export function findCorrections(
  judged: readonly Judged[],
  trios: readonly Trio[],
  core: Span,
  minProbability: number,
): Correction[] {
  const corrections: Correction[] = [];
  const genotypes = new Int8Array(judged.length);
  const genotypeOf = (sample: number) => genotypes[sample];
  for (let site = core.from; site < core.to; site++) {
    judged.forEach((one, sample) => {
      const suggested = suggestedGenotype(one, site);
      const isSure = one.posteriors[3 * site + suggested] >= minProbability && one.own.isChangeable(site);
      genotypes[sample] = isSure ? suggested : one.own.calls[site];
    });
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      const broken = trios.filter((trio) => trioStatus(trio, genotypeOf) === INCONSISTENT);
      if (broken.length === 0) break;
      for (const trio of broken)
        mend(trio, trios, genotypes, (sample, g) => judged[sample].posteriors[3 * site + g]);
    }
    genotypes.forEach((genotype, sample) => {
      if (genotype !== judged[sample].own.calls[site]) corrections.push({ site, sample, genotype });
    });
  }
  return corrections;
}

/** Makes the most probable of the single changes to a trio that leave fewer Mendel errors. */
function mend(
  trio: Trio,
  trios: readonly Trio[],
  genotypes: Int8Array,
  probabilityOf: (sample: number, genotype: number) => number,
): void {
  if (trioStatus(trio, (sample) => genotypes[sample]) !== INCONSISTENT) return;
  let best = { sample: -1, genotype: NO_CALL, odds: 0 };
  for (const sample of [trio.child, ...parentsOf(trio)]) {
    const current = genotypes[sample];
    if (current === NO_CALL) continue;
    const own = trios.filter(({ child, father, mother }) => [child, father, mother].includes(sample));
    const errorsWith = (genotype: number) =>
      own.filter((one) => trioStatus(one, (i) => (i === sample ? genotype : genotypes[i])) === INCONSISTENT)
        .length;
    for (let genotype = 0; genotype < 3; genotype++) {
      const mended = errorsWith(current) - errorsWith(genotype);
      const odds = probabilityOf(sample, genotype) / probabilityOf(sample, current);
      if (mended > 0 && odds > best.odds) best = { sample, genotype, odds };
    }
  }
  if (best.sample >= 0) genotypes[best.sample] = best.genotype;
}
