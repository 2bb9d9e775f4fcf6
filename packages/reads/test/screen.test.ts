import { MATCH_LIKELIHOOD, MISMATCH_LIKELIHOOD, Random, range, sum } from '@weft/core';
import { FOREIGN_SHARES, foreignLikelihoods } from '@weft/reads';
import { expect, test } from 'vitest';

test.each([30, 400])(
  "the likelihoods of a sample's foreign reads equal their sum over genotypes at %d sites",
  (count) => {
    const random = new Random(count);
    const reads = range(0, 600).map(() => ({
      site: random.below(count),
      allele: random.below(2),
      quality: 5 + random.below(35),
    }));
    const frequencies = Float32Array.from(range(0, count), () => 0.02 + 0.96 * random.uniform());
    const priors = Float32Array.from(
      range(0, count).flatMap((site) => {
        const weights = [0, 1, 2].map(() => random.uniform() ** 4);
        return weights.map((weight) => (site % 7 === 0 ? 0 : weight / sum(weights)));
      }),
    );
    const logLikelihood = (share) =>
      sum(
        range(0, count)
          .filter((site) => site % 7 > 0)
          .map((site) => {
            const given = (genotype) =>
              reads
                .filter((read) => read.site === site)
                .reduce((product, { allele, quality }) => {
                  const alt = ((1 - share) * genotype) / 2 + share * frequencies[site];
                  const own = allele ? alt : 1 - alt;
                  return (
                    product * (own * MATCH_LIKELIHOOD[quality] + (1 - own) * MISMATCH_LIKELIHOOD[quality])
                  );
                }, 1);
            return Math.log(
              sum([0, 1, 2].map((genotype) => (priors[3 * site + genotype] + 0.001) * given(genotype))),
            );
          }),
      );
    const fragments = {
      form: 'fragments',
      sampleOffsets: Uint32Array.of(0, reads.length),
      fragmentOffsets: Uint32Array.from(range(0, reads.length + 1)),
      sites: Uint32Array.from(reads, ({ site }) => site),
      alleles: Uint8Array.from(reads, ({ allele }) => allele),
      qualities: Uint8Array.from(reads, ({ quality }) => quality),
    };
    expect([...foreignLikelihoods({ reads: fragments, sample: 0, priors, frequencies })]).toEqual(
      FOREIGN_SHARES.map((share) => expect.closeTo(logLikelihood(share) - logLikelihood(0), 3)),
    );
  },
);
