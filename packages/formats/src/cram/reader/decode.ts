import { CramFile, type CramRecord } from '@gmod/cram';
import { WeftError } from '@weft/core';
import { describeHeader, FLAG, type AlignmentHeader } from '../../bam/reader/index.ts';
import { memoryFile } from '../../index/reader/index.ts';
import { readCheckedBytes, type Container, type CramSource } from './container.ts';

/** The decoded records of a slice, and what it takes to restore their bases. */
export interface Slice {
  /** By position, though they need not be stored so. */
  readonly records: readonly CramRecord[];
  /** By reference base (A, C, G, T, other) and substitution code, the read's base. */
  readonly substitutions: readonly (readonly string[])[];
  /** The stretch of the reference that it was written against, 0-based. */
  readonly start: number;
  readonly span: number;
  /** The MD5 of that stretch, if the slice has it. */
  readonly md5: string | undefined;
  /** That stretch itself, if the slice has it. */
  readonly embedded: Uint8Array | undefined;
}

/** The header of a slice that GMOD could decode; it does not export the type. */
interface SliceHeader {
  readonly refSeqId: number;
  readonly refSeqStart: number;
  readonly refSeqSpan: number;
  readonly refBaseBlockId: number;
  readonly md5?: readonly number[];
}

/** GMOD's view of one container. It is given no way to fetch a reference, so none is ever looked up. */
function openContainer(file: CramSource, container: Container, blocks?: number): CramFile {
  const definition = memoryFile(file.definition);
  const bytes = readCheckedBytes(file, container, blocks);
  // As a plain array, whose subarrays cost less than a Buffer's: GMOD makes several for each read.
  const body = memoryFile(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length), container.position);
  const read = (length: number, position: number) =>
    (position === 0 ? definition : body).read(length, position);
  return new CramFile({ filehandle: { ...body, read }, cacheSize: 1 });
}

async function orRefuse<T>(file: CramSource, container: Container, decode: () => Promise<T>): Promise<T> {
  try {
    return await decode();
  } catch (error) {
    if (error instanceof WeftError) throw error;
    throw new WeftError(
      `${file.path} has a container at byte ${container.position} that weft cannot decode ` +
        `(${error instanceof Error ? error.message : String(error)}). Convert the file with \`samtools view -b\`.`,
      { cause: error },
    );
  }
}

/** Decodes the file's first container. */
export function decodeHeader(file: CramSource, container: Container): Promise<AlignmentHeader> {
  // Padding may follow the first block.
  return orRefuse(file, container, async () =>
    describeHeader(file.path, await openContainer(file, container, 1).getSamHeader()),
  );
}

/** Where a record's alignment ends, 0-based and exclusive. */
export const endOf = (record: CramRecord): number =>
  record.alignmentStart - 1 + Math.max(1, record.lengthOnRef ?? 1);

const byPosition = (a: CramRecord, b: CramRecord) =>
  (a.sequenceId >>> 0) - (b.sequenceId >>> 0) || a.alignmentStart - b.alignmentStart;

/**
 * Sets the template length of mates that share a slice, which CRAM leaves to the reader. GMOD estimates it from
 * the reads' lengths; it must come from their aligned ends to equal the BAM's.
 */
function restoreTemplateLengths(records: readonly CramRecord[]): void {
  for (const record of records) {
    const mateId = record.mate?.uniqueId;
    if (mateId === undefined || record.templateSize !== undefined) continue;
    const mate = records[mateId - records[0].uniqueId];
    const length =
      Math.max(endOf(record), endOf(mate)) - Math.min(record.alignmentStart, mate.alignmentStart) + 1;
    const isLeft = (record.alignmentStart - mate.alignmentStart || (record.flags & FLAG.first ? -1 : 1)) < 0;
    const aligned = record.sequenceId === mate.sequenceId && !((record.flags | mate.flags) & FLAG.unmapped);
    record.templateLength = aligned ? (isLeft ? length : -length) : 0;
  }
}

/** For each slice of a container, a function that decodes it. */
export function slicesOf(file: CramSource, container: Container): (() => Promise<Slice>)[] {
  const opened = openContainer(file, container).getContainerAtPosition(container.position);
  const { landmarks, blocksAt, end } = container;
  const decode = async (landmark: number, size: number): Promise<Slice> => {
    const slice = opened.getSlice(landmark, size);
    const records = await slice.getAllRecords();
    const header = (await slice.getHeader()).parsedContent as unknown as SliceHeader;
    const scheme = await opened.getCompressionScheme();
    if (!scheme) throw new Error('it has no compression header');
    const embedded =
      header.refBaseBlockId < 0 ? undefined : await slice.getBlockByContentId(header.refBaseBlockId);
    if (header.refBaseBlockId >= 0 && !embedded) throw new Error('an embedded reference is missing');
    restoreTemplateLengths(records);
    return {
      records: records.sort(byPosition),
      substitutions: scheme.substitutionMatrix,
      start: header.refSeqStart - 1,
      span: header.refSeqSpan,
      md5:
        header.refSeqId >= 0 && header.md5?.some(Boolean)
          ? Buffer.from(header.md5).toString('hex')
          : undefined,
      embedded: embedded?.content,
    };
  };
  return landmarks.map(
    (landmark, i) => () =>
      orRefuse(file, container, () => decode(landmark, (landmarks[i + 1] ?? end - blocksAt) - landmark)),
  );
}
