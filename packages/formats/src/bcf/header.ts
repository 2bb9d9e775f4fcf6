import { WeftError } from '@weft/core';
import { peekBytes } from '../text/bytes.ts';
import { decodeText } from '../text/encoding.ts';
import { MAX_LINE_BYTES } from '../text/lines.ts';
import { parseMetaLine, parseVcfHeader, type VcfHeader } from '../vcf/reader/header.ts';

/** The magic, the version and the length of the header's text. */
const PREFIX_BYTES = 9;

export interface BcfHeader extends VcfHeader {
  readonly path: string;
  /** Where the first record starts. */
  readonly length: number;
  /** The names behind the numbers by which records refer to FILTER, INFO and FORMAT keys. */
  readonly keys: ReadonlyMap<number, string>;
  readonly contigNames: ReadonlyMap<number, string>;
}

export function damagedBcf(path: string, where: string): WeftError {
  return new WeftError(`${path} is damaged or cut short ${where}. Copy or make it again.`);
}

function dictionary(
  metaLines: readonly string[],
  kinds: readonly string[],
  given: string[],
): Map<number, string> {
  const numbers = new Map(given.map((name, i) => [name, i]));
  for (const meta of metaLines.map(parseMetaLine)) {
    const name = meta && kinds.includes(meta.kind) ? meta.keys.get('ID') : undefined;
    if (name && !numbers.has(name)) numbers.set(name, Number(meta?.keys.get('IDX') ?? numbers.size));
  }
  return new Map([...numbers].map(([name, number]) => [number, name]));
}

export async function readBcfHeader(path: string): Promise<BcfHeader> {
  const prefix = await peekBytes(path, PREFIX_BYTES);
  if (prefix[3] !== 2) throw new WeftError(`${path} is not BCF version 2. Convert it to VCF.`);
  const length = prefix.length === PREFIX_BYTES ? PREFIX_BYTES + prefix.readUInt32LE(5) : Infinity;
  const bytes = length <= MAX_LINE_BYTES ? await peekBytes(path, length) : undefined;
  if (bytes?.length !== length) throw damagedBcf(path, 'in its header');
  const lines = decodeText(bytes, PREFIX_BYTES, length).split('\0')[0].trimEnd().split('\n');
  const header = parseVcfHeader(
    path,
    lines.map((text, i) => ({ number: i + 1, text })),
  );
  return {
    ...header,
    path,
    length,
    metaLines: header.metaLines.map((line) => line.replace(/,IDX=\d+>$/, '>')),
    keys: dictionary(header.metaLines, ['FILTER', 'INFO', 'FORMAT'], ['PASS']),
    contigNames: dictionary(header.metaLines, ['contig'], []),
  };
}
