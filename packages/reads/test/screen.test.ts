import { MATCH_LIKELIHOOD, MISMATCH_LIKELIHOOD, Random, range, sum } from '@weft/core';
import { FOREIGN_SHARES, foreignLikelihoods, screenSites, SiteCounts } from '@weft/reads';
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

/** The filters of 30 samples' sites, 1 kb apart, given each site's mean depth and each cell's share of ALT. */
function screened(sites: number, depthAt, shareAt) {
  const random = new Random(4);
  const counts = new SiteCounts(sites);
  for (const site of range(0, sites)) {
    for (const sample of range(0, 30)) {
      const share = shareAt(site, random.below(2) + random.below(2), sample);
      const reads = range(0, 4 * depthAt(site)).filter(() => random.below(4) === 0);
      const alts = reads.filter(() => random.uniform() < share).length;
      if (reads.length > 0) counts.addCell(site, reads.length - alts, alts);
    }
  }
  return [
    ...screenSites(
      counts,
      range(0, sites).map((site) => 1000 * site),
    ),
  ];
}

const UNEVEN = [1, 1, 2, 2, 3, 6, 9, 14];
const unevenDepth = (site) => UNEVEN[site % UNEVEN.length];

test('repeats are found where they are a quarter of the sites, and depth is uneven anyway', () => {
  const isRepeat = (site) => unevenDepth(site) > 8;
  const filters = screened(400, unevenDepth, (site, genotype) =>
    isRepeat(site) ? 0.15 + genotype / 16 : genotype / 2,
  );
  expect(filters.filter((filter, site) => filter && isRepeat(site)).length).toBeGreaterThanOrEqual(85);
  expect(filters.filter((filter, site) => filter && !isRepeat(site))).toEqual([]);
});

test('deep sites pass if their reads fit diploids, also with 2% of errors at a site that does not vary', () => {
  const shareAt = (site, genotype) => (site % 3 ? genotype / 2 : 0.02);
  expect(screened(400, unevenDepth, shareAt).filter(Boolean)).toEqual([]);
});

test('a rare allele is not filtered for a few heterozygotes', () => {
  const shareAt = (site, genotype, sample) => (site % 2 ? genotype / 2 : Number(sample < 3) / 2);
  expect(screened(200, () => 8, shareAt).filter(Boolean)).toEqual([]);
});
