import { isUtf8 } from 'node:buffer';
import { WeftError, type Warn } from '@weft/core';
import type { VirtualOffset } from '../bgzf/reader/index.ts';
import { readChunks } from './bytes.ts';
import { decodeText, transcoderFor, type Transcoder } from './encoding.ts';
import { idleLineGuard } from './idle-lines.ts';

/** The longest line of any text input. A VCF of a million samples has lines of about 30 MiB. */
export const MAX_LINE_BYTES = 128 << 20;

export const NEWLINE = 0x0a;
export const TAB = 0x09;
export const SPACE = 0x20;
const RETURN = 0x0d;

/** One line, without its ending. */
export interface TextLine {
  /** From 1. */
  readonly number: number;
  readonly text: string;
}

export interface LineOptions {
  /** Where to start in a BGZF file. */
  readonly from?: VirtualOffset;
  /** Told if the text is not UTF-8, as its names may then be misread. */
  readonly warn?: Warn;
  /** Also tells `warn` if the last line has no ending, which is the only sign that plain text was cut short. */
  readonly expectsEnding?: boolean;
}

async function* utf8Chunks(path: string, from?: VirtualOffset): AsyncGenerator<Buffer> {
  let transcode: Transcoder | undefined;
  for await (const chunk of readChunks(path, from)) {
    transcode ??= transcoderFor(path, chunk);
    yield transcode(chunk);
  }
  if (transcode) yield transcode();
}

/** Rewrites CRLF and CR as LF, in place. */
function unifyEndings(chunk: Buffer, afterReturn: boolean): Buffer {
  if (!afterReturn && !chunk.includes(RETURN)) return chunk;
  let length = 0;
  for (let i = 0; i < chunk.length; i++) {
    const byte = chunk[i];
    if (byte !== NEWLINE || !afterReturn) chunk[length++] = byte === RETURN ? NEWLINE : byte;
    afterReturn = byte === RETURN;
  }
  return chunk.subarray(0, length);
}

/**
 * A text file as blocks of whole lines in UTF-8, each line ending in LF, whatever the file's compression,
 * encoding and line endings. Parsers that must be fast work on these bytes.
 */
export async function* lineBlocks(path: string, options: LineOptions = {}): AsyncGenerator<Buffer> {
  let { warn } = options;
  const refuseIdleLines = idleLineGuard(path);
  for await (const block of uncheckedBlocks(path, options)) {
    refuseIdleLines(block);
    if (warn && !isUtf8(block)) {
      warn(`${path} is not UTF-8, and is read as Latin-1. If names look wrong, save it as UTF-8.`);
      warn = undefined;
    }
    yield block;
  }
}

async function* uncheckedBlocks(
  path: string,
  { from, warn, expectsEnding }: LineOptions,
): AsyncGenerator<Buffer> {
  let partial: Buffer[] = [];
  let partialBytes = 0;
  let offset = 0;
  let afterReturn = false;
  for await (const raw of utf8Chunks(path, from)) {
    if (raw.length === 0) continue;
    if (raw.includes(0)) {
      throw new WeftError(
        `${path} is not text, or is damaged: byte ${offset + raw.indexOf(0)} is zero. Check that it is the right file.`,
      );
    }
    const endsInReturn = raw[raw.length - 1] === RETURN;
    const chunk = unifyEndings(raw, afterReturn);
    afterReturn = endsInReturn;
    const whole = chunk.lastIndexOf(NEWLINE) + 1;
    if (partialBytes + (whole ? chunk.indexOf(NEWLINE) : chunk.length) > MAX_LINE_BYTES) {
      throw new WeftError(
        `${path} has a line longer than the limit of ${MAX_LINE_BYTES >> 20} MiB, from byte ${offset - partialBytes}. Check that it is the right file, or split its samples.`,
      );
    }
    offset += raw.length;
    if (whole > 0) {
      yield Buffer.concat([...partial, chunk.subarray(0, whole)]);
      partial = [];
      partialBytes = 0;
    }
    partial.push(chunk.subarray(whole));
    partialBytes += chunk.length - whole;
  }
  if (partialBytes === 0) return;
  yield Buffer.concat([...partial, Buffer.of(NEWLINE)]);
  if (expectsEnding)
    warn?.(`The last line of ${path} has no line ending. Check that the file was not cut short.`);
}

/** Every line of a text file, in batches. */
export async function* lineBatches(path: string, warn?: Warn): AsyncGenerator<TextLine[]> {
  let number = 0;
  for await (const block of lineBlocks(path, { warn })) {
    const batch: TextLine[] = [];
    for (let from = 0; from < block.length;) {
      const to = block.indexOf(NEWLINE, from);
      batch.push({ number: ++number, text: decodeText(block, from, to) });
      from = to + 1;
    }
    yield batch;
  }
}

/** The lines of a small text file, or the first `limit` of any. */
export async function readTextLines(path: string, limit = Infinity): Promise<TextLine[]> {
  const lines: TextLine[] = [];
  for await (const batch of lineBatches(path)) {
    for (const line of batch) if (lines.push(line) >= limit) return lines;
  }
  return lines;
}
