import { openBcf } from '../bcf/index.ts';
import type { ReadOptions } from '../sites/region.ts';
import { peekBytes } from '../text/bytes.ts';
import { readTextLines } from '../text/lines.ts';
import { openVcf } from '../vcf/reader/index.ts';
import type { GenotypeSource } from './source.ts';

async function isVcf(path: string): Promise<boolean> {
  const first = (await readTextLines(path, 5)).find(({ text }) => text.trim() !== '')?.text ?? '';
  return /^"?(##fileformat=VCF|##(FORMAT|INFO|FILTER|contig)=<|#CHROM\sPOS\sID\sREF\sALT\sQUAL)/i.test(first);
}

/** Opens a VCF or a BCF; gives undefined for other text. */
export async function openVariantFile(
  path: string,
  options: ReadOptions,
): Promise<GenotypeSource | undefined> {
  if (/^4243460/.test((await peekBytes(path, 4)).toString('hex'))) return openBcf(path, options);
  return (await isVcf(path)) ? openVcf(path, options) : undefined;
}
