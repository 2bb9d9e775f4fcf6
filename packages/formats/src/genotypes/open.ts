import { WeftError } from '@weft/core';
import { isRabbitStart, openQtl2, openRabbit, type Qtl2Options } from '../cross-csv/index.ts';
import { isPedLine, openPlinkBinary, openPlinkText, plinkMainFile } from '../plink/index.ts';
import { readTextLines } from '../text/lines.ts';
import type { GenotypeSource } from './source.ts';
import { openVariantFile } from './variant-file.ts';

export type GenotypeOptions = Qtl2Options;

/** Opens a file in any format that holds its own sites; gives undefined for other text. */
export async function openSelfContained(
  given: string,
  options: GenotypeOptions,
): Promise<GenotypeSource | undefined> {
  const path = plinkMainFile(given);
  return (await openPlinkBinary(path, options)) ?? (await openVariantFile(path, options));
}

/**
 * Opens genotypes in the format that their content shows: VCF, BCF, PLINK's bed or ped (by any of a set's files
 * or its prefix), RABBIT's CSV or R/qtl2's.
 */
export async function openGenotypes(given: string, options: GenotypeOptions): Promise<GenotypeSource> {
  const source = await openSelfContained(given, options);
  if (source) return source;
  const path = plinkMainFile(given);
  const lines = (await readTextLines(path, 20)).map(({ text }) => text).filter((text) => text.trim() !== '');
  if (lines.some(isRabbitStart)) return openRabbit(path, options);
  const rows = lines.filter((text) => !text.startsWith('#'));
  if (isPedLine(rows[0] ?? '')) return openPlinkText(path, options);
  if (rows.slice(0, 3).some((text) => (options.map ? /[,;\t]/ : /[,;]/).test(text)))
    return openQtl2(path, options);
  const what = lines.length === 0 ? 'is empty' : 'is in no known format of genotypes';
  throw new WeftError(
    `${path} ${what}. Give a VCF, a BCF, PLINK's .bed or .ped, or the CSV of RABBIT or R/qtl2.`,
  );
}
