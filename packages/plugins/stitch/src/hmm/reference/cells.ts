import { range, sum } from 'weft/plugin-kit';
import { binsOfSites } from '../bins.ts';
import type { FounderChain } from '../chain.ts';
import { genotypePrior, thetaOf } from './emission.ts';
import { pairChain } from './pair-chain.ts';

/** The posterior of a diploid sample that has `[site][3]` genotype likelihoods, each with a greatest of 1. */
export function cellPosterior(chain: FounderChain, cells: readonly (readonly number[])[]) {
  const { binStarts, founderCount } = chain;
  const founders = range(0, founderCount);
  const over = (term: (k: number) => number) => sum(founders.map(term));
  const joint = (site: number, a: number, b: number) =>
    genotypePrior(thetaOf(chain, site, a), thetaOf(chain, site, b)).map((prior, g) => prior * cells[site][g]);
  const emissions = range(0, binStarts.length - 1).map((bin) =>
    founders.map((a) =>
      founders.map((b) =>
        range(binStarts[bin], binStarts[bin + 1]).reduce(
          (product, site) => product * sum(joint(site, a, b)),
          1,
        ),
      ),
    ),
  );
  const posterior = pairChain(chain, emissions);
  const bySite = Array.from(binsOfSites(binStarts), (bin) => posterior.pairs[bin]);
  const genotypes = bySite.map((pairs, site) =>
    [0, 1, 2].map((g) =>
      over((a) => over((b) => (pairs[a][b] * joint(site, a, b)[g]) / sum(joint(site, a, b)))),
    ),
  );
  /** `[site][founder]`, over both haplotypes. A flat cell is no observation. */
  const copies = (share: (site: number, a: number, b: number) => number) =>
    bySite.flatMap((pairs, site) =>
      founders.map((a) =>
        Math.min(...cells[site]) === 1 ? 0 : 2 * over((b) => pairs[a][b] * share(site, a, b)),
      ),
    );
  const altReads = copies((site, a, b) => {
    const [other, [, het, alt]] = [thetaOf(chain, site, b), cells[site]];
    return (thetaOf(chain, site, a) * ((1 - other) * het + other * alt)) / sum(joint(site, a, b));
  });
  return { ...posterior, genotypes, altReads, allReads: copies(() => 1) };
}
