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

/** The biallelic SNPs of a posfile or another table, a VCF, a BCF or a .bim, sorted and each once. */
export async function readSiteList(path: string, options: ReadOptions): Promise<SiteList> {
  const source = await openVariantFile(path, options);
  const variants = source?.records() ?? withinRegion(readSiteTable(path, options.warn), options.region);
  return gatherSites(path, variants, 'snps');
}
