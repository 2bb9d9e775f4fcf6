import { counted, WeftError } from '@weft/core';
import { rqtlOrientation } from '../cross-csv/rqtl-layout.ts';
import type { AllelePair, Cells } from '../genotypes/cells.ts';
import { openGenotypes, openSelfContained, type GenotypeOptions } from '../genotypes/open.ts';
import { pairedLines, type PairedLine } from '../genotypes/paired-lines.ts';
import type { GenotypeRecord, GenotypeSource } from '../genotypes/source.ts';
import { checkSampleNames } from '../lists/sample-names.ts';
import { withinRegion } from '../sites/region.ts';
import { readVariants } from '../sites/site-list.ts';
import { lineError, quote } from '../text/errors.ts';
import { detectDialect, parseRow, readTable, type Dialect } from '../text/table.ts';

export interface TruthOptions extends GenotypeOptions {
  /** The site list whose rows are those of a STITCH genfile. */
  readonly sites?: string;
}

/** -1 for a missing genotype; undefined for a cell that is none. */
function altCount(cell: string): number | undefined {
  if (/^(NA|NaN|\.|)$/i.test(cell)) return -1;
  return [0, 1, 2].find((count) => count === Number(cell));
}

function genfileRecord(
  { variant, line, bytes }: PairedLine,
  dialect: Dialect,
  samples: number,
): GenotypeRecord {
  const { contig, position, id, alleles } = variant;
  const decode = (cells: Cells, pair: AllelePair) => {
    const row = parseRow({ number: line, text: bytes.toString() }, dialect) ?? { cells: [], width: samples };
    if (row.width < samples || row.cells.length > samples) {
      throw lineError(
        dialect.path,
        line,
        `there are ${counted(row.width, 'cell')} for ${counted(samples, 'sample')}. Give each one.`,
      );
    }
    cells.reset(alleles.length, pair);
    row.cells.forEach((cell, sample) => {
      const count = altCount(cell);
      if (count === undefined)
        throw lineError(dialect.path, line, `${quote(cell)} is not a genotype. Write 0, 1, 2 or NA.`);
      if (count >= 0) cells.setCall(sample, count >> 1, Math.min(1, count), 2, false);
    });
  };
  return { contig, position, id, alleles, decode };
}

async function openGenfile(path: string, sites: string, options: TruthOptions): Promise<GenotypeSource> {
  const table = { minColumns: 2 };
  const header = (await readTable(path, table, 1)).at(0);
  if (!header)
    throw new WeftError(`${path} is empty. Give a header of sample names, then a row for each site.`);
  const samples = header.cells;
  checkSampleNames(path, samples);
  const dialect = await detectDialect(path, table);
  async function* records(after: number) {
    // The run has already warned of anything odd in its own sites.
    for await (const lines of pairedLines(path, after, sites, readVariants(sites, { warn: () => {} }))) {
      yield lines.map((line) => genfileRecord(line, dialect, samples.length));
    }
  }
  return {
    path,
    files: [path, sites],
    format: 'STITCH genfile',
    samples,
    contigs: [],
    records: () => withinRegion(records(header.line), options.region),
  };
}

/** Opens known genotypes for scoring: any format of genotypes or, given its site list, STITCH's genfile. */
export async function openTruth(path: string, options: TruthOptions): Promise<GenotypeSource> {
  if (options.sites === undefined) return openGenotypes(path, options);
  const source = await openSelfContained(path, options);
  if (source) return source;
  // The other formats in text start each row with a name.
  const rows = await readTable(path, { minColumns: 2 }, 3);
  if (rqtlOrientation(rows) && rows[1].cells.some((cell) => altCount(cell) === undefined))
    return openGenotypes(path, options);
  const isGenfile =
    rows.at(1)?.cells.every((cell) => altCount(cell) !== undefined || /^[\d.]+$/.test(cell)) ?? true;
  return isGenfile ? openGenfile(path, options.sites, options) : openGenotypes(path, options);
}
