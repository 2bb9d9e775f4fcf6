import { BamFile } from '@gmod/bam';
import { WeftError } from '@weft/core';
import { memoryFile } from '../../index/reader/memory-file.ts';

/** A reference sequence. */
export interface Contig {
  readonly name: string;
  readonly length: number;
}

/** What weft needs of the header of a BAM or CRAM. */
export interface AlignmentHeader {
  readonly contigs: readonly Contig[];
  /** For each contig, the MD5 of its bases, if the header has it. */
  readonly checksums: readonly (string | undefined)[];
  readonly readGroups: readonly { readonly id: string; readonly sample?: string }[];
}

/** A header line, as GMOD's readers give it. */
interface HeaderLine {
  readonly tag: string;
  readonly data: readonly { readonly tag: string; readonly value: string }[];
}

const field = (line: HeaderLine, name: string) =>
  // Some writers pad the text with zero bytes.
  line.data.find(({ tag }) => tag === name)?.value.replaceAll('\0', '') || undefined;

/** Picks the facts from a header's lines. A file that says it is sorted by name is refused. */
export function describeHeader(path: string, lines: readonly HeaderLine[]): AlignmentHeader {
  const all = (kind: string) => lines.filter(({ tag }) => tag === kind);
  if (all('HD').some((line) => field(line, 'SO') === 'queryname')) {
    throw new WeftError(`${path} is sorted by read name, not by position. Sort it with \`samtools sort\`.`);
  }
  return {
    contigs: all('SQ').map((line) => ({ name: field(line, 'SN') ?? '', length: Number(field(line, 'LN')) })),
    checksums: all('SQ').map((line) => field(line, 'M5')?.toLowerCase()),
    readGroups: all('RG').map((line) => ({ id: field(line, 'ID') ?? '', sample: field(line, 'SM') })),
  };
}

/** GMOD's header parser, fed bytes that were checked: its own reading forgives damage and needs an index. */
class HeaderParser extends BamFile {
  constructor() {
    const nothing = memoryFile(new Uint8Array(0));
    super({ bamFilehandle: nothing, baiFilehandle: nothing });
  }

  parse(path: string, bytes: Uint8Array): AlignmentHeader {
    const { readGroups } = describeHeader(path, this.applyHeader(bytes) ?? []);
    // Records point into the binary list of contigs, which the text need not repeat.
    const contigs = (this.indexToChr ?? []).map(({ refName, length }) => ({ name: refName, length }));
    return { contigs, checksums: [], readGroups };
  }
}

/** Parses a whole inflated BAM header. */
export function parseBamHeader(path: string, bytes: Uint8Array): AlignmentHeader {
  return new HeaderParser().parse(path, bytes);
}
