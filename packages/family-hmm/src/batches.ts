import { haplotypeCount, type Family } from 'weft/plugin-kit';

/** Deals whole families into the fewest batches of about `haplotypes` or less, so that work grows linearly. */
export function batchesOf(families: readonly Family[], haplotypes: number): Family[][] {
  const total = families.reduce((count, family) => count + haplotypeCount(family), 0);
  const batches = Array.from({ length: Math.max(1, Math.ceil(total / haplotypes)) }, () => ({
    families: [] as Family[],
    size: 0,
  }));
  for (const family of families.toSorted((a, b) => haplotypeCount(b) - haplotypeCount(a))) {
    const least = batches.reduce((best, batch) => (batch.size < best.size ? batch : best));
    least.families.push(family);
    least.size += haplotypeCount(family);
  }
  return batches.map((batch) => batch.families).filter((batch) => batch.length > 0);
}
