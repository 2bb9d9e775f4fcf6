import type { GenotypeLikelihoods, Window } from '@weft/core';
import type { Address } from '../hmm/kernel.ts';
import type { Lanes } from '../hmm/layout.ts';
import type { Faults, Markers } from '../hmm/markers.ts';
import { OriginHmm } from '../hmm/origin-hmm.ts';

/** What the fit has settled. */
export interface Known {
  readonly markers: Markers;
  readonly offspringError: number;
  readonly faultsOf: (sample: number) => Faults;
}

/** Where the posteriors of some offspring go. */
export interface Receiver {
  readonly samples: readonly number[];
  /** `[sample][site][3]`, in the order of `samples`. */
  readonly probabilities: Float32Array;
  /** Takes one brood's posterior origins at a site, as `[state][stride]` with an offspring in each column. */
  readonly origins?: (brood: number, site: number, posterior: Float32Array, stride: number) => void;
}

const TOLERANCE = 1e-8;
/** Beyond this many floats, messages are rebuilt a block at a time. */
const MOST_MESSAGE_FLOATS = 2 ** 23;

/** Forward-backward with the founders fixed. Each genotype also weighs the offspring's own data at the site. */
export function decodeOffspring(
  window: Window<GenotypeLikelihoods>,
  broods: readonly Lanes[],
  { markers, offspringError, faultsOf }: Known,
  { probabilities, samples, origins: takeOrigins }: Receiver,
): void {
  const siteCount = window.sites.positions.length;
  const floats = broods.reduce(
    (total, { chain, samples }) => total + chain.origins.length * (samples.length + 3),
    0,
  );
  const blockSites = Math.max(Math.ceil(Math.sqrt(siteCount)), Math.floor(MOST_MESSAGE_FLOATS / floats));
  const hmm = new OriginHmm(window, broods, markers, { offspringError, blockSites, tolerance: TOLERANCE });
  const { width, messageSize, placements, lanes } = hmm.layout;
  const [massesAt, posteriorAt] = [hmm.rows(3), hmm.messages(1)];
  const masses = hmm.floats(massesAt, 3 * width);
  const likelihoods = hmm.floats(hmm.readsAt(0), 3 * width * siteCount);
  const faults = hmm.floats(hmm.faultsAt, 3 * width);
  hmm.setFaults(faultsOf);
  const posteriors = placements.map(({ offset }) => hmm.floats(posteriorAt, messageSize).subarray(offset));
  const offspring = [...lanes].map(([sample, lane]) => ({
    lane,
    first: 3 * siteCount * samples.indexOf(sample),
    diploid: window.ploidy[sample] - 1,
  }));
  const { confusion } = markers;

  function visit(site: number, origins: Address): void {
    hmm.calls.inherit(massesAt, origins, hmm.momentsAt(site));
    const c = 9 * site;
    const data = 3 * width * site;
    for (const { lane, first, diploid } of offspring) {
      const m0 = masses[lane];
      const m1 = masses[lane + width];
      const m2 = masses[lane + 2 * width];
      const refPrior = m0 * confusion[c] + m1 * confusion[c + 3] + m2 * confusion[c + 6];
      const hetPrior = m0 * confusion[c + 1] + m1 * confusion[c + 4] + m2 * confusion[c + 7];
      const altPrior = m0 * confusion[c + 2] + m1 * confusion[c + 5] + m2 * confusion[c + 8];
      const refFit = likelihoods[data + lane];
      const altFit = likelihoods[data + 2 * width + lane];
      const mixture = faults[lane];
      const foreign = faults[width + lane];
      const dropout = faults[2 * width + lane];
      const kept = 1 - mixture - foreign;
      const hetFit = (1 - dropout) * likelihoods[data + width + lane] + (dropout * (refFit + altFit)) / 2;
      const ref = (kept * refPrior + foreign * altPrior) * refFit;
      const het = diploid * (hetPrior + mixture * (refPrior + altPrior)) * hetFit;
      const alt = (kept * altPrior + foreign * refPrior) * altFit;
      const scale = 1 / (ref + het + alt);
      probabilities[first + 3 * site] = scale * ref;
      probabilities[first + 3 * site + 1] = scale * het;
      probabilities[first + 3 * site + 2] = scale * alt;
    }
    if (!takeOrigins) return;
    hmm.absorb(posteriorAt, origins, site);
    for (let brood = 0; brood < broods.length; brood++)
      takeOrigins(brood, site, posteriors[brood], placements[brood].row);
  }

  if (blockSites < siteCount) hmm.sweep(-1, {}, true);
  hmm.sweep(1, { site: visit });
}
