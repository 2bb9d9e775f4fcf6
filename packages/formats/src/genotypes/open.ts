import { WeftError } from '@weft/core';
import { openBeagle } from '../beagle/index.ts';
import { openBgen } from '../bgen/reader/index.ts';
import { isRabbitStart, openQtl2, openRabbit, openRqtl, type CrossOptions } from '../cross-csv/index.ts';
import { openHapMap } from '../hapmap/index.ts';
import { isPedLine, openPlinkBinary, openPlinkText, plinkMainFile } from '../plink/index.ts';
import { openQtl2Control } from '../qtl2-control/index.ts';
import { readTextLines } from '../text/lines.ts';
import { isZip } from '../zip/index.ts';
import type { GenotypeSource } from './source.ts';
import { isPvar, openVariantFile } from './variant-file.ts';

export type GenotypeOptions = CrossOptions;

const FORMATS =
  "Give a VCF, a BCF, a BGEN, PLINK's .bed or .ped, ANGSD's beagle file, TASSEL's HapMap, the CSV of RABBIT, R/qtl or R/qtl2, or R/qtl2's control file or zip.";

/** R/qtl2's genotypes have no mark. Tabs or spaces may separate their cells, which shows only beside a map. */
function looksLikeQtl2(rows: readonly string[], { map }: GenotypeOptions): boolean {
  if (rows.slice(0, 3).some((text) => (map ? /[,;\t]/ : /[,;]/).test(text))) return true;
  const [header, first] = rows.slice(0, 2).map((text) => text.trim().split(/ +/).length);
  return !!map && header > 1 && (first === header || first === header + 1);
}

/** Opens a file whose first bytes or header say what it is; gives undefined for other text. */
export async function openSelfContained(
  given: string,
  options: GenotypeOptions,
): Promise<GenotypeSource | undefined> {
  const path = plinkMainFile(given);
  if (await isZip(path)) return openQtl2Control(path, options);
  for (const open of [openBgen, openPlinkBinary, openVariantFile, openQtl2Control, openBeagle, openHapMap]) {
    const source = await open(path, options);
    if (source) return source;
  }
  return undefined;
}

/** Opens genotypes in the format that their content shows. A PLINK set goes by any of its files, or its prefix. */
export async function openGenotypes(given: string, options: GenotypeOptions): Promise<GenotypeSource> {
  const source = await openSelfContained(given, options);
  if (source) return source;
  const path = plinkMainFile(given);
  if (await isPvar(path))
    throw new WeftError(
      `${path} is a .pvar, which has no genotypes. Convert its set with plink2 --make-bed.`,
    );
  const lines = (await readTextLines(path, 20)).map(({ text }) => text).filter((text) => text.trim() !== '');
  if (lines.some(isRabbitStart)) return openRabbit(path, options);
  const rows = lines.filter((text) => !text.startsWith('#'));
  if (isPedLine(rows[0] ?? '')) return openPlinkText(path, options);
  const cross = await openRqtl(path, options);
  if (cross) return cross;
  if (looksLikeQtl2(rows, options)) return openQtl2(path, options);
  throw new WeftError(
    `${path} ${lines.length === 0 ? 'is empty' : 'is in no known format of genotypes'}. ${FORMATS}`,
  );
}
