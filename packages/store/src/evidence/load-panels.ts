import {
  joinBlocks,
  relativeTo,
  sharedArray,
  sliceCompactPanel,
  type CompactPanel,
  type Panel,
  type Window,
} from '@weft/core';
import { readBlocks } from '../prepared-panel/layout.ts';
import { COMPACT_PANEL, PANEL, PREPARED_PANEL } from '../records/kinds.ts';
import { wordsOf } from '../records/encoding.ts';
import { readRecords } from '../records/record-file.ts';
import { chunkName, chunksOf, type PanelFile } from './cohort.ts';
import type { Selection } from './load-evidence.ts';

const PLANNED_PANEL = {
  ...PREPARED_PANEL,
  remedy: 'Put back the file that the run was planned with, or prepare it and plan the run again.',
};

/** A window's panels in shared memory, in the form in which they were stored. */
export function loadPanels(
  files: readonly PanelFile[],
  selection: Selection,
): Pick<Window, 'panels' | 'compactPanels'> {
  if (!files.at(0)?.isCompact) return { panels: files.map((file) => loadPanel(file, selection)) };
  return { panels: [], compactPanels: files.map((file) => loadCompactPanel(file, selection)) };
}

function loadPanel(stored: PanelFile, { contig, span }: Selection): Panel {
  const { name, haplotypeSamples, chunkSites } = stored;
  const width = haplotypeSamples.length;
  const alleles = sharedArray(Uint8Array, (span.to - span.from) * width);
  readRecords(PANEL, stored, (file) => {
    for (const chunk of chunksOf(span, chunkSites)) {
      const from = Math.max(chunk.from, span.from);
      const bytes = file.bytes(chunkName(contig, chunk.index));
      const rows = bytes.subarray((from - chunk.from) * width, (span.to - chunk.from) * width);
      alleles.set(rows, (from - span.from) * width);
    }
  });
  return { name, haplotypeSamples, alleles };
}

function loadCompactPanel(stored: PanelFile, selection: Selection): CompactPanel {
  const { name, haplotypeSamples, chunkSites, places } = stored;
  const { contig, firstSite } = places?.[selection.contig] ?? { contig: selection.contig, firstSite: 0 };
  const span = relativeTo(-firstSite, selection.span);
  const chunks = chunksOf(span, chunkSites);
  const parts = readRecords(places ? PLANNED_PANEL : COMPACT_PANEL, stored, (file) =>
    chunks.map(({ index }) =>
      places ? readBlocks(file, contig, index) : wordsOf(file.bytes(chunkName(contig, index))),
    ),
  );
  const whole = { name, haplotypeSamples, firstBit: 0, data: joinBlocks(parts) };
  return sliceCompactPanel(whole, relativeTo(chunks[0].from, span));
}
