import type { Window } from 'weft/plugin-kit';
import type { MagicOptions } from '../options.ts';
import { chainOf, type OriginChain } from '../process/chain.ts';
import { maternalOnly, modelOf, underModel } from '../process/models.ts';
import type { Process } from '../process/process.ts';
import type { Family } from './family.ts';
import type { Population } from './population.ts';

/** The offspring of one family and one ploidy, which go through the model side by side. */
export interface Subfamily {
  /** Index into the population's families. */
  readonly family: number;
  readonly haploid: boolean;
  readonly process: Process;
  readonly chain: OriginChain;
  /** Indices into the window's samples. */
  readonly samples: readonly number[];
}

/** The process and chain of some of a family's offspring. */
export function subfamilyModel(family: Family, haploid: boolean, options: MagicOptions) {
  const process = haploid
    ? maternalOnly(family.process)
    : underModel(family.process, modelOf(family, options.process));
  return { process, chain: chainOf(process) };
}

/** Sorts those of `samples` that are offspring into subfamilies. */
export function findSubfamilies(
  { founders, families }: Population,
  window: Window,
  samples: readonly number[],
  options: MagicOptions,
): Subfamily[] {
  const founderSamples = new Set(founders.members.flatMap((founder) => founder.samples));
  const familyOf = new Map(families.flatMap(({ offspring = [] }, i) => offspring.map((name) => [name, i])));
  const subfamilies = new Map<string, Subfamily & { samples: number[] }>();
  for (const sample of samples) {
    const name = window.samples[sample];
    if (founderSamples.has(name)) continue;
    const [family, haploid] = [familyOf.get(name) ?? families.length - 1, window.ploidy[sample] === 1];
    const key = [family, haploid].join();
    const subfamily = subfamilies.get(key) ?? {
      family,
      haploid,
      ...subfamilyModel(families[family], haploid, options),
      samples: [],
    };
    subfamilies.set(key, subfamily);
    subfamily.samples.push(sample);
  }
  return [...subfamilies.values()];
}
