import { WeftError } from '@weft/core';
import { readStart } from '../bgzf/reader/index.ts';
import type { TextSource } from './source.ts';

/** Where a sequence lies in the text: a line of a .fai. */
export interface SequenceLayout {
  name: string;
  length: number;
  offset: number;
  lineBases: number;
  lineBytes: number;
}

const [NEWLINE, RETURN, TITLE] = Buffer.from('\n\r>');
const PIECE_BYTES = 2 ** 20;
/** Enough of a title line to hold any name. */
const TITLE_BYTES = 4096;

/** Parses a .fai. */
export function readLayouts(path: string): SequenceLayout[] {
  const lines = readStart(path).toString().split(/\r?\n/);
  return lines.flatMap((line, i) => {
    if (line === '') return [];
    const [name, ...numbers] = line.split('\t');
    const [length, offset, lineBases, lineBytes] = numbers.map(Number);
    const wellFormed = numbers.length >= 4 && numbers.every((text) => /^\d{1,15}$/.test(text));
    if (
      !wellFormed ||
      lineBytes < lineBases ||
      lineBytes > lineBases + 8 ||
      (length > 0 && lineBases === 0)
    ) {
      throw new WeftError(`${path}, line ${i + 1}, is not a FASTA index line. Run \`samtools faidx\` again.`);
    }
    return [{ name, length, offset, lineBases, lineBytes }];
  });
}

/** Visits each line's offset, its length without and with its ending, and its first byte. */
function forEachLine(
  source: TextSource,
  visit: (at: number, length: number, bytes: number, first: number) => void,
) {
  let [lineAt, first, last, position] = [0, 0, 0, 0];
  for (let piece; (piece = source.read(position, PIECE_BYTES)).length > 0; position += piece.length) {
    if (lineAt === position) first = piece[0];
    for (let end = piece.indexOf(NEWLINE); end >= 0; end = piece.indexOf(NEWLINE, end + 1)) {
      const bytes = position + end + 1 - lineAt;
      visit(lineAt, bytes - ((end > 0 ? piece[end - 1] : last) === RETURN ? 2 : 1), bytes, first);
      lineAt += bytes;
      first = piece[end + 1];
    }
    last = piece[piece.length - 1];
  }
  if (position > lineAt) visit(lineAt, position - lineAt, position - lineAt + 1, first);
}

/** Finds by one pass over the text what a .fai would say. */
export function scanLayouts(path: string, source: TextSource): SequenceLayout[] {
  const layouts: SequenceLayout[] = [];
  let line = 0;
  let ended = false;
  forEachLine(source, (at, length, bytes, first) => {
    line++;
    const layout = layouts.at(-1);
    if (first === TITLE) {
      const [name] = source
        .read(at + 1, Math.min(length - 1, TITLE_BYTES))
        .toString()
        .trim()
        .split(/\s/);
      layouts.push({ name, length: 0, offset: at + bytes, lineBases: 0, lineBytes: 0 });
      ended = false;
    } else if (length === 0) ended = true;
    else if (!layout) throw new WeftError(`${path} is not a FASTA file: it does not start with ">".`);
    else {
      if (layout.length === 0) Object.assign(layout, { lineBases: length, lineBytes: bytes });
      if (ended || length > layout.lineBases) {
        throw new WeftError(
          `${path}, line ${line}: the lines of ${layout.name} differ in length. Wrap them evenly, as \`seqkit seq\` does.`,
        );
      }
      ended = length < layout.lineBases || bytes !== layout.lineBytes;
      layout.length += length;
    }
  });
  if (layouts.length === 0) throw new WeftError(`${path} holds no sequence. Give a FASTA file.`);
  return layouts;
}
