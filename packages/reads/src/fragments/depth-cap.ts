import { FragmentList } from './fragment-list.ts';
import type { SampleMolecules } from './sample-molecules.ts';

/** Zeros, one for each site. It is kept, as there may be millions of sites and thousands of samples. */
let depths = new Int32Array(0);

/**
 * A sample's fragments with at most `maxDepth` at any site. Those with the lowest lots stay, so neighbouring
 * sites keep the same molecules; a molecule loses only the sites that are full.
 */
export function capDepth(
  { fragments, lots }: Pick<SampleMolecules, 'fragments' | 'lots'>,
  siteCount: number,
  maxDepth: number,
): FragmentList {
  if (depths.length < siteCount) depths = new Int32Array(siteCount);
  const [offsets, sites, calls] = [fragments.offsets.values, fragments.sites.values, fragments.calls.values];
  const observations = fragments.sites.length;
  const clear = () => {
    for (let i = 0; i < observations; i++) depths[sites[i]] = 0;
  };
  let deepest = 0;
  for (let i = 0; i < observations; i++) deepest = Math.max(deepest, ++depths[sites[i]]);
  if (deepest <= maxDepth) {
    clear();
    return fragments;
  }

  const contenders: number[] = [];
  for (let f = 0; f < fragments.count; f++) {
    let i = offsets[f];
    while (i < offsets[f + 1] && depths[sites[i]] <= maxDepth) i++;
    if (i < offsets[f + 1]) contenders.push(f);
  }
  clear();
  const dropped = new Uint8Array(observations);
  for (const f of contenders.sort((a, b) => lots.values[a] - lots.values[b])) {
    for (let i = offsets[f]; i < offsets[f + 1]; i++) if (++depths[sites[i]] > maxDepth) dropped[i] = 1;
  }
  clear();
  const capped = new FragmentList();
  for (let f = 0; f < fragments.count; f++) {
    for (let i = offsets[f]; i < offsets[f + 1]; i++) if (!dropped[i]) capped.add(sites[i], calls[i]);
    capped.close();
  }
  return capped;
}
