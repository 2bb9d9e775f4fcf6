import { compressBlocks } from '../../bgzf/writer/index.ts';
import { bcfIndex } from '../../index/writer/index.ts';
import { headerText, type VcfHeader } from '../../vcf/writer/header.ts';
import { RecordJoiner } from '../../vcf/writer/joiner.ts';

/** Joins records into a BCF 2.2 file with a CSI index. Contigs and fields are numbered in the header's order. */
export class BcfJoiner extends RecordJoiner {
  constructor(path: string, header: VcfHeader) {
    const text = Buffer.from(`${headerText(header, 'BCF')}\0`);
    const length = Buffer.alloc(4);
    length.writeUInt32LE(text.length);
    const names = header.contigs.map(({ name }) => name);
    super(path, header.contigs, {
      head: compressBlocks(Buffer.concat([Buffer.from('BCF\x02\x02'), length, text])).bytes,
      index: (index, written, longest) => bcfIndex(index, written, names, longest),
    });
  }
}
