// Decoding that allows for a sample's foreign reads, on a worker.
import {
  observationsOf,
  ownLikelihoods,
  type DecodeRequest,
  type Fragments,
  type Model,
  type Options,
  type Posteriors,
  type Span,
  type Window,
} from '@weft/core';
import { decodeFits, GENOTYPES_ONLY } from '@weft/fitting';
import {
  addBalance,
  allowForForeign,
  FOREIGN_SHARES,
  foreignLikelihoods,
  fragmentLikelihoods,
  likeliestShare,
  type BalanceTally,
} from '@weft/reads';
import type { SiteScreen } from '@weft/store';
import {
  backgroundOf,
  excessOf,
  looksForeign,
  supportNeeded,
  uncertaintyOf,
  type Background,
} from './background.ts';

/** A fitted window with its reads. */
export interface Screened extends SiteScreen {
  readonly model: Model;
  readonly fits: readonly unknown[];
  readonly window: Window;
  readonly reads: Fragments;
}

// These were tuned on the same data as the constants of background.ts.
/** Separation starts from a high share, as from a low one it stays with the first decoding's mistakes. */
const FIRST_SHARE = 0.25;
const ROUNDS = 3;
/** It finds up to this many times the share that one genome shows. More means that the second only patches a poor fit. */
const MOST_GROWTH = 3.5;
/** What a second genome needs without other signs: more near a half, where it may be the host's own other haplotype. */
const ON_ITS_OWN = [
  { mostShare: 0.35, leastSupport: 8 },
  { mostShare: 0.45, leastSupport: 70 },
];
/**
 * A guest with one haplotype twice looks much like twice its share of a guest that has it once, beside one of the host's.
 * So above this share, a lower one is tried, and is taken if it keeps so much of the support. A true 40% keeps about half.
 */
const DOUBLED = { share: 0.26, tried: 0.15, support: 0.7 };

/** Writes a site's posteriors with its own reads taken out. */
function setPrior(priors: Float32Array, posteriors: Float32Array, own: Float32Array, at: number): void {
  const ref = posteriors[at] / (own[at] + 1e-6);
  const het = posteriors[at + 1] / (own[at + 1] + 1e-6);
  const alt = posteriors[at + 2] / (own[at + 2] + 1e-6);
  const scale = 1 / (ref + het + alt);
  priors[at] = ref * scale;
  priors[at + 1] = het * scale;
  priors[at + 2] = alt * scale;
}

/** `[site][3]`: what a sample's haplotypes say of the sites of `span` that pass. */
function priorsOf(
  { filters }: Screened,
  window: Window,
  sample: number,
  posteriors: Float32Array,
  { from, to }: Span,
): Float32Array {
  const own = ownLikelihoods(window, sample);
  const priors = new Float32Array(posteriors.length);
  for (let site = from; site < to; site++)
    if (filters[site] === 0) setPrior(priors, posteriors, own, 3 * site);
  return priors;
}

/** Each sample's `foreignLikelihoods` in `span`. Every sample needs them, so only the sites with reads get a prior. */
function foreignLikelihoodsOf(
  screened: Screened,
  samples: readonly number[],
  { probabilities }: Posteriors,
  span: Span,
): Float64Array[] {
  const { filters, window, reads } = screened;
  const length = 3 * filters.length;
  const [room, priors] = [new Float32Array(length), new Float32Array(length)];
  return samples.map((sample, row) => {
    const own = ownLikelihoods(window, sample, room);
    const posteriors = probabilities.subarray(row * length, (row + 1) * length);
    const { from, to } = observationsOf(reads, sample);
    for (let i = from; i < to; i++) {
      const site = reads.sites[i];
      if (site >= span.from && site < span.to && filters[site] === 0)
        setPrior(priors, posteriors, own, 3 * site);
    }
    return foreignLikelihoods({ reads, sample, priors, frequencies: screened.frequencies });
  });
}

const wholeOf = ({ filters }: Screened): Span => ({ from: 0, to: filters.length });

function decodePriors(
  screened: Screened,
  window: Window,
  request: DecodeRequest<Options>,
  span = wholeOf(screened),
) {
  const posteriors = decodeFits(screened.model, screened.fits, window, request);
  const length = 3 * window.sites.positions.length;
  const priors = (row: number) =>
    priorsOf(
      screened,
      window,
      request.samples[row],
      posteriors.probabilities.subarray(row * length, (row + 1) * length),
      span,
    );
  return { posteriors, priors };
}

/** What some samples' reads show beside their haplotypes. */
export interface Gauge {
  readonly background: Background;
  readonly balance: BalanceTally;
}

/** Nothing if fewer than `least` of the samples have reads. */
export function gauge(screened: Screened, request: DecodeRequest<Options>, least: number): Gauge | undefined {
  const balance = { reads: 0, alts: 0, expected: 0 };
  const { priors } = decodePriors(screened, screened.window, request);
  const gauged = request.samples.flatMap((sample, row) => {
    const own = { ...screened, sample, priors: priors(row) };
    const logs = foreignLikelihoods(own);
    addBalance(balance, own);
    return logs.some(Boolean) ? { share: likeliestShare(logs).share, uncertainty: uncertaintyOf(own) } : [];
  });
  if (gauged.length < least) return undefined;
  return {
    background: backgroundOf(
      gauged.map(({ share }) => share),
      supportNeeded(gauged.map(({ uncertainty }) => uncertainty)),
    ),
    balance,
  };
}

/** Of one sample: so many of its reads are not of the genome in question, and show ALT so often. */
interface Admixture {
  readonly sample: number;
  readonly share: number;
  readonly frequencies: Float32Array;
}

function allowingFor({ window, reads, filters }: Screened, admixtures: readonly Admixture[]): Window {
  const qualities = reads.qualities.slice();
  for (const { sample, share, frequencies } of admixtures)
    allowForForeign({ reads, sample, frequencies }, share, qualities);
  const fragments = { ...reads, qualities };
  if (window.evidence.form === 'fragments') return { ...window, evidence: fragments };
  return { ...window, evidence: fragmentLikelihoods(fragments, filters.length, window.ploidy) };
}

/** The share of ALT that a genome's reads should show; the cohort's where it has no prior. */
const altShares = ({ frequencies }: Screened, priors: Float32Array) =>
  frequencies.map((frequency, site) =>
    priors[3 * site] + priors[3 * site + 1] + priors[3 * site + 2] > 0
      ? priors[3 * site + 1] / 2 + priors[3 * site + 2]
      : frequency,
  );

/**
 * The foreign reads are mostly one individual's, whose haplotypes the model can find as well. So each of the two
 * genomes is decoded in turn, from the reads that the other does not explain. If the shares are `held`, only the last
 * round changes them.
 */
function separate(
  screened: Screened,
  request: DecodeRequest<Options>,
  start: readonly Admixture[],
  { core, held = false }: { core: Span; held?: boolean },
) {
  const asked = { ...request, samples: start.map(({ sample }) => sample), wanted: GENOTYPES_ONLY };
  let found: readonly Admixture[] = start;
  let ofHosts: Float32Array[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const hosts = decodePriors(screened, allowingFor(screened, found), asked);
    ofHosts = found.map((_, row) => hosts.priors(row));
    const asForeign = found.map(({ sample, share }, row) => ({
      sample,
      share: 1 - Math.max(share, FOREIGN_SHARES[1]),
      frequencies: altShares(screened, ofHosts[row]),
    }));
    const guests = decodePriors(screened, allowingFor(screened, asForeign), asked);
    found = found.map(({ sample, share }, row) => {
      const frequencies = altShares(screened, guests.priors(row));
      if (held && round < ROUNDS - 1) return { sample, frequencies, share };
      const priors = ofHosts[row].fill(0, 0, 3 * core.from).fill(0, 3 * core.to);
      const logs = foreignLikelihoods({ ...screened, sample, priors, frequencies });
      return { sample, frequencies, share: likeliestShare(logs).share };
    });
  }
  return found.map((admixture, row) => ({ ...screened, ...admixture, priors: ofHosts[row] }));
}

function atLowerShares(
  screened: Screened,
  request: DecodeRequest<Options>,
  mixed: readonly Admixture[],
  core: Span,
) {
  const start = mixed
    .filter(({ share }) => share > DOUBLED.share)
    .map(({ sample }) => ({ sample, share: DOUBLED.tried, frequencies: screened.frequencies }));
  return start.length > 0 ? separate(screened, request, start, { core, held: true }) : [];
}

/**
 * Decodes some samples, and again if any has foreign reads. It gives the window as it was then read, and each sample's
 * log-likelihoods in `core`.
 */
export function decodeScreened(
  screened: Screened,
  request: DecodeRequest<Options>,
  background: Background,
  core: Span,
): { posteriors: Posteriors; window: Window; logs: Float64Array[] } {
  const { samples } = request;
  const { posteriors, priors } = decodePriors(screened, screened.window, request, core);
  const logs = foreignLikelihoodsOf(screened, samples, posteriors, core);
  const areClear = logs.map((own) => excessOf(own, background).isClear);
  const suspects = samples.filter((_, row) => areClear[row] || background.searchesAll);
  if (suspects.length === 0) return { posteriors, logs, window: screened.window };
  const start = suspects.map((sample) => ({ sample, share: FIRST_SHARE, frequencies: screened.frequencies }));
  const mixed = separate(screened, request, start, { core }).flatMap((apart): Admixture | [] => {
    const row = samples.indexOf(apart.sample);
    const together = foreignLikelihoods(apart);
    const accept = () => ((logs[row] = together), apart);
    const { support } = likeliestShare(together);
    const standsAlone = ON_ITS_OWN.some(
      ({ mostShare, leastSupport }) => apart.share < mostShare && support > leastSupport,
    );
    if (background.searchesAll && standsAlone && looksForeign(apart, core, background)) return accept();
    if (!areClear[row]) return [];
    const first = { ...screened, sample: apart.sample, priors: priors(row) };
    const { share } = likeliestShare(logs[row]);
    const alone = likeliestShare(foreignLikelihoods({ ...first, priors: apart.priors })).share;
    const isForeign = looksForeign(first, core, background);
    if (
      apart.share <= MOST_GROWTH * Math.max(share, alone) &&
      (isForeign || looksForeign(apart, core, background))
    )
      return accept();
    // A poor fit says nothing of the share.
    if (!isForeign) logs[row].fill(0);
    return isForeign ? { ...first, share } : [];
  });
  if (mixed.length === 0) return { posteriors, logs, window: screened.window };
  for (const lower of atLowerShares(screened, request, mixed, core)) {
    const [row, own] = [samples.indexOf(lower.sample), foreignLikelihoods(lower)];
    if (likeliestShare(own).support >= DOUBLED.support * likeliestShare(logs[row]).support) logs[row] = own;
  }
  const window = allowingFor(screened, mixed);
  return { posteriors: decodeFits(screened.model, screened.fits, window, request), window, logs };
}
