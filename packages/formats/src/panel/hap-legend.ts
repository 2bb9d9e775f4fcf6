import { basename } from 'node:path';
import { counted, range, WeftError } from '@weft/core';
import type { AllelePair, Cells } from '../genotypes/cells.ts';
import { pairedLines, type PairedLine } from '../genotypes/paired-lines.ts';
import type { GenotypeRecord, GenotypeSource } from '../genotypes/source.ts';
import { UNNAMED_CONTIG } from '../sites/contig-names.ts';
import { parseRegion, withinRegion, type ReadOptions } from '../sites/region.ts';
import type { Variant } from '../sites/site-log.ts';
import { lineError, quote } from '../text/errors.ts';
import { SPACE } from '../text/lines.ts';
import { NOT_A_POSITION, parsePosition } from '../text/numbers.ts';
import { detectDialect, findColumn, readTable, rowBatches } from '../text/table.ts';

const [STAR, DASH, ZERO, ONE, QUERY] = Buffer.from('*-01?');
const LEGEND = { minColumns: 3 };

/** IMPUTE's files, which STITCH takes too. */
export interface HapLegendFiles {
  readonly haplotypes: string;
  readonly legend: string;
  /** A legend does not say. Without it: that of IDs such as `20:1234_A_G`, the region's, that of the file's name, or the sites'. */
  readonly contig?: string;
}

async function* legendVariants(path: string, contig: string): AsyncGenerator<Variant[], void> {
  let columns: number[] | undefined;
  for await (const rows of rowBatches(await detectDialect(path, LEGEND))) {
    yield rows.flatMap(({ line, cells }) => {
      if (!columns) {
        columns = [/^(pos|position)$/, /^(a0|allele0|ref)$/, /^(a1|allele1|alt)$/, /^(id|rsid)$/].map(
          (name) => findColumn(cells, name),
        );
        if (columns.slice(0, 3).includes(-1))
          throw lineError(path, line, 'a legend starts with a header that names position, a0 and a1.');
        return [];
      }
      const [place, ref, alt, id = '.'] = columns.map((column) => cells[column]);
      if (!place || !ref || !alt)
        throw lineError(path, line, 'a column is missing. The file may be cut short.');
      const position = parsePosition(place);
      if (Number.isNaN(position)) throw lineError(path, line, `${quote(place)} ${NOT_A_POSITION}`);
      return [{ contig, position, id, alleles: `${ref},${alt}`.toUpperCase().split(',') }];
    });
  }
}

async function legendContig({ legend, contig }: HapLegendFiles, { region }: ReadOptions): Promise<string> {
  const firstId = (await readTable(legend, LEGEND, 2)).at(1)?.cells[0] ?? '';
  return (
    contig ??
    /^(?!rs)([^:]+):\d+/.exec(firstId)?.[1] ??
    (typeof region === 'string' ? parseRegion(region) : region)?.contig ??
    /chr(\d+|[XYZW])(?![a-z\d])/i.exec(basename(legend))?.[0] ??
    UNNAMED_CONTIG
  );
}

/** A cell is 0, 1 or `?`; `-` is the second haplotype of a haploid, and a `*` after a cell marks it unphased. */
function hapRecord({ variant, line, bytes }: PairedLine, path: string, haplotypes: number): GenotypeRecord {
  const { contig, position, id, alleles } = variant;
  const decode = (cells: Cells, pair: AllelePair) => {
    cells.reset(alleles.length, pair);
    let column = 0;
    let first = -1;
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte <= SPACE) continue;
      const phased = bytes[at + 1] !== STAR;
      if (!phased) at++;
      if ((byte !== ZERO && byte !== ONE && byte !== QUERY && byte !== DASH) || bytes[at + 1] > SPACE) {
        throw lineError(
          path,
          line,
          `haplotype ${column + 1} is neither 0 nor 1. Check that this is a hap file.`,
        );
      }
      const allele = byte === ZERO ? 0 : byte === ONE ? 1 : -1;
      if (column % 2 === 0) first = allele;
      if (column % 2 === 0 || byte !== DASH)
        cells.setCall(column >> 1, first, allele, (column % 2) + 1, phased);
      column++;
    }
    if (column !== haplotypes) {
      throw lineError(
        path,
        line,
        `there are ${counted(column, 'haplotype')}, but the first line has ${haplotypes}. The file may be cut short.`,
      );
    }
  };
  return { contig, position, id, alleles, decode };
}

/** Opens haplotypes in columns, as a source with a sample for each two. Without `names` the samples are numbered. */
export async function openHapLegend(
  files: HapLegendFiles,
  names: { readonly path: string; readonly samples: readonly string[] } | undefined,
  options: ReadOptions,
): Promise<{ source: GenotypeSource; haplotypes: number }> {
  const { haplotypes: path, legend } = files;
  const haplotypes = (await readTable(path, { minColumns: 2 }, 1)).at(0)?.cells.length ?? 0;
  if (haplotypes < 2)
    throw new WeftError(`${path} has fewer than two haplotypes. Give a column of 0 and 1 for each.`);
  if (names && 2 * names.samples.length !== haplotypes) {
    throw new WeftError(
      `${names.path} has ${counted(names.samples.length, 'sample')}, but ${path} has ${haplotypes} haplotypes. Give a row for each two.`,
    );
  }
  const samples = names?.samples ?? range(0, Math.ceil(haplotypes / 2)).map((i) => `sample${i + 1}`);
  const contig = await legendContig(files, options);
  async function* batches() {
    for await (const lines of pairedLines(path, 0, legend, legendVariants(legend, contig))) {
      yield lines.map((line) => hapRecord(line, path, haplotypes));
    }
  }
  const records = () => withinRegion(batches(), options.region);
  const paths = [path, legend, ...(names ? [names.path] : [])];
  return {
    source: { path, files: paths, format: 'hap/legend', samples, contigs: [{ name: contig }], records },
    haplotypes,
  };
}
