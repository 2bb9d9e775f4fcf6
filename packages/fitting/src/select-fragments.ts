import { allocateFragments, type Fragments, type Span } from '@weft/core';

/** Copies the fragments whose flag in `keep` is set, cut to `span` and with sites counted from its start. */
export function selectFragments(source: Fragments, keep: Uint8Array, span: Span): Fragments {
  const { sampleOffsets, fragmentOffsets, sites, alleles, qualities } = source;
  const samples = sampleOffsets.length - 1;
  const walk = (target?: Fragments) => {
    let [fragments, observations] = [0, 0];
    for (let sample = 0; sample < samples; sample++) {
      for (let f = sampleOffsets[sample]; f < sampleOffsets[sample + 1]; f++) {
        if (!keep[f]) continue;
        const before = observations;
        for (let i = fragmentOffsets[f]; i < fragmentOffsets[f + 1]; i++) {
          if (sites[i] < span.from || sites[i] >= span.to) continue;
          if (target) {
            target.sites[observations] = sites[i] - span.from;
            target.alleles[observations] = alleles[i];
            target.qualities[observations] = qualities[i];
          }
          observations++;
        }
        if (observations > before) fragments++;
        if (target) target.fragmentOffsets[fragments] = observations;
      }
      if (target) target.sampleOffsets[sample + 1] = fragments;
    }
    return { fragments, observations };
  };
  const { fragments, observations } = walk();
  const selected = allocateFragments(samples, fragments, observations);
  walk(selected);
  return selected;
}
