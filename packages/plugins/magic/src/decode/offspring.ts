import type { GenotypeLikelihoods, Window } from 'weft/plugin-kit';
import type { Address } from '../hmm/kernel.ts';
import type { Lanes } from '../hmm/layout.ts';
import type { Faults, Markers } from '../hmm/markers.ts';
import { OriginHmm } from '../hmm/origin-hmm.ts';

/**
 * What the fit has settled. Data that stray from the inherited genotype are errors, and are corrected, except
 * at a misplaced marker or in an impure sample: there the DNA itself differs, and the genotype follows it.
 */
export interface Known {
  readonly markers: Markers;
  readonly offspringError: number;
  readonly faultsOf: (sample: number) => Faults;
  readonly isMisplaced: (site: number) => boolean;
  readonly isImpure: (sample: number) => boolean;
}

/** Where the posteriors of some offspring go. */
export interface Receiver {
  readonly samples: readonly number[];
  /** `[sample][site][3]`, in the order of `samples`. */
  readonly probabilities: Float32Array;
  /** Takes one subfamily's posterior origins at a site, as `[state][stride]` with an offspring in each column. */
  readonly origins?: (subfamily: number, site: number, posterior: Float32Array, stride: number) => void;
}

const TOLERANCE = 1e-8;
/** Beyond this many floats, messages are rebuilt a block at a time. */
const MOST_MESSAGE_FLOATS = 2 ** 22;

/** Forward-backward with the founders fixed. Each genotype also weighs the offspring's own data at the site. */
export function decodeOffspring(
  window: Window<GenotypeLikelihoods>,
  subfamilies: readonly Lanes[],
  { markers, offspringError, faultsOf, isMisplaced, isImpure }: Known,
  { probabilities, samples, origins: takeOrigins }: Receiver,
): void {
  const siteCount = window.sites.positions.length;
  const floats = subfamilies.reduce(
    (total, own) => total + own.chain.origins.length * (own.samples.length + 3),
    0,
  );
  const blockSites = Math.max(Math.ceil(Math.sqrt(siteCount)), Math.floor(MOST_MESSAGE_FLOATS / floats));
  const hmm = new OriginHmm(window, subfamilies, markers, {
    offspringError,
    blockSites,
    tolerance: TOLERANCE,
  });
  const { calls } = hmm;
  const { width, messageSize, laneSpans, lanes } = hmm.layout;
  const [inherited, shown, posterior] = [hmm.rows(3), hmm.rows(3), hmm.messages(1)];
  const [ofPureAt, ofImpureAt] = [hmm.rows(3), hmm.rows(3)];
  const [ofPure, ofImpure] = [ofPureAt, ofImpureAt].map((address) => hmm.floats(address, 3 * width));
  const posteriors = laneSpans.map(({ offset }) => hmm.floats(posterior, messageSize).subarray(offset));
  const offspring = [...lanes].map(([sample, lane]) => ({
    lane,
    first: 3 * siteCount * samples.indexOf(sample),
    diploid: window.ploidy[sample] - 1,
    weights: isImpure(sample) ? ofImpure : ofPure,
  }));
  const anyImpure = offspring.some(({ weights }) => weights === ofImpure);

  function visit(site: number, origins: Address): void {
    calls.inherit(inherited, origins, hmm.altPairsAt(site));
    calls.confuse(shown, inherited, hmm.confusionAt(site));
    if (isMisplaced(site)) calls.multiply(ofPureAt, shown, hmm.likelihoodsAt(site));
    else calls.multiply(ofPureAt, inherited, hmm.blur(site));
    if (anyImpure) calls.weighAfterFaults(ofImpureAt, shown, hmm.readsAt(site), hmm.faultsAt);
    writeGenotypes(probabilities, site, offspring, width);
    if (!takeOrigins) return;
    hmm.absorb(posterior, origins, site);
    laneSpans.forEach(({ row }, subfamily) => takeOrigins(subfamily, site, posteriors[subfamily], row));
  }

  hmm.setFaults(faultsOf);
  if (blockSites < siteCount) hmm.sweep(-1, {}, true);
  hmm.sweep(1, { site: visit });
}

/** An offspring's place in the kernel's rows and in the result. */
interface Place {
  readonly lane: number;
  readonly first: number;
  readonly diploid: number;
  /** Three rows: its posterior up to a factor. */
  readonly weights: Float32Array;
}

function writeGenotypes(
  probabilities: Float32Array,
  site: number,
  offspring: readonly Place[],
  width: number,
) {
  for (const { lane, first, diploid, weights } of offspring) {
    const ref = weights[lane];
    const het = diploid * weights[lane + width];
    const alt = weights[lane + 2 * width];
    const scale = 1 / (ref + het + alt);
    probabilities[first + 3 * site] = scale * ref;
    probabilities[first + 3 * site + 1] = scale * het;
    probabilities[first + 3 * site + 2] = scale * alt;
  }
}
