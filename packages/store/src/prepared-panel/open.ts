import { blocksOf, type PanelBlock, type Region } from '@weft/core';
import type { GenotypeRecord } from '@weft/formats/genotypes';
import type { PreparedSource } from '@weft/formats/panel';
import { parseRegion, withinRegion } from '@weft/formats/sites';
import { PREPARED_PANEL } from '../records/kinds.ts';
import { isRecordFile, readRecords, type RecordFile } from '../records/record-file.ts';
import { readBlocks, readSites, type PreparedHead } from './layout.ts';
import { PreparedRecord } from './record.ts';

/** Opens what `weft panel` wrote, as a source of records like any other. It gives undefined for a file that weft did not write. */
export function openPreparedPanel(path: string, region?: string | Region): PreparedSource | undefined {
  if (!isRecordFile(path)) return undefined;
  const read = <T>(from: (file: RecordFile) => T) => readRecords(PREPARED_PANEL, { path }, from);
  const head = read((file) => file.value('panel') as PreparedHead);
  const { samples, haplotypes, contigs } = head;
  const names = contigs.map(({ name }) => name);
  const { start = 1, end = Infinity } =
    (typeof region === 'string' ? parseRegion(region, names) : region) ?? {};

  function recordsOf(contig: number, index: number): GenotypeRecord[] {
    const sites = read((file) => readSites(file, contig, index));
    let blocks: PanelBlock[] | undefined;
    const chunk = {
      sites,
      blocks: () =>
        (blocks ??= blocksOf(
          read((file) => readBlocks(file, contig, index)),
          haplotypes,
        )),
    };
    return Array.from(sites.positions, (_, site) => new PreparedRecord(chunk, site));
  }
  function* batches() {
    for (const [contig, { starts, ends }] of contigs.entries()) {
      for (const index of starts.keys()) {
        // Each contig shows some records, by which a region finds how it is spelled.
        if (index === 0 || (starts[index] <= end && ends[index] >= start)) yield recordsOf(contig, index);
      }
    }
  }
  const mapped = new Map(contigs.flatMap(({ name, map }) => (map ? [[name, map] as const] : [])));
  const source = {
    ...({ path, files: [path], format: 'prepared panel', samples } as const),
    contigs: contigs.map(({ name, length }) => ({ name, length })),
    ...(mapped.size > 0 && { map: { path, by: 'position', contigs: mapped } as const }),
    records: () => withinRegion(batches(), region),
  };
  return { source, haplotypes };
}
