/**
 * Groups sites into cells, none wider than `width` on the ascending `coordinates` or holding more than `mostSites`.
 * Returns the first site of each, then the number of sites.
 */
export function cutCells(coordinates: ArrayLike<number>, width: number, mostSites = Infinity): Uint32Array {
  const starts = [0];
  for (let site = 1; site < coordinates.length; site++) {
    const first = starts[starts.length - 1];
    if (coordinates[site] - coordinates[first] >= width || site - first >= mostSites) starts.push(site);
  }
  return Uint32Array.from([...starts, coordinates.length]);
}

/** For each cell, the distance from the middle of the one before it; 0 for the first. */
export function cellDistances(cellStarts: Uint32Array, coordinates: ArrayLike<number>): Float64Array {
  const middle = (cell: number) =>
    (coordinates[cellStarts[cell]] + coordinates[cellStarts[cell + 1] - 1]) / 2;
  return Float64Array.from({ length: cellStarts.length - 1 }, (_, cell) =>
    cell === 0 ? 0 : middle(cell) - middle(cell - 1),
  );
}

/** The cell of each site. */
export function cellsOfSites(cellStarts: Uint32Array): Uint32Array {
  const cells = new Uint32Array(cellStarts[cellStarts.length - 1]);
  for (let cell = 0; cell + 1 < cellStarts.length; cell++)
    cells.fill(cell, cellStarts[cell], cellStarts[cell + 1]);
  return cells;
}
