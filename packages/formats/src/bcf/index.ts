import type { VirtualOffset } from '../bgzf/reader/index.ts';
import { regionRecords } from '../genotypes/region-records.ts';
import type { GenotypeSource } from '../genotypes/source.ts';
import type { ReadOptions } from '../sites/region.ts';
import { readChunks } from '../text/bytes.ts';
import { MAX_LINE_BYTES } from '../text/lines.ts';
import { damagedBcf, readBcfHeader, type BcfHeader } from './header.ts';
import { BcfRecord, LENGTH_BYTES } from './record.ts';

async function* bcfRecords(header: BcfHeader, from?: VirtualOffset): AsyncGenerator<BcfRecord[]> {
  let at = from ? 0 : header.length;
  let needed = at + LENGTH_BYTES;
  let pending: Buffer[] = [];
  let pendingBytes = 0;
  for await (const chunk of readChunks(header.path, from)) {
    pending.push(chunk);
    pendingBytes += chunk.length;
    if (pendingBytes < needed) continue;
    const bytes = Buffer.concat(pending);
    const records: BcfRecord[] = [];
    for (; ; at += needed) {
      needed = LENGTH_BYTES;
      if (at + needed <= bytes.length) needed += bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4);
      if (needed > MAX_LINE_BYTES) throw damagedBcf(header.path, `(a record claims ${needed} bytes)`);
      if (at + needed > bytes.length) break;
      records.push(new BcfRecord(header, bytes.subarray(at, at + needed)));
    }
    pending = [bytes.subarray(at)];
    pendingBytes = bytes.length - at;
    at = 0;
    yield records;
  }
  if (pendingBytes !== at) throw damagedBcf(header.path, 'in its last record');
}

/** Opens a BCF of version 2, compressed or not. */
export async function openBcf(path: string, options: ReadOptions): Promise<GenotypeSource> {
  const header = await readBcfHeader(path);
  const { samples, contigs, metaLines, contigNames } = header;
  const recordsFrom = (from?: VirtualOffset) => bcfRecords(header, from);
  const records = await regionRecords({ path, contigNames, recordsFrom }, options);
  return { path, files: [path], format: 'BCF', samples, contigs, metaLines, records };
}
