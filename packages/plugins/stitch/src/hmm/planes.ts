/** The floats in a plane: one for each site, and room for a vector that starts at the last. */
export function planeLength(siteCount: number): number {
  return (siteCount + 7) & ~3;
}

/** Turns `[site][founder]` probabilities into a plane for each founder, so that a vector holds four sites. */
export function toPlanes(founderAlleles: Float32Array, founderCount: number): Float32Array {
  const siteCount = founderAlleles.length / founderCount;
  const plane = planeLength(siteCount);
  const planes = new Float32Array(founderCount * plane).fill(0.5);
  for (let site = 0; site < siteCount; site++) {
    for (let k = 0; k < founderCount; k++) planes[k * plane + site] = founderAlleles[site * founderCount + k];
  }
  return planes;
}
