// What a command that stands on imputed genotypes is given of the simulated cohort.
import { argmax, Random, range, sum, UNKNOWN_ALLELE, type Genotypes, type Window } from '@weft/core';

type Haplotype = readonly number[];

/** A haplotype is taken to descend from the founder that it is most like within so many sites. */
const REACH = 5;

function originAt(haplotype: Haplotype, founders: readonly Haplotype[], site: number): number {
  const near = range(Math.max(0, site - REACH), Math.min(haplotype.length, site + REACH + 1));
  return argmax(founders.map((founder) => sum(near.map((at) => Number(founder[at] === haplotype[at])))));
}

/** The truth in one form, from each sample's one or two haplotypes. Nothing is known of the sample `unknown`. */
export function trueGenotypes(
  form: Genotypes['form'],
  samples: readonly (readonly Haplotype[])[],
  founders: readonly Haplotype[],
  unknown: number,
): Genotypes {
  const values = founders[0].flatMap((_, site) =>
    samples.flatMap((haplotypes, sample) => {
      const [first, second = first] = haplotypes.map((haplotype) => haplotype[site]);
      const origins = haplotypes.map((haplotype) => originAt(haplotype, founders, site));
      const own = {
        dosages: [first + second],
        probabilities: [0, 1, 2].map((count) => Number(count === first + second)),
        haplotypes: [first, second],
        origins: founders.map((_, founder) => origins.filter((origin) => origin === founder).length),
      }[form];
      return sample === unknown ? own.fill(form === 'haplotypes' ? UNKNOWN_ALLELE : NaN) : own;
    }),
  );
  if (form === 'haplotypes') return { form, values: Uint8Array.from(values) };
  const founderNames = founders.map((_, founder) => `FOUNDER${founder + 1}`);
  return form === 'origins'
    ? { form, founderNames, values: Float32Array.from(values) }
    : { form, values: Float32Array.from(values) };
}

/** A trait that the middle site raises and that the first sample lacks, and a covariate. `genotypes` is `[sample][site]`. */
export function variablesOf(
  genotypes: readonly number[][],
  hasCovariate: boolean,
): Pick<Window, 'phenotypes' | 'covariates'> {
  const random = new Random(2);
  const trait = Float64Array.from(genotypes, (own, sample) =>
    sample === 0 ? NaN : own[own.length >> 1] + random.normal(),
  );
  const covariate = Float64Array.from(genotypes, () => random.normal());
  return {
    phenotypes: [{ name: 'TRAIT', values: trait }],
    covariates: hasCovariate ? [{ name: 'COVARIATE', values: covariate }] : [],
  };
}
