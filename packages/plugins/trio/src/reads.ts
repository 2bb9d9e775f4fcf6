import type { Observed, Phaser } from '@weft/family-hmm';
import {
  MATCH_LIKELIHOOD,
  MISMATCH_LIKELIHOOD,
  observationsOf,
  type Fragments,
  type Span,
} from 'weft/plugin-kit';

/** A fragment is cut into pieces that span at most this many sites, which bounds the work on long reads. */
const REACH = 16;
/**
 * Messages treat sites as independent, so they count the doubt over which haplotype a read came from once for
 * each site in disequilibrium. Every observation is therefore taken to share its doubt with this many more.
 * Tuned on the development trios.
 */
const SHARED_ELSEWHERE = 0.3;
/** Mismapped reads can be wrong together, however many they are. */
const LEAST_LIKELIHOOD = 1e-7;
const MISMATCH = MISMATCH_LIKELIHOOD.map((likelihood) => Math.max(likelihood, 1e-4));
/** The root of an observation that is alone on its molecule. */
const LONE_ROOT = Math.fround(1 / Math.fround(1 + SHARED_ELSEWHERE));
/** By quality. */
const LOGS = {
  match: Float64Array.from(MATCH_LIKELIHOOD, Math.log),
  mismatch: Float64Array.from(MISMATCH, Math.log),
  lone: Float64Array.from(MISMATCH, (_, quality) => Math.log(inHeterozygote(quality, 0.5, LONE_ROOT))),
};

/**
 * Turns fragments into likelihoods by site. A fragment that shows the same difference between two haplotypes at
 * n sites is one draw of a haplotype and not n, so the chance of that draw enters each site as its n-th root.
 */
export class Reads implements Observed {
  readonly #fragments: Fragments;
  readonly #sites: number;
  readonly #likelihoods: Float32Array[] = [];
  /** `[site][REACH][4]`: how often the cohort's fragments show each pair of alleles at a site and a later one. */
  readonly #pairs: Float32Array;

  constructor(fragments: Fragments, sites: number) {
    this.#fragments = fragments;
    this.#sites = sites;
    this.#pairs = new Float32Array(4 * REACH * sites).fill(0.1);
    const { alleles, sampleOffsets } = fragments;
    for (let sample = 0; sample + 1 < sampleOffsets.length; sample++) {
      for (const { from, to } of this.#linkedPieces(sample)) {
        for (let i = from; i < to; i++) {
          for (let j = i + 1; j < to; j++) this.#pairs[this.#pairAt(i, j) + 2 * alleles[i] + alleles[j]]++;
        }
      }
    }
  }

  /** Every start and every decoding asks again, so they are kept; nobody may change them. */
  readonly likelihoodsOf = (sample: number): Float32Array =>
    (this.#likelihoods[sample] ??= this.#weigh(sample));

  #weigh(sample: number): Float32Array {
    const { sites, alleles, qualities } = this.#fragments;
    const { from, to } = observationsOf(this.#fragments, sample);
    const roots = this.#rootsOf(sample);
    const logs = new Float64Array(3 * this.#sites);
    for (let i = from; i < to; i++) {
      const at = 3 * sites[i];
      logs[at + 2 * alleles[i]] += LOGS.match[qualities[i]];
      logs[at + 1] +=
        roots[i - from] === LONE_ROOT
          ? LOGS.lone[qualities[i]]
          : Math.log(inHeterozygote(qualities[i], 0.5, roots[i - from]));
      logs[at + 2 - 2 * alleles[i]] += LOGS.mismatch[qualities[i]];
    }
    const likelihoods = new Float32Array(logs.length).fill(1);
    for (let at = 0; at < logs.length; at += 3) {
      const best = Math.max(logs[at], logs[at + 1], logs[at + 2]);
      for (let i = at; best < 0 && i < at + 3; i++)
        likelihoods[i] = logs[i] === best ? 1 : Math.max(LEAST_LIKELIHOOD, Math.exp(logs[i] - best));
    }
    return likelihoods;
  }

  /** A fragment's other sites say which haplotype it came from, and so tell 0|1 from 1|0. */
  readonly phaserOf = (sample: number): Phaser | undefined => {
    const pieces = this.#linkedPieces(sample);
    if (pieces.length === 0) return undefined;
    const { sites, alleles, qualities } = this.#fragments;
    const first = observationsOf(this.#fragments, sample).from;
    const likelihoods = this.likelihoodsOf(sample);
    const roots = this.#rootsOf(sample);
    const unphased = roots.map((root, i) => inHeterozygote(qualities[first + i], 0.5, root));
    const odds = new Float64Array(REACH);

    return (own, above, below) => {
      for (let site = 0; site < this.#sites; site++)
        own[4 * site + 1] = own[4 * site + 2] = likelihoods[3 * site + 1];
      for (const { from, to } of pieces) {
        let product = 1;
        for (let i = from; i < to; i++) {
          const [at, site] = [4 * sites[i], 3 * sites[i]];
          const [match, mismatch] = [MATCH_LIKELIHOOD[qualities[i]], MISMATCH[qualities[i]]];
          // A homozygote shows an allele equally from either haplotype, and its likelihood holds that already.
          const alike =
            above[at] * below[at] * likelihoods[site] + above[at + 3] * below[at + 3] * likelihoods[site + 2];
          const others = likelihoods[site + 1] / unphased[i - first];
          const onFirst = above[at + 1 + alleles[i]] * below[at + 1 + alleles[i]] * others;
          const onSecond = above[at + 2 - alleles[i]] * below[at + 2 - alleles[i]] * others;
          odds[i - from] =
            (alike + onFirst * match + onSecond * mismatch) / (alike + onFirst * mismatch + onSecond * match);
          product *= odds[i - from];
        }
        for (let i = from; i < to; i++) {
          const fromFirst = product / (product + odds[i - from]);
          const [quality, root, before] = [qualities[i], roots[i - first], unphased[i - first]];
          scale(own, 4 * sites[i] + 1 + alleles[i], inHeterozygote(quality, fromFirst, root) / before);
          scale(own, 4 * sites[i] + 2 - alleles[i], inHeterozygote(quality, 1 - fromFirst, root) / before);
        }
      }
    };
  };

  /** The stretches of a sample's observations that are on one molecule, and more than one. */
  #linkedPieces(sample: number): Span[] {
    const { sampleOffsets, fragmentOffsets, sites } = this.#fragments;
    const pieces: Span[] = [];
    for (let f = sampleOffsets[sample]; f < sampleOffsets[sample + 1]; f++) {
      for (let from = fragmentOffsets[f], to = from + 1; from < fragmentOffsets[f + 1]; from = to++) {
        while (to < fragmentOffsets[f + 1] && sites[to] - sites[from] < REACH) to++;
        if (to - from > 1) pieces.push({ from, to });
      }
    }
    return pieces;
  }

  #pairAt(earlier: number, later: number): number {
    const { sites } = this.#fragments;
    return 4 * (REACH * sites[earlier] + sites[later] - sites[earlier]);
  }

  /** For each of a sample's observations, 1 / n, with the n to expect if its site is heterozygous. */
  #rootsOf(sample: number): Float32Array {
    const { from: first, to: last } = observationsOf(this.#fragments, sample);
    const counts = new Float32Array(last - first).fill(1 + SHARED_ELSEWHERE);
    for (const { from, to } of this.#linkedPieces(sample)) {
      for (let i = from; i < to; i++) {
        for (let j = i + 1; j < to; j++) {
          const at = this.#pairAt(i, j);
          const [refRef, refAlt, altRef, altAlt] = [
            this.#pairs[at],
            this.#pairs[at + 1],
            this.#pairs[at + 2],
            this.#pairs[at + 3],
          ];
          const differAtBoth = refRef * altAlt + refAlt * altRef;
          counts[i - first] += differAtBoth / ((refRef + refAlt) * (altRef + altAlt));
          counts[j - first] += differAtBoth / ((refRef + altRef) * (refAlt + altAlt));
        }
      }
    }
    return counts.map((count) => 1 / count);
  }
}

/** The likelihood of a base, if with `chance` its fragment is from the haplotype that has its allele. */
function inHeterozygote(quality: number, chance: number, root: number): number {
  return (
    MISMATCH[quality] + Math.exp(root * Math.log(chance)) * (MATCH_LIKELIHOOD[quality] - MISMATCH[quality])
  );
}

function scale(likelihoods: Float32Array, at: number, factor: number): void {
  likelihoods[at] = Math.min(1 / LEAST_LIKELIHOOD, Math.max(LEAST_LIKELIHOOD, likelihoods[at] * factor));
}
