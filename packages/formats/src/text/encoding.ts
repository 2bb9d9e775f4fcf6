import { isUtf8 } from 'node:buffer';
import { WeftError } from '@weft/core';

const RECOMPRESS = 'Unpack it, or compress it with gzip or bgzip.';

/** Files that get given in place of text, by their first bytes. */
const NOT_TEXT: readonly (readonly [start: RegExp, what: string])[] = [
  [/^504b0304/, 'a zip archive or an Excel workbook. Unpack it, or save it as CSV.'],
  [/^d0cf11e0/, 'an Excel workbook. Save it as CSV.'],
  [/^425a683.314159/, `compressed with bzip2. ${RECOMPRESS}`],
  [/^fd377a585a/, `compressed with xz. ${RECOMPRESS}`],
  [/^28b52ffd/, `compressed with zstd. ${RECOMPRESS}`],
  [/^1f8b/, 'compressed twice. Unpack it once.'],
  [/^(fffe0000|0000feff)/, 'UTF-32 text. Save it as UTF-8.'],
  [/^42414d01/, 'a BAM file, where text was expected. Check which option it was given to.'],
  [/^4352414d0/, 'a CRAM file, where text was expected. Check which option it was given to.'],
];

/** Turns one chunk after another into UTF-8; no chunk marks the end. */
export type Transcoder = (chunk?: Buffer) => Buffer;

function utf16Encoding(start: Buffer): string | undefined {
  const zeroAt = (...places: number[]) => places.every((at) => start[at] === 0);
  if ((start[0] === 0xff && start[1] === 0xfe) || (start[0] && start[2] && zeroAt(1, 3))) return 'utf-16le';
  if ((start[0] === 0xfe && start[1] === 0xff) || (start[1] && start[3] && zeroAt(0, 2))) return 'utf-16be';
  return undefined;
}

/** The way to UTF-8 without a byte-order mark, for a file whose first chunk is `start`. */
export function transcoderFor(path: string, start: Buffer): Transcoder {
  const magic = start.toString('hex', 0, 8);
  const refused = NOT_TEXT.find(([pattern]) => pattern.test(magic));
  if (refused) throw new WeftError(`${path} is ${refused[1]}`);

  const encoding = utf16Encoding(start);
  if (!encoding) {
    const mark = magic.startsWith('efbbbf') ? 3 : 0;
    return (chunk = Buffer.alloc(0)) => (chunk === start ? chunk.subarray(mark) : chunk);
  }
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (chunk) => {
    try {
      return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch {
      throw new WeftError(`${path} is UTF-16 text that is damaged or cut short. Save it again as UTF-8.`);
    }
  };
}

/** Some bytes as text: UTF-8, or else Latin-1, which loses no byte and is what older spreadsheets mostly mean. */
export function decodeText(bytes: Buffer, from: number, to: number): string {
  if (to === from + 1) return String.fromCharCode(bytes[from]);
  const text = bytes.toString('utf8', from, to);
  return text.includes('\ufffd') && !isUtf8(bytes.subarray(from, to))
    ? bytes.toString('latin1', from, to)
    : text;
}

/** Whether some bytes spell the ASCII `text`. It saves making a string for each line's contig. */
export function spells(bytes: Buffer, from: number, to: number, text: string): boolean {
  if (to - from !== text.length) return false;
  for (let i = from; i < to; i++) if (bytes[i] !== text.charCodeAt(i - from)) return false;
  return true;
}
