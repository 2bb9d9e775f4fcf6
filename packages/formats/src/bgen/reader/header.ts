import { countOf, WeftError } from '@weft/core';
import { checkSampleNames } from '../../lists/sample-names.ts';
import { fileExists, peekBytes } from '../../text/bytes.ts';
import { readTable } from '../../text/table.ts';

/** What the start of a BGEN says. */
export interface BgenHeader {
  readonly path: string;
  /** The .sample file, if the names come from one. */
  readonly samplePath?: string;
  readonly firstVariantAt: number;
  readonly variantCount: number;
  readonly samples: readonly string[];
  readonly compression: (typeof COMPRESSIONS)[number];
  readonly layout: 1 | 2;
}

const COMPRESSIONS = ['none', 'zlib', 'zstd'] as const;
const AT = { offset: 0, headerLength: 4, variants: 8, samples: 12, signature: 16, end: 20 };
const HAS_SAMPLE_NAMES = 2 ** 31;

export const damagedBgen = (path: string, where: string) =>
  new WeftError(`${path} is a BGEN that is damaged or cut short ${where}. Copy or make it again.`);

/** Undefined for a file of another format. */
export async function readHeader(path: string): Promise<BgenHeader | undefined> {
  const start = await peekBytes(path, AT.end);
  const signature = start.toString('latin1', AT.signature);
  // The first versions had zeros here.
  if (signature !== 'bgen' && !(signature === '\0\0\0\0' && /\.bgen$/i.test(path))) return undefined;
  const firstVariantAt = 4 + start.readUInt32LE(AT.offset);
  const namesAt = 4 + start.readUInt32LE(AT.headerLength);
  const bytes = await peekBytes(path, firstVariantAt);
  if (bytes.length < firstVariantAt || namesAt > firstVariantAt || namesAt < AT.end + 4)
    throw damagedBgen(path, 'in its header');
  const flags = bytes.readUInt32LE(namesAt - 4);
  const [compression, layout] = [COMPRESSIONS.at(flags & 3), (flags >> 2) & 15];
  if (!compression || (layout !== 1 && layout !== 2))
    throw new WeftError(`${path} is not a BGEN of version 1.1 to 1.3. Convert it with qctool or plink2.`);
  const count = start.readUInt32LE(AT.samples);
  const named =
    flags >= HAS_SAMPLE_NAMES
      ? { samples: namesIn(bytes, namesAt, count, path) }
      : await namesBeside(path, count);
  checkSampleNames(path, named.samples);
  return {
    path,
    firstVariantAt,
    variantCount: start.readUInt32LE(AT.variants),
    compression,
    layout,
    ...named,
  };
}

function namesIn(bytes: Buffer, blockAt: number, count: number, path: string): string[] {
  const names: string[] = [];
  for (let at = blockAt + 8; names.length < count;) {
    const end = at + 2 > bytes.length ? Infinity : at + 2 + bytes.readUInt16LE(at);
    if (end > bytes.length) throw damagedBgen(path, 'among the names of its samples');
    names.push(bytes.toString('utf8', at + 2, end));
    at = end;
  }
  return names;
}

/** An Oxford .sample file has a header and a row of types. ID_2, if it has one, names the individual. */
async function namesBeside(path: string, count: number) {
  const samplePath = `${path.replace(/\.bgen$/i, '')}.sample`;
  if (!fileExists(samplePath))
    throw new WeftError(
      `${path} does not name its samples, and ${samplePath} is not there. Put it beside it.`,
    );
  const [header, , ...rows] = await readTable(samplePath, { minColumns: 1 });
  if (rows.length !== count) {
    throw new WeftError(
      `${samplePath} has ${countOf(rows.length)} samples, but ${path} has ${countOf(count)}. Give the file that was made with it.`,
    );
  }
  const column = Number(/^ID_?2$/i.test(header.cells[1] ?? ''));
  return { samplePath, samples: rows.map(({ cells }) => cells[column] ?? '') };
}
