import { openVariantFile } from '../genotypes/variant-file.ts';
import { SiteListBuilder, type Kept } from './builder.ts';
import type { SiteList } from './contig-sites.ts';
import { withinRegion, type ReadOptions } from './region.ts';
import type { Variant } from './site-log.ts';
import { readSiteTable } from './site-table.ts';

export async function gatherSites(
  path: string,
  batches: AsyncIterable<readonly Variant[]>,
  kept: Kept,
): Promise<SiteList> {
  const builder = new SiteListBuilder(kept);
  for await (const batch of batches) for (const variant of batch) builder.add(variant);
  return builder.finish(path);
}

/** Every variant of a site list in any format, in the file's order. */
export async function* readVariants(
  path: string,
  options: ReadOptions,
): AsyncGenerator<readonly Variant[], void> {
  const source = await openVariantFile(path, options);
  yield* source?.records() ?? withinRegion(readSiteTable(path, options.warn), options.region);
}

/** The biallelic SNPs of a posfile or another table, a VCF, a BCF or a .bim, sorted and each once. */
export function readSiteList(path: string, options: ReadOptions): Promise<SiteList> {
  return gatherSites(path, readVariants(path, options), 'snps');
}
