import { sharedArray, type Span } from '../arrays.ts';

/**
 * What each sequenced DNA molecule shows. A sample owns a run of fragments, ordered by first site, and a
 * fragment owns a run of one or more observations, ordered by site and with no site twice.
 */
export interface Fragments {
  readonly form: 'fragments';
  /** Sample `i` has the fragments from `sampleOffsets[i]` up to `sampleOffsets[i + 1]`. */
  readonly sampleOffsets: Uint32Array;
  /** Fragment `f` has the observations from `fragmentOffsets[f]` up to `fragmentOffsets[f + 1]`. */
  readonly fragmentOffsets: Uint32Array;
  /** For each observation, an index into the sites. */
  readonly sites: Uint32Array;
  /** For each observation, 0 for REF or 1 for ALT. */
  readonly alleles: Uint8Array;
  /** For each observation, its phred-scaled error probability, from base and mapping quality. */
  readonly qualities: Uint8Array;
}

/** By phred quality, the probability of reading the allele that the molecule carries: 1 - ε. */
export const MATCH_LIKELIHOOD = Float64Array.from({ length: 256 }, (_, quality) =>
  Math.max(0.25, 1 - 10 ** (-quality / 10)),
);

/** By phred quality, the probability of reading one given other base: ε / 3. */
export const MISMATCH_LIKELIHOOD = Float64Array.from({ length: 256 }, (_, quality) =>
  Math.min(0.25, 10 ** (-quality / 10) / 3),
);

/** Zeroed fragments in memory that threads share. */
export function allocateFragments(samples: number, fragments: number, observations: number): Fragments {
  return {
    form: 'fragments',
    sampleOffsets: sharedArray(Uint32Array, samples + 1),
    fragmentOffsets: sharedArray(Uint32Array, fragments + 1),
    sites: sharedArray(Uint32Array, observations),
    alleles: sharedArray(Uint8Array, observations),
    qualities: sharedArray(Uint8Array, observations),
  };
}

/** The part that the samples own, of fragments that were allocated with room to spare. */
export function trimFragments(fragments: Fragments): Fragments {
  const count = fragments.sampleOffsets[fragments.sampleOffsets.length - 1];
  const observations = fragments.fragmentOffsets[count];
  return {
    ...fragments,
    fragmentOffsets: fragments.fragmentOffsets.subarray(0, count + 1),
    sites: fragments.sites.subarray(0, observations),
    alleles: fragments.alleles.subarray(0, observations),
    qualities: fragments.qualities.subarray(0, observations),
  };
}

/** The indices of one sample's observations. */
export function observationsOf({ sampleOffsets, fragmentOffsets }: Fragments, sample: number): Span {
  return { from: fragmentOffsets[sampleOffsets[sample]], to: fragmentOffsets[sampleOffsets[sample + 1]] };
}

/** One allele that a fragment shows. */
export interface Observation {
  readonly site: number;
  readonly allele: number;
  readonly quality: number;
}

/** Packs `[sample][fragment][observation]` lists. It is meant for tests and small inputs. */
export function packFragments(samples: readonly (readonly (readonly Observation[])[])[]): Fragments {
  const fragments = samples.flatMap((own) => own.toSorted((a, b) => a[0].site - b[0].site));
  const observations = fragments.flat();
  const packed = allocateFragments(samples.length, fragments.length, observations.length);
  samples.forEach((own, i) => (packed.sampleOffsets[i + 1] = packed.sampleOffsets[i] + own.length));
  fragments.forEach((own, f) => (packed.fragmentOffsets[f + 1] = packed.fragmentOffsets[f] + own.length));
  observations.forEach(({ site, allele, quality }, i) => {
    packed.sites[i] = site;
    packed.alleles[i] = allele;
    packed.qualities[i] = quality;
  });
  return packed;
}
