import {
  clamp,
  range,
  UsageError,
  type Inputs,
  type Panel,
  type Shape,
  type WindowSize,
} from 'weft/plugin-kit';
import { basesOf } from '../chain/bins.ts';
import { countPanel } from '../frequencies.ts';

/** The population of each of a sample's haplotypes, in ascending order. */
export type Ancestry = readonly number[];

/** Every ancestry that a sample of this ploidy could have. */
export function ancestries(populations: number, ploidy: number): Ancestry[] {
  return range(0, populations).flatMap((first) =>
    ploidy === 1 ? [[first]] : range(first, populations).map((second) => [first, second]),
  );
}

/** 1 for each site that every panel knows. */
export function sharedSites(panels: readonly Panel[], sites: number): Uint8Array {
  return Uint8Array.from(range(0, sites), (site) =>
    Number(panels.every((panel) => countPanel(panel, site).known > 0)),
  );
}

export function checkPopulations({ panelNames }: Inputs): void {
  if (panelNames.length < 2) {
    throw new UsageError(
      'Local ancestry needs two or more panels. Give --panel NAME=FILE once for each population.',
    );
  }
  const repeated = panelNames.find((name, i) => panelNames.indexOf(name) < i);
  if (repeated !== undefined) {
    throw new UsageError(
      `Two panels are called '${repeated}'. Name each population, as in --panel NAME=FILE.`,
    );
  }
}

/** Dense sites make up for a shorter reach at a window's edge, so the flank stops growing. */
const MOST_FLANK = 20_000;

/** Windows whose flanks hold the widest vote. */
export function votingWindowSize(reach: number, { sites, basePairs }: Shape): WindowSize {
  const flank = clamp(Math.ceil((basesOf(reach) * sites) / Math.max(1, basePairs)), 100, MOST_FLANK);
  return { sites: Math.max(20_000, 3 * flank), flank };
}
