import { openBcf } from '../bcf/index.ts';
import type { ReadOptions } from '../sites/region.ts';
import { peekBytes } from '../text/bytes.ts';
import { lineBatches, readTextLines } from '../text/lines.ts';
import { openVcf } from '../vcf/reader/index.ts';
import type { GenotypeSource } from './source.ts';

const VCF_START = /^"?(##fileformat=VCF|##(FORMAT|INFO|FILTER|contig)=<|#CHROM\sPOS\sID\sREF\sALT\sQUAL)/i;
const PVAR_COLUMNS = /^#CHROM(\s+(POS|ID|REF|ALT|QUAL|FILTER|INFO|CM))+\s*$/;

/** PLINK 2's .pvar keeps a VCF's `##` lines, but leaves out empty columns and may add CM. */
export async function isPvar(path: string): Promise<boolean> {
  for await (const lines of lineBatches(path)) {
    const text = lines.find((line) => !/^(##|\s*$)/.test(line.text))?.text;
    if (text !== undefined)
      return PVAR_COLUMNS.test(text) && /\bALT\b/.test(text) && !/QUAL\sFILTER\sINFO\s*$/.test(text);
  }
  return false;
}

async function isVcf(path: string): Promise<boolean> {
  const first = (await readTextLines(path, 5)).find(({ text }) => text.trim() !== '')?.text ?? '';
  return VCF_START.test(first) && !(await isPvar(path));
}

/** Opens a VCF or a BCF; gives undefined for other text. */
export async function openVariantFile(
  path: string,
  options: ReadOptions,
): Promise<GenotypeSource | undefined> {
  if (/^4243460/.test((await peekBytes(path, 4)).toString('hex'))) return openBcf(path, options);
  return (await isVcf(path)) ? openVcf(path, options) : undefined;
}
