import { counted, WeftError, type Warn } from '@weft/core';
import { matrixRecords, packCall } from '../genotypes/matrix.ts';
import type { GenotypeSource } from '../genotypes/source.ts';
import { hasMoreAutosomes } from '../sites/contig-names.ts';
import { withinRegion, type ReadOptions } from '../sites/region.ts';
import type { Variant } from '../sites/site-log.ts';
import { decodeText } from '../text/encoding.ts';
import { lineError, quote } from '../text/errors.ts';
import { lineBlocks, NEWLINE, SPACE } from '../text/lines.ts';
import { NOT_A_POSITION, parsePosition } from '../text/numbers.ts';
import { readTable } from '../text/table.ts';
import { plinkSampleNames, type PlinkName } from './fam.ts';

const PEDIGREE_COLUMNS = 6;
const MAX_ALLELES = 14;

/** A marker whose alleles are gathered from the genotypes. */
interface Marker extends Variant {
  readonly alleles: string[];
}

async function readMarkers(path: string): Promise<Marker[]> {
  const rows = await readTable(path, { minColumns: 3 });
  if (rows.length === 0) throw new WeftError(`${path} holds no markers. Copy or make it again.`);
  // The column of centimorgans may be left out.
  const columns = rows[0].cells.length === 3 ? 3 : 4;
  return rows.map(({ line, cells }) => {
    if (cells.length !== columns)
      throw lineError(path, line, 'give four columns: contig, marker, cM and position.');
    const [contig, id] = cells;
    const text = cells[columns - 1];
    const position = contig === '0' || /^-\d+$/.test(text) ? 0 : parsePosition(text);
    if (Number.isNaN(position)) throw lineError(path, line, `${quote(text)} ${NOT_A_POSITION}`);
    return { contig, position, id, alleles: [] };
  });
}

/** Notes where each word of a line starts and ends, as far as `bounds` has room; gives their number. */
function findWords(bytes: Buffer, from: number, to: number, bounds: Int32Array): number {
  let words = 0;
  for (let at = from; at < to; at++) {
    if (bytes[at] <= SPACE) continue;
    bounds[2 * words] = at;
    while (bytes[at] > SPACE) at++;
    bounds[2 * words++ + 1] = at;
  }
  return words;
}

/** The allele's index among the marker's, which it joins if it is new; -1 if it is missing. */
function indexOfAllele(alleles: string[], allele: string): number {
  for (let i = 0; i < alleles.length; i++) if (alleles[i] === allele) return i;
  if (allele === '0' || allele === '.' || allele === 'N') return -1;
  if (allele !== allele.toUpperCase()) return indexOfAllele(alleles, allele.toUpperCase());
  // Such a marker is skipped as multi-allelic, so its last alleles need not be told apart.
  return alleles.length === MAX_ALLELES ? -1 : alleles.push(allele) - 1;
}

async function readRows(ped: string, map: string, markers: readonly Marker[], warn: Warn) {
  const names: PlinkName[] = [];
  const rows: Uint8Array[] = [];
  const expected = PEDIGREE_COLUMNS + 2 * markers.length;
  const bounds = new Int32Array(2 * expected);
  let line = 0;
  for await (const block of lineBlocks(ped, { warn })) {
    const word = (i: number) => decodeText(block, bounds[2 * i], bounds[2 * i + 1]);
    for (let from = 0, to; from < block.length; from = to + 1) {
      to = block.indexOf(NEWLINE, from);
      line++;
      const words = findWords(block, from, to, bounds);
      if (words === 0 || word(0).startsWith('#')) continue;
      // Compound genotypes have no space between their two alleles.
      const isCompound =
        words === PEDIGREE_COLUMNS + markers.length &&
        markers.every((_, m) => /^(..|0)$/.test(word(PEDIGREE_COLUMNS + m)));
      if (!isCompound && words !== expected) {
        throw lineError(
          ped,
          line,
          `there are ${counted(words, 'column')}, but six and two for each marker of ${map} make ${expected}. One file is cut short or from another set.`,
        );
      }
      const allele = (m: number, which: number) => {
        const text = isCompound ? word(PEDIGREE_COLUMNS + m)[which] : word(PEDIGREE_COLUMNS + 2 * m + which);
        return indexOfAllele(markers[m].alleles, text ?? '0');
      };
      const calls = new Uint8Array(markers.length);
      for (let m = 0; m < markers.length; m++) calls[m] = packCall(allele(m, 0), allele(m, 1));
      names.push({ family: word(0), individual: word(1) });
      rows.push(calls);
    }
  }
  return { names, rows };
}

/** A .ped does not say which allele is REF. As in PLINK, the commoner one is. */
function putMajorAllelesFirst(markers: readonly Marker[], rows: readonly Uint8Array[]): void {
  // By half of a packed call: missing, the first allele, the second.
  const lead = Int8Array.from({ length: 16 }, (_, half) => [0, 1, -1][half] ?? 0);
  const swapped = [-1, 1, 0];
  const leads = new Int32Array(markers.length);
  for (const calls of rows) {
    for (let m = 0; m < calls.length; m++) leads[m] += lead[calls[m] >> 4] + lead[calls[m] & 15];
  }
  markers.forEach(({ alleles }, m) => {
    if (alleles.length === 0) alleles.push('N');
    if (alleles.length !== 2 || leads[m] >= 0) return;
    alleles.reverse();
    for (const calls of rows) calls[m] = packCall(swapped[calls[m] >> 4], swapped[calls[m] & 15]);
  });
}

/** Opens PLINK's text files, and holds their genotypes at a byte each. */
export async function openPed(ped: string, map: string, options: ReadOptions): Promise<GenotypeSource> {
  const markers = await readMarkers(map);
  const { names, rows } = await readRows(ped, map, markers, options.warn);
  putMajorAllelesFirst(markers, rows);
  const hasCodes = !hasMoreAutosomes([...new Set(markers.map(({ contig }) => contig))]);
  const all = matrixRecords(
    markers,
    rows.map((calls) => ({ calls })),
    { warn: options.warn },
  );
  return {
    path: ped,
    files: [ped, map],
    format: 'PLINK ped',
    samples: plinkSampleNames(ped, names),
    contigs: [],
    pedigreePath: ped,
    records: () => withinRegion(all(), options.region, hasCodes),
  };
}
