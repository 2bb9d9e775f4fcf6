import type { Sites } from '@weft/core';
import { compressBlocks, deflateCells, virtualOffset, type Deflate } from '../../bgzf/writer/index.ts';
import type { Records } from '../../posteriors/index.ts';
import { TextBuffer } from './text-buffer.ts';

/** One for each thread, so that its pages are touched once. */
const text = new TextBuffer();

/** Compresses a line for each of `sites`, which `writeLine` adds to the text without its line end. */
export function encodeRecords(sites: Sites, writeLine: (text: TextBuffer, site: number) => void): Records {
  return compressRecords(sites, deflateCells, (buffer, site) => {
    writeLine(buffer, site);
    buffer.add('\n');
  });
}

/** Compresses the record that `write` adds for each of `sites`, and notes where each begins. */
export function compressRecords(
  sites: Sites,
  deflate: Deflate,
  write: (buffer: TextBuffer, site: number) => void,
): Records {
  const offsets = new Float64Array(sites.positions.length + 1);
  text.length = 0;
  for (let site = 0; site < sites.positions.length; site++) {
    write(text, site);
    offsets[site + 1] = text.length;
  }
  const blocks = compressBlocks(text.bytes.subarray(0, text.length), deflate);
  return {
    sites,
    bytes: blocks.bytes,
    offsets: offsets.map((offset) => virtualOffset(blocks, text.length, offset)),
  };
}

/** Records from the text of each site's line. It is for files with few samples or none. */
export function encodeLines(sites: Sites, line: (site: number) => string): Records {
  return encodeRecords(sites, (buffer, site) => buffer.add(line(site)));
}

/** The ID column. */
export function idOf({ ids }: Sites, site: number): string {
  return ids?.[site].replace(/[\s\p{Cc}]/gu, encodeURIComponent) || '.';
}

/** The columns from CHROM to INFO. */
export function siteColumns(sites: Sites, site: number, info = '.'): string {
  const { contig, positions, ref, alt } = sites;
  return `${contig}\t${positions[site]}\t${idOf(sites, site)}\t${ref[site]}\t${alt[site]}\t.\t${sites.filters?.[site] ?? 'PASS'}\t${info}`;
}
