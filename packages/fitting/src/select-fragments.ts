import { allocateFragments, trimFragments, type Fragments, type Span } from '@weft/core';

/** Copies the fragments whose flag in `keep` is set, cut to `span` and with sites counted from its start. */
export function selectFragments(source: Fragments, keep: Uint8Array, span: Span): Fragments {
  const samples = source.sampleOffsets.length - 1;
  // As large as the source, which saves a pass: pages that are never written take no memory.
  const target = allocateFragments(samples, keep.length, source.sites.length);
  for (let sample = 0; sample < samples; sample++) appendSample(target, source, sample, keep, span);
  return trimFragments(target);
}

function appendSample(
  target: Fragments,
  source: Fragments,
  sample: number,
  keep: Uint8Array,
  { from, to }: Span,
) {
  const { sampleOffsets, fragmentOffsets, sites, alleles, qualities } = source;
  let fragments = target.sampleOffsets[sample];
  let at = target.fragmentOffsets[fragments];
  for (let f = sampleOffsets[sample]; f < sampleOffsets[sample + 1]; f++) {
    if (!keep[f]) continue;
    for (let i = fragmentOffsets[f]; i < fragmentOffsets[f + 1]; i++) {
      if (sites[i] < from || sites[i] >= to) continue;
      target.sites[at] = sites[i] - from;
      target.alleles[at] = alleles[i];
      target.qualities[at++] = qualities[i];
    }
    if (at > target.fragmentOffsets[fragments]) target.fragmentOffsets[++fragments] = at;
  }
  target.sampleOffsets[sample + 1] = fragments;
}
