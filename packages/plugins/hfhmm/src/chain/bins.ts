import { CENTIMORGANS_PER_BASE } from 'weft/plugin-kit';

// These constants were tuned on the development panel.
/** A bin ends once two haplotypes are expected to differ at this many of its sites, or it is this long. */
const MOST_DIFFERENCES = 3;
const MOST_CENTIMORGANS = 0.02;

/** The bases in a genetic distance, at the rate that is taken without a map. */
export const basesOf = (centimorgans: number) => centimorgans / CENTIMORGANS_PER_BASE;

/**
 * Groups sites into bins so short that little is lost by forbidding a switch within one: two haplotypes
 * differ at about three sites of it. Rare variants therefore cost almost nothing. Gives `HaplotypeChain.binStarts`.
 */
export function cutBins(
  frequencies: Float64Array,
  centimorgans: Float64Array,
  mostSites: number,
): Uint32Array {
  const starts = [0];
  let differences = 0;
  frequencies.forEach((frequency, site) => {
    const first = starts[starts.length - 1];
    const distant = centimorgans[site] - centimorgans[first] > MOST_CENTIMORGANS;
    if (site - first >= mostSites || differences >= MOST_DIFFERENCES || distant) {
      starts.push(site);
      differences = 0;
    }
    differences += 2 * frequency * (1 - frequency);
  });
  return Uint32Array.from([...starts, frequencies.length]);
}
