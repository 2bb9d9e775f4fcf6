import {
  MATCH_LIKELIHOOD,
  MISMATCH_LIKELIHOOD,
  NO_CALL,
  Random,
  sharedArray,
  type Fragments,
  type GenotypeLikelihoods,
  type Window,
} from '@weft/core';
import { selectFragments } from '../select-fragments.ts';

/** The observations hidden from one sample. */
export interface Hidden {
  readonly sample: number;
  readonly sites: Uint32Array;
  /** `[observation][3]`, by ALT count. */
  readonly likelihoods: Float32Array;
  /** For each observation, the share of ALT that it shows; NaN if it is too weak to say. */
  readonly altShares: Float32Array;
}

/** A window with some evidence taken out, and that evidence. */
export interface Split {
  readonly training: Window;
  readonly hidden: readonly Hidden[];
}

/** The share of a tested sample's evidence that is hidden: more would change what is being measured. */
const HIDDEN_SHARE = 0.1;
/** A likelihood counts as showing a genotype when the other two together are below this. */
const DECISIVE = 0.05;

/** Hides a tenth of the fragments, or of the genotypes, of the `tested` samples. */
export function holdOut(window: Window, tested: readonly number[], seed: number): Split {
  const random = new Random(seed);
  const siteCount = window.sites.positions.length;
  const { evidence, hidden } =
    window.evidence.form === 'fragments'
      ? hideFragments(window.evidence, siteCount, tested, random)
      : hideGenotypes(window.evidence, siteCount, tested, random);
  return { training: { ...window, evidence }, hidden };
}

class HiddenList {
  readonly #sites: number[] = [];
  readonly #likelihoods: number[] = [];
  readonly #altShares: number[] = [];

  add(site: number, ref: number, het: number, alt: number, altShare: number) {
    this.#sites.push(site);
    this.#likelihoods.push(ref, het, alt);
    this.#altShares.push(altShare);
  }

  of(sample: number): Hidden {
    return {
      sample,
      sites: Uint32Array.from(this.#sites),
      likelihoods: Float32Array.from(this.#likelihoods),
      altShares: Float32Array.from(this.#altShares),
    };
  }
}

function hideFragments(source: Fragments, siteCount: number, tested: readonly number[], random: Random) {
  const { sampleOffsets, fragmentOffsets, sites, alleles, qualities } = source;
  const keep = new Uint8Array(fragmentOffsets.length - 1).fill(1);
  const hidden = tested.map((sample) => {
    const list = new HiddenList();
    for (let f = sampleOffsets[sample]; f < sampleOffsets[sample + 1]; f++) {
      if (random.uniform() >= HIDDEN_SHARE) continue;
      keep[f] = 0;
      for (let i = fragmentOffsets[f]; i < fragmentOffsets[f + 1]; i++) {
        const [match, mismatch] = [MATCH_LIKELIHOOD[qualities[i]], MISMATCH_LIKELIHOOD[qualities[i]]];
        const [ref, alt] = alleles[i] ? [mismatch, match] : [match, mismatch];
        // Unbiased for the true share, as sequencing errors are taken off.
        const error = mismatch / (match + mismatch);
        const share = error < DECISIVE ? (alleles[i] - error) / (1 - 2 * error) : NaN;
        list.add(sites[i], ref, (ref + alt) / 2, alt, share);
      }
    }
    return list.of(sample);
  });
  return { evidence: selectFragments(source, keep, { from: 0, to: siteCount }), hidden };
}

function hideGenotypes(
  source: GenotypeLikelihoods,
  siteCount: number,
  tested: readonly number[],
  random: Random,
) {
  const values = sharedArray(Float32Array, source.values.length);
  values.set(source.values);
  const calls = source.calls && sharedArray(Int8Array, source.calls.length);
  if (source.calls) calls?.set(source.calls);
  const hidden = tested.map((sample) => {
    const list = new HiddenList();
    for (let site = 0; site < siteCount; site++) {
      const cell = sample * siteCount + site;
      if (random.uniform() >= HIDDEN_SHARE) continue;
      const [ref, het, alt] = values.subarray(3 * cell, 3 * cell + 3);
      if (ref === het && het === alt) continue;
      const share = [ref, het, alt].indexOf(Math.max(ref, het, alt)) / 2;
      list.add(site, ref, het, alt, ref + het + alt < 1 + DECISIVE ? share : NaN);
      values.fill(1, 3 * cell, 3 * cell + 3);
      if (calls) calls[cell] = NO_CALL;
    }
    return list.of(sample);
  });
  return { evidence: { form: 'likelihoods' as const, values, ...(calls && { calls }) }, hidden };
}
