import { lowerBound, WeftError } from '@weft/core';
import { existsSync } from 'node:fs';
import { BgzfReader, isBgzf, readStart, SeekableFile } from '../bgzf/reader/index.ts';

/** The text of a FASTA, whether or not it is compressed. */
export interface TextSource {
  /** `length` bytes from `position` on, or fewer where the text ends. */
  read(position: number, length: number): Buffer;
  close(): void;
}

/** Where each block starts, in the file and in the text. */
interface BlockTable {
  readonly inFile: number[];
  readonly inText: number[];
}

/** The table in a .gzi, if it is there and its last block is the file's last. */
function readBlockTable(blocks: BgzfReader): BlockTable | undefined {
  const path = `${blocks.path}.gzi`;
  if (!existsSync(path)) return undefined;
  const bytes = readStart(path);
  if (bytes.length < 8 || 8 + 16 * Number(bytes.readBigUInt64LE(0)) !== bytes.length) return undefined;
  const table = { inFile: [0], inText: [0] };
  for (let at = 8; at < bytes.length; at += 16) {
    table.inFile.push(Number(bytes.readBigUInt64LE(at)));
    table.inText.push(Number(bytes.readBigUInt64LE(at + 8)));
  }
  try {
    blocks.seek({ blockPosition: table.inFile[table.inFile.length - 1], dataPosition: 0 });
    blocks.skipBlock();
    return blocks.nextBlock() ? undefined : table;
  } catch (error) {
    if (error instanceof WeftError) return undefined;
    throw error;
  }
}

function buildBlockTable(blocks: BgzfReader): BlockTable {
  const table: BlockTable = { inFile: [], inText: [] };
  blocks.seek({ blockPosition: 0, dataPosition: 0 });
  for (let inText = 0; blocks.nextPosition < blocks.size; inText += blocks.skipBlock()) {
    table.inFile.push(blocks.nextPosition);
    table.inText.push(inText);
  }
  return table;
}

function bgzipSource(path: string): TextSource {
  const blocks = new BgzfReader(path);
  let table: BlockTable | undefined;
  return {
    read(position, length) {
      table ??= readBlockTable(blocks) ?? buildBlockTable(blocks);
      const first = lowerBound(table.inText, position + 1) - 1;
      blocks.seek({ blockPosition: table.inFile[first], dataPosition: 0 });
      const text = Buffer.allocUnsafe(length);
      let filled = 0;
      for (let skip = position - table.inText[first], data; filled < length && (data = blocks.nextBlock());) {
        filled += data.subarray(skip).copy(text, filled);
        skip = Math.max(0, skip - data.length);
      }
      return text.subarray(0, filled);
    },
    close: () => blocks.close(),
  };
}

/** Opens a plain or bgzipped file, by what it holds. */
export function openText(path: string): TextSource {
  const start = readStart(path, 1024);
  if (isBgzf(start)) return bgzipSource(path);
  if (start[0] === 0x1f && start[1] === 0x8b) {
    throw new WeftError(
      `${path} is compressed with gzip, which cannot be read in parts. Unpack it, or compress it with bgzip.`,
    );
  }
  return new SeekableFile(path);
}
