/**
 * Groups sites into bins, none wider than `width` on the ascending `coordinates` or holding more than `mostSites`.
 * Returns the first site of each, then the number of sites.
 */
export function cutBins(coordinates: ArrayLike<number>, width: number, mostSites = Infinity): Uint32Array {
  const starts = [0];
  for (let site = 1; site < coordinates.length; site++) {
    const first = starts[starts.length - 1];
    if (coordinates[site] - coordinates[first] >= width || site - first >= mostSites) starts.push(site);
  }
  return Uint32Array.from([...starts, coordinates.length]);
}

/** For each bin, the distance from the middle of the one before it; 0 for the first. */
export function binDistances(binStarts: Uint32Array, coordinates: ArrayLike<number>): Float64Array {
  const middle = (bin: number) => (coordinates[binStarts[bin]] + coordinates[binStarts[bin + 1] - 1]) / 2;
  return Float64Array.from({ length: binStarts.length - 1 }, (_, bin) =>
    bin === 0 ? 0 : middle(bin) - middle(bin - 1),
  );
}

/** The bin of each site. */
export function binsOfSites(binStarts: Uint32Array): Uint32Array {
  const bins = new Uint32Array(binStarts[binStarts.length - 1]);
  for (let bin = 0; bin + 1 < binStarts.length; bin++) bins.fill(bin, binStarts[bin], binStarts[bin + 1]);
  return bins;
}
