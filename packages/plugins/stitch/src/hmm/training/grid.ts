import { clamp, type Window } from 'weft/plugin-kit';
import { reachWithin, type Binning } from '../bin-fragments.ts';
import { binDistances, cutBins } from '../bins.ts';
import type { TrainingSettings } from './settings.ts';

/** For each bin, the probability of a switch on entering it: before any data, at least, and at most. */
export interface Rates {
  readonly expected: Float32Array;
  readonly least: Float32Array;
  readonly most: Float32Array;
}

export type Grid = Binning & Rates;

/** The most that a bin spans, in expected switches and in sites. */
interface BinLimits {
  readonly switches: number;
  readonly sites: number;
}

// These constants were tuned on the development cohorts.
/** Founders are found on coarse bins, which are cheap; a large cohort does as well with fewer still. */
export const COARSE: BinLimits = { switches: 0.02, sites: 48 };
export const COARSER: BinLimits = { switches: 0.05, sites: 48 };
/** The last rounds need fine bins to place each switch. */
const FINE: BinLimits = { switches: 0.01, sites: 8 };
/** More reads place a switch more closely, and a bin with more than this from each sample would be too sure of it. */
const FINE_BIN_READS = 1.2;
/** A molecule is cut where it would span this many expected switches. */
const MOLECULE_SWITCHES = 0.1;
const MORGANS_PER_BASE_AT_1_CM_PER_MB = 1e-8;
/** Keeps the chain's arithmetic within range where sites are very close or very far apart. */
const [LEAST_SWITCH, MOST_SWITCH] = [1e-7, 0.999];

type Positions = Pick<Window, 'sites' | 'centimorgans'>;

/** For each site, the switches that a haplotype is expected to have made since the first. */
function expectedSwitches(
  { sites, centimorgans }: Positions,
  { generations, rate, minRate }: Pick<TrainingSettings, 'generations' | 'rate' | 'minRate'>,
): Float64Array {
  const switches = new Float64Array(sites.positions.length);
  for (let site = 1; site < switches.length; site++) {
    const unit = (sites.positions[site] - sites.positions[site - 1]) * MORGANS_PER_BASE_AT_1_CM_PER_MB;
    // A flat stretch of a map must not forbid switches.
    const morgans = centimorgans
      ? Math.max((centimorgans[site] - centimorgans[site - 1]) / 100, unit * minRate)
      : unit * rate;
    switches[site] = switches[site - 1] + generations * morgans;
  }
  return switches;
}

/** Where fragments are cut: where they would span a switch, or if reads are to be ignored, at every site. */
function fragmentReach(window: Positions, settings: TrainingSettings): Uint32Array {
  return reachWithin(expectedSwitches(window, settings), settings.readAware ? MOLECULE_SWITCHES : 0);
}

/** By the mean reads of a sample at a site. */
export function fineBins(depth: number): BinLimits {
  return { ...FINE, sites: clamp(Math.round(FINE_BIN_READS / depth), 2, FINE.sites) };
}

export function makeGrid(window: Window, settings: TrainingSettings, limits: BinLimits): Grid {
  const { positions } = window.sites;
  const switches = expectedSwitches(window, settings);
  const binStarts = settings.binWidth
    ? cutBins(positions, settings.binWidth)
    : cutBins(switches, limits.switches, limits.sites);
  const toProbabilities = (distances: Float64Array) =>
    Float32Array.from(distances, (distance, bin) =>
      bin === 0 ? 1 : Math.min(MOST_SWITCH, Math.max(LEAST_SWITCH, -Math.expm1(-distance))),
    );
  const bases = binDistances(binStarts, positions);
  const atRate = (rate: number) =>
    toProbabilities(
      bases.map((length) => length * rate * MORGANS_PER_BASE_AT_1_CM_PER_MB * settings.generations),
    );
  const [least, most] = [atRate(settings.minRate), atRate(settings.maxRate)];
  const expected = toProbabilities(binDistances(binStarts, switches));
  return {
    binStarts,
    reach: fragmentReach(window, settings),
    expected,
    least,
    most: most.map((bound, bin) => Math.max(bound, expected[bin])),
  };
}
