// A blank is a long stretch in which no marker tells the founders apart: they are alike there, or nothing was read.
import { range, sum, type Span } from 'weft/plugin-kit';
import { inheritedGenotypes } from '../hmm/markers.ts';
import type { OriginHmm } from '../hmm/origin-hmm.ts';
import { BLANK_START } from './genetic-map.ts';

/** Informative markers divide the map once they have data for this share of the offspring, taken together. */
const DIVIDES = 0.25;
/** On a small chromosome that is cut into so many pieces, one of this share is long too. */
const [LEAST_PIECES, LONG_SHARE] = [20, 0.2];

/** The blanks, as runs of `gaps`, which must still follow the physical distances. */
export function findBlanks(hmm: OriginHmm, gaps: Float64Array): Span[] {
  const markers = hmm.markers();
  const haplotypes = range(1, hmm.haplotypeCount);
  const pieces: Span[] = [];
  for (let site = 0, from = 0, seen = 0; site < hmm.siteCount; site++) {
    // Two founders can surely differ while it is in doubt which has ALT.
    if (haplotypes.some((haplotype) => inheritedGenotypes(markers, site, 0, haplotype)[1] > 0.5))
      seen += shareWithData(hmm, site);
    if (seen < DIVIDES && site < gaps.length) continue;
    if (site > from) pieces.push({ from, to: site });
    [from, seen] = [site, 0];
  }
  const long = Math.min(BLANK_START, pieces.length >= LEAST_PIECES ? LONG_SHARE * sum(gaps) : Infinity);
  return pieces.filter(({ from, to }) => sum(gaps.subarray(from, to)) > long);
}

function shareWithData(hmm: OriginHmm, site: number): number {
  const { width, lanes } = hmm.layout;
  const reads = hmm.floats(hmm.readsAt(site), 3 * width);
  let count = 0;
  for (let lane = 0; lane < width; lane++) {
    if (reads[lane] !== reads[lane + width] || reads[lane] !== reads[lane + 2 * width]) count++;
  }
  return count / (lanes.size || 1);
}
