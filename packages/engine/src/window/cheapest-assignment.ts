/** For each row of a square matrix, its column in the one-to-one matching of least total cost (Hungarian method). */
export function cheapestAssignment(costs: readonly ArrayLike<number>[]): number[] {
  const size = costs.length;
  const rowPotential = new Float64Array(size);
  // Column `size` is an extra one, from which each row's search begins.
  const columnPotential = new Float64Array(size + 1);
  const rowOf = new Int32Array(size + 1).fill(-1);
  for (let row = 0; row < size; row++) {
    const slack = new Float64Array(size + 1).fill(Infinity);
    const cameFrom = new Int32Array(size + 1);
    const visited = new Uint8Array(size + 1);
    let column = size;
    rowOf[column] = row;
    while (rowOf[column] >= 0) {
      visited[column] = 1;
      const from = rowOf[column];
      let nearest = -1;
      for (let c = 0; c < size; c++) {
        if (visited[c]) continue;
        const reduced = costs[from][c] - rowPotential[from] - columnPotential[c];
        if (reduced < slack[c]) [slack[c], cameFrom[c]] = [reduced, column];
        if (nearest < 0 || slack[c] < slack[nearest]) nearest = c;
      }
      const step = slack[nearest];
      for (let c = 0; c <= size; c++) {
        if (visited[c]) {
          rowPotential[rowOf[c]] += step;
          columnPotential[c] -= step;
        } else slack[c] -= step;
      }
      column = nearest;
    }
    for (; column !== size; column = cameFrom[column]) rowOf[column] = rowOf[cameFrom[column]];
  }
  return costs.map((_, row) => rowOf.indexOf(row));
}
