import type { Window } from 'weft/plugin-kit';
import type { MagicOptions } from '../options.ts';
import { chainOf, type Chain } from '../process/chain.ts';
import { maternalOnly, modelOf, underModel } from '../process/models.ts';
import type { Process } from '../process/process.ts';
import type { Family } from './family.ts';
import type { Population } from './population.ts';

/** The offspring of one family and one ploidy, which go through the model side by side. */
export interface Brood {
  /** Index into the population's families. */
  readonly family: number;
  readonly haploid: boolean;
  readonly process: Process;
  readonly chain: Chain;
  /** Indices into the window's samples. */
  readonly samples: readonly number[];
}

/** The process and chain of some of a family's offspring. */
export function broodModel(family: Family, haploid: boolean, options: MagicOptions) {
  const process = haploid
    ? maternalOnly(family.process)
    : underModel(family.process, modelOf(family, options.process));
  return { process, chain: chainOf(process) };
}

/** Sorts those of `samples` that are offspring into broods. */
export function findBroods(
  { founders, families }: Population,
  window: Window,
  samples: readonly number[],
  options: MagicOptions,
): Brood[] {
  const founderSamples = new Set(founders.members.flatMap((founder) => founder.samples));
  const familyOf = new Map(families.flatMap(({ offspring = [] }, i) => offspring.map((name) => [name, i])));
  const broods = new Map<string, Brood & { samples: number[] }>();
  for (const sample of samples) {
    const name = window.samples[sample];
    if (founderSamples.has(name)) continue;
    const [family, haploid] = [familyOf.get(name) ?? families.length - 1, window.ploidy[sample] === 1];
    const key = [family, haploid].join();
    const brood = broods.get(key) ?? {
      family,
      haploid,
      ...broodModel(families[family], haploid, options),
      samples: [],
    };
    broods.set(key, brood);
    brood.samples.push(sample);
  }
  return [...broods.values()];
}
