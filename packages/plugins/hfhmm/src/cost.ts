import { padToVectors, type Cost, type Shape } from 'weft/plugin-kit';
import { foundersForPanel } from './founder-count.ts';
import type { HfhmmOptions } from './options.ts';
import { BLOCK } from './training/panel-counts.ts';
import { COHORT_ROUNDS, PANEL_ROUNDS } from './training/train.ts';

/** Bins are cut from the data; they are seldom shorter than this, unless the sites are far apart. */
const TYPICAL_BIN_SITES = 12;
const TYPICAL_BIN_BASES = 20_000;
const TYPICAL_COHORT_FOUNDERS = 12;
const MULTIPLICATIONS_PER_SECOND = 8e9;

type Settings = Pick<HfhmmOptions, 'founderCount' | 'rounds' | 'cellSites' | 'localAncestry'>;

/** A rough cost of one window. Local ancestry is taken to be among two populations. */
export function estimateCost(options: Settings, shape: Shape & { starts: number }): Cost {
  const { sites, samples, panelHaplotypes, basePairs, starts } = shape;
  const chosen = panelHaplotypes > 0 ? foundersForPanel(panelHaplotypes) : TYPICAL_COHORT_FOUNDERS;
  const k = padToVectors(options.founderCount === 'auto' ? chosen : options.founderCount);
  const bins = Math.max(
    sites / Math.min(options.cellSites, TYPICAL_BIN_SITES),
    Math.min(sites, basePairs / TYPICAL_BIN_BASES),
  );
  const [chains, pairs] = options.localAncestry ? [2, 3] : [1, 1];
  const parameters = bins * k * k + sites * k;
  const onePass = samples * (4 * bins * k ** 3 + 8 * sites * k * k);
  const training =
    panelHaplotypes > 0
      ? (options.rounds ?? PANEL_ROUNDS) * (panelHaplotypes * 4 * bins * k * k + 200 * parameters)
      : (options.rounds ?? COHORT_ROUNDS) * onePass;
  return {
    windowBytes: Math.ceil(starts * chains * parameters),
    // Training holds two chains, their counts in float64, the kernel's copies and the trellis.
    threadBytes: Math.ceil(48 * parameters + 8 * bins * k * Math.max(k, BLOCK) + 5 * bins * panelHaplotypes),
    cpuSeconds: (starts * (training + pairs * onePass)) / MULTIPLICATIONS_PER_SECOND,
  };
}
