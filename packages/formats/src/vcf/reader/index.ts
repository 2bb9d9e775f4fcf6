import type { VirtualOffset } from '../../bgzf/reader/index.ts';
import { regionRecords } from '../../genotypes/region-records.ts';
import type { GenotypeSource } from '../../genotypes/source.ts';
import type { ReadOptions } from '../../sites/region.ts';
import { lineBatches, lineBlocks, type TextLine } from '../../text/lines.ts';
import { parseVcfHeader } from './header.ts';
import { VcfParser } from './records.ts';

async function headerLines(path: string): Promise<TextLine[]> {
  const lines: TextLine[] = [];
  for await (const batch of lineBatches(path)) {
    for (const line of batch) {
      if (line.text.trim() === '') continue;
      lines.push(line);
      if (!line.text.startsWith('#') || /^#CHROM/i.test(line.text)) return lines;
    }
  }
  return lines;
}

/** Opens a VCF of any version, plain or compressed. */
export async function openVcf(path: string, options: ReadOptions): Promise<GenotypeSource> {
  const header = parseVcfHeader(path, await headerLines(path));
  // Each pass over the file would say the same.
  const said = new Set<string>();
  const warn = (message: string) => {
    if (!said.has(message)) options.warn(message);
    said.add(message);
  };
  async function* recordsFrom(from?: VirtualOffset) {
    const parser = new VcfParser(path, header.samples, from === undefined);
    for await (const block of lineBlocks(path, { from, warn, expectsEnding: true }))
      yield parser.parse(block);
  }
  const records = await regionRecords({ path, recordsFrom }, options);
  return { path, files: [path], format: 'VCF', ...header, records };
}
