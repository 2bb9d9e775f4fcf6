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

/** The observations hidden from one sample: bases of fragments, or else whole genotypes. */
export interface Hidden {
  readonly sample: number;
  readonly sites: Uint32Array;
  /** `[observation][3]`, by ALT count. */
  readonly likelihoods: Float32Array;
}

/** A window with some evidence taken out, and that evidence. */
export interface Split {
  readonly training: Window;
  readonly hidden: readonly Hidden[];
}

/** The share of a tested sample's evidence that is hidden: more would change what is being measured. */
export const HIDDEN_SHARE = 0.1;

/** Hides a tenth of the fragments, or of the genotypes, of the `tested` samples. Each `fold` hides another tenth. */
export function holdOut(window: Window, tested: readonly number[], seed: number, fold = 0): Split {
  const random = new Random(seed);
  const draw = () => Math.floor(random.uniform() / HIDDEN_SHARE) === fold;
  const siteCount = window.sites.positions.length;
  const { evidence, hidden } =
    window.evidence.form === 'fragments'
      ? hideFragments(window.evidence, siteCount, tested, draw)
      : hideGenotypes(window.evidence, siteCount, tested, draw);
  return { training: { ...window, evidence }, hidden };
}

class HiddenList {
  readonly #sites: number[] = [];
  readonly #likelihoods: number[] = [];

  add(site: number, ref: number, het: number, alt: number) {
    this.#sites.push(site);
    this.#likelihoods.push(ref, het, alt);
  }

  /** Makes the last observation one with a further read of its site. */
  extend(ref: number, het: number, alt: number) {
    const products = this.#likelihoods.splice(-3).map((value, g) => value * [ref, het, alt][g]);
    this.#likelihoods.push(...products.map((value) => value / Math.max(...products)));
  }

  of(sample: number): Hidden {
    return {
      sample,
      sites: Uint32Array.from(this.#sites),
      likelihoods: Float32Array.from(this.#likelihoods),
    };
  }
}

/**
 * Fragments that start at one site are hidden together, as any that stayed might give the others away: they may be one
 * cell of a genotype file, and then count as one observation; or unmarked copies of a molecule, and then count once.
 */
function hideFragments(source: Fragments, siteCount: number, tested: readonly number[], draw: () => boolean) {
  const { sampleOffsets, fragmentOffsets, sites, alleles, qualities } = source;
  const keep = new Uint8Array(fragmentOffsets.length - 1).fill(1);
  const byGenotype = keep.length === sites.length;
  const hidden = tested.map((sample) => {
    const list = new HiddenList();
    /** The last sites of the hidden fragments that start where this one does. */
    let ends: number[] = [];
    for (let f = sampleOffsets[sample]; f < sampleOffsets[sample + 1]; f++) {
      const [first, last] = [sites[fragmentOffsets[f]], sites[fragmentOffsets[f + 1] - 1]];
      const follows = f > sampleOffsets[sample] && first === sites[fragmentOffsets[f - 1]];
      if (follows ? keep[f - 1] : !draw()) continue;
      keep[f] = 0;
      if (!follows) ends = [];
      if (!byGenotype && ends.includes(last)) continue;
      ends.push(last);
      for (let i = fragmentOffsets[f]; i < fragmentOffsets[f + 1]; i++) {
        const [match, mismatch] = [MATCH_LIKELIHOOD[qualities[i]], MISMATCH_LIKELIHOOD[qualities[i]]];
        const [ref, alt] = alleles[i] ? [mismatch, match] : [match, mismatch];
        if (follows && byGenotype) list.extend(ref, (ref + alt) / 2, alt);
        else list.add(sites[i], ref, (ref + alt) / 2, alt);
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
  draw: () => boolean,
) {
  const values = sharedArray(Float32Array, source.values.length);
  values.set(source.values);
  const calls = source.calls && sharedArray(Int8Array, source.calls.length);
  if (source.calls) calls?.set(source.calls);
  const hidden = tested.map((sample) => {
    const list = new HiddenList();
    for (let site = 0; site < siteCount; site++) {
      const cell = sample * siteCount + site;
      if (!draw()) continue;
      const [ref, het, alt] = values.subarray(3 * cell, 3 * cell + 3);
      if (ref === het && het === alt) continue;
      list.add(site, ref, het, alt);
      values.fill(1, 3 * cell, 3 * cell + 3);
      if (calls) calls[cell] = NO_CALL;
    }
    return list.of(sample);
  });
  return { evidence: { form: 'likelihoods' as const, values, ...(calls && { calls }) }, hidden };
}
