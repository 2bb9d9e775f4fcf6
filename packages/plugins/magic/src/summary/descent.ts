import { range, type GenotypeLikelihoods, type Window } from 'weft/plugin-kit';
import { OriginCollector } from '../decode/origins.ts';
import type { CrossParameters } from '../fit/fit.ts';
import { coarsen } from '../fit/genetic-map.ts';
import { BLOCK_SITES } from '../fit/learner.ts';
import type { Faults } from '../hmm/markers.ts';
import { OriginHmm } from '../hmm/origin-hmm.ts';
import type { MagicOptions } from '../options.ts';
import type { Subfamily } from '../population/subfamilies.ts';
import { haplotypeNames } from '../population/founders.ts';
import { junctionsOf, mapExpansion } from '../process/process.ts';

/** Origins are followed in steps with this chance of a junction on a chromosome. */
const STEP_JUNCTIONS = 0.01;
const TOLERANCE = 1e-4;
const MOST_POINTS = 64;
/** Shares are stored as parts of this. */
export const WHOLE = 0xffff;

/** How one offspring descends from the founders, along a window. */
export interface Descent {
  /** The first site after each crossover of its mosaic. */
  readonly crossovers: number[];
  /** `[point][founder, then one more]`: each founder's expected share, then the chance that the two origins differ. */
  readonly shares: Uint16Array;
}

/** Adds an origin of some probability to `shares`, which is laid out as one point of a {@link Descent}. */
export function addOrigin(shares: Float64Array, [a, b]: readonly number[], weight: number, outbred: boolean) {
  shares[outbred ? a >> 1 : a] += weight / 2;
  shares[outbred ? b >> 1 : b] += weight / 2;
  if (a !== b) shares[shares.length - 1] += weight;
}

/** Follows the offspring of each subfamily along a window. `points` are the sites of their shares, evenly spread. */
export function traceDescent(
  { markers, population: { founders } }: CrossParameters,
  window: Window<GenotypeLikelihoods>,
  subfamilies: readonly Subfamily[],
  {
    offspringError,
    faultsOf,
  }: Pick<MagicOptions, 'offspringError'> & { faultsOf: (sample: number) => Faults },
): { points: number[]; descents: Descent[][] } {
  const siteCount = window.sites.positions.length;
  const pointCount = Math.min(siteCount, MOST_POINTS);
  const points = range(0, pointCount).map((i) => Math.floor(((i + 0.5) * siteCount) / pointCount));
  if (subfamilies.length === 0) return { points, descents: [] };
  const expansion = Math.max(1, ...subfamilies.map(({ process }) => mapExpansion(junctionsOf(process))));
  const gaps = coarsen(markers.gaps, STEP_JUNCTIONS / expansion);
  // Between two steps, all sites have the origins of the first.
  const firsts = range(0, siteCount).filter((site) => site === 0 || gaps[site - 1] > 0);

  const settings = { offspringError, blockSites: BLOCK_SITES, tolerance: TOLERANCE };
  const hmm = new OriginHmm(window, subfamilies, { ...markers, gaps }, settings);
  const { messageSize, laneSpans } = hmm.layout;
  const posterior = hmm.messages(1);
  const posteriors = laneSpans.map(({ offset }) => hmm.floats(posterior, messageSize).subarray(offset));
  const collectors = subfamilies.map(
    (own) => new OriginCollector(own, haplotypeNames(founders), firsts.length, false),
  );
  const own = new Float64Array(founders.members.length + 1);
  const shares = subfamilies.map(({ samples }) =>
    samples.map(() => new Uint16Array(pointCount * own.length)),
  );
  let [step, point] = [0, 0];

  function notePoint({ chain, samples }: Subfamily, subfamily: number): void {
    for (let i = 0; i < samples.length; i++) {
      own.fill(0);
      for (let state = 0; state < chain.origins.length; state++) {
        const weight = posteriors[subfamily][state * laneSpans[subfamily].row + i];
        addOrigin(own, chain.origins[state], weight, founders.outbred);
      }
      for (let k = 0; k < own.length; k++)
        shares[subfamily][i][point * own.length + k] = Math.round(WHOLE * Math.min(1, own[k]));
    }
  }
  hmm.setFaults(faultsOf);
  hmm.sweep(-1, {}, true);
  hmm.sweep(1, {
    site(site, origins) {
      if (site !== firsts[step]) return;
      hmm.absorb(posterior, origins, site);
      collectors.forEach((collector, subfamily) =>
        collector.add(step, posteriors[subfamily], laneSpans[subfamily].row),
      );
      for (step++; points[point] < (firsts[step] ?? siteCount); point++) subfamilies.forEach(notePoint);
    },
  });

  const descents = subfamilies.map(({ samples, process }, subfamily) =>
    samples.map((_, i) => {
      const crossovers = collectors[subfamily].mosaic(i).flatMap(({ from, origin: [a, b] }, k, stretches) => {
        const [c, d] = stretches[Math.max(0, k - 1)].origin;
        // In an inbred line, one crossover of an earlier generation is on both chromosomes.
        const isShared = a === b && c === d && junctionsOf(process).shared > 0;
        return Array<number>(Number(a !== c) + Number(b !== d && !isShared)).fill(firsts[from]);
      });
      return { crossovers, shares: shares[subfamily][i] };
    }),
  );
  return { points, descents };
}
