import { realAltsOf, weighSplitSites } from '../genotypes/stray-alleles.ts';
import type { GenotypeSource } from '../genotypes/source.ts';
import { openVariantFile } from '../genotypes/variant-file.ts';
import { SiteListBuilder, type GatheredSites } from './builder.ts';
import type { Kept } from './choose-alts.ts';
import type { SiteList } from './contig-sites.ts';
import { withinRegion, type ReadOptions } from './region.ts';
import type { Variant } from './site-log.ts';
import { readSiteTable } from './site-table.ts';

/** The sites of a file of genotypes. Cells are parsed only where a position has several ALTs. */
export async function gatherSites(
  source: GenotypeSource,
  kept: Kept,
  merged: boolean,
): Promise<GatheredSites> {
  const builder = new SiteListBuilder(kept, realAltsOf(source));
  for await (const batch of source.records()) for (const record of batch) builder.add(record);
  const split = builder.splitSites();
  await weighSplitSites(source, split);
  return builder.finish(source.path, split, merged);
}

const tableVariants = (path: string, { warn, region }: ReadOptions) =>
  withinRegion(readSiteTable(path, warn), region);

/** Every variant of a site list in any format, in the file's order. */
export async function* readVariants(
  path: string,
  options: ReadOptions,
): AsyncGenerator<readonly Variant[], void> {
  const source = await openVariantFile(path, options);
  yield* source?.records() ?? tableVariants(path, options);
}

/** The biallelic SNPs of a posfile or another table, a VCF, a BCF or a .bim, sorted and each once. */
export async function readSiteList(path: string, options: ReadOptions): Promise<SiteList> {
  const source = await openVariantFile(path, options);
  if (source) return (await gatherSites(source, 'snps', false)).sites;
  const builder = new SiteListBuilder('snps');
  for await (const batch of tableVariants(path, options)) for (const variant of batch) builder.add(variant);
  return builder.finish(path, new Map(), false).sites;
}
