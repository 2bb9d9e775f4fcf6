import { clamp, type Cost, type Shape, type WindowSize } from 'weft/plugin-kit';
import type { CopyingOptions } from './options.ts';
import { statesFor } from './panel/prepare.ts';

const BASES = { core: 4_000_000, flank: 500_000 };
/** The sites of an array are far apart, and a flank needs enough of them. */
const LEAST_SITES = { core: 2000, flank: 200 };
const MOST_SITES = 50_000;
/** With its order and its rows, a panel takes about a bit for each allele. */
const BYTES_PER_ALLELE = 1 / 8;
const PANEL_BYTES = 400e6;

/** It depends on the sites and the panel alone, so that a sample gets the same windows in any batch. */
export function windowSize(
  { sites, basePairs, panelHaplotypes }: Omit<Shape, 'samples'>,
  most = MOST_SITES,
): WindowSize {
  const sitesIn = (bases: number) => Math.ceil((bases * sites) / Math.max(1, basePairs));
  const room = Math.min(most, PANEL_BYTES / BYTES_PER_ALLELE / Math.max(1, panelHaplotypes));
  const core = Math.floor(Math.max(LEAST_SITES.core, Math.min(sitesIn(BASES.core), (2 * room) / 3)));
  return { sites: core, flank: Math.floor(clamp(sitesIn(BASES.flank), LEAST_SITES.flank, core / 4)) };
}

/** Of a step: the bases, and the sites where they are sparse. */
const STEP = { bases: 2000, sites: 1 };
const SECONDS = { stateStep: 8e-8, allele: 1e-9, site: 2e-7 };

/** `haplotypes` are those that are copied from, and `rounds` all that a sample gets. */
export function estimateCost(
  options: CopyingOptions,
  { samples, sites, basePairs }: Shape,
  haplotypes: number,
  rounds: number,
): Cost {
  const states = Math.min(haplotypes, statesFor(options, haplotypes));
  const cells = states * Math.min(sites / STEP.sites, 1 + basePairs / STEP.bases);
  return {
    windowBytes: Math.ceil(BYTES_PER_ALLELE * haplotypes * sites),
    threadBytes: Math.ceil(
      (options.ages ? 80 : 48) * cells +
        sites * (100 + states / 8) +
        Math.min(haplotypes, 32_768) * (32 + sites / 40),
    ),
    cpuSeconds:
      SECONDS.allele * haplotypes * sites +
      samples * rounds * (SECONDS.stateStep * cells * (options.ages ? 2 : 1) + SECONDS.site * sites),
  };
}
