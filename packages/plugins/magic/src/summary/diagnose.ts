import { range, type GenotypeLikelihoods, type Window } from 'weft/plugin-kit';
import { RULED_OUT } from '../decode/tables.ts';
import type { CrossParameters } from '../fit/fit.ts';
import type { Verdict } from '../fit/offspring-faults.ts';
import { inheritedGenotypes } from '../hmm/markers.ts';
import type { MagicOptions } from '../options.ts';
import { findSubfamilies, type Subfamily } from '../population/subfamilies.ts';
import { founderHaplotypes } from '../population/founders.ts';
import { junctionsOf } from '../process/process.ts';
import { addOrigin, traceDescent, type Descent } from './descent.ts';

/** What the design leads one to expect of a subfamily, and what was found of each of its offspring. */
export interface SubfamilyDiagnosis {
  readonly family: number;
  readonly haploid: boolean;
  /** Whether its process was fitted, and so cannot be at odds with the data. */
  readonly estimated: boolean;
  /** Laid out as one point of a {@link Descent}. */
  readonly expected: Float64Array;
  /** The heterozygous stretches that begin in a Morgan. */
  readonly heterozygousStretches: number;
  /** `faults` is absent if the fit did not see the offspring, or estimated no errors. */
  readonly offspring: readonly (Descent & { readonly name: string; readonly faults?: Verdict })[];
}

/** What one window tells of a cross. All is by site, as only the summary knows which sites are flanks. */
export interface CrossDiagnosis extends Pick<
  CrossParameters,
  'errorRates' | 'markerFlags' | 'altShares' | 'blanks'
> {
  readonly gaps: Float64Array;
  /** For each: the sites at which its own samples rule out some genotype, and the one that it was given. */
  readonly founders: readonly {
    readonly name: string;
    readonly checked: Uint32Array;
    readonly overruled: Uint32Array;
  }[];
  readonly points: readonly number[];
  readonly subfamilies: readonly SubfamilyDiagnosis[];
}

export function diagnoseCross(
  parameters: CrossParameters,
  window: Window<GenotypeLikelihoods>,
  options: MagicOptions,
): CrossDiagnosis {
  const { population, markers, errorRates, markerFlags, altShares, blanks } = parameters;
  const { members, outbred } = population.founders;
  const subfamilies = findSubfamilies(population, window, range(0, window.samples.length), options);
  const faults = new Map(parameters.faults);
  const { points, descents } = traceDescent(parameters, window, subfamilies, {
    offspringError: options.offspringError,
    faultsOf: (sample) => faults.get(window.samples[sample]) ?? parameters.usualFaults,
  });
  function diagnoseSubfamily(
    { family, haploid, chain, process, samples }: Subfamily,
    subfamily: number,
  ): SubfamilyDiagnosis {
    const expected = new Float64Array(members.length + 1);
    chain.origins.forEach((origin, state) => addOrigin(expected, origin, chain.start[state], outbred));
    return {
      family,
      haploid,
      estimated: population.families[family].estimated ?? false,
      expected,
      heterozygousStretches: 2 * junctionsOf(process).parting,
      offspring: samples.map((sample, i) => {
        const name = window.samples[sample];
        return { name, faults: faults.get(name), ...descents[subfamily][i] };
      }),
    };
  }
  return {
    errorRates,
    markerFlags,
    altShares,
    blanks,
    gaps: markers.gaps,
    founders: members.map(({ name }, founder) => ({ name, ...checkFounder(parameters, window, founder) })),
    points,
    subfamilies: subfamilies.map(diagnoseSubfamily),
  };
}

function checkFounder(
  { population: { founders }, markers }: CrossParameters,
  { samples, sites, evidence: { values } }: Window<GenotypeLikelihoods>,
  founder: number,
) {
  const siteCount = sites.positions.length;
  const [a, b] = founderHaplotypes(founders)[founder];
  const [checked, overruled]: number[][] = [[], []];
  for (const sample of founders.members[founder].samples.map((name) => samples.indexOf(name))) {
    for (let site = 0, at = 3 * sample * siteCount; sample >= 0 && site < siteCount; site++, at += 3) {
      if (Math.min(values[at], values[at + 1], values[at + 2]) >= RULED_OUT) continue;
      const [ref, het, alt] = inheritedGenotypes(markers, site, a, b);
      checked.push(site);
      if (ref * values[at] + het * values[at + 1] + alt * values[at + 2] < RULED_OUT) overruled.push(site);
    }
  }
  return { checked: Uint32Array.from(checked), overruled: Uint32Array.from(overruled) };
}
