import { closeSync, fstatSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { WeftError } from '@weft/core';
import { BgzfReader, EOF_MARKER, isBgzf, type VirtualOffset } from '../bgzf/reader/index.ts';
import { explainReadError } from './errors.ts';

const CHUNK_BYTES = 1 << 18;

/** A pipe can be read once only, but its format is told by a first look. So its bytes are kept. */
const pipes = new Map<string, Buffer>();

/** How many readers hold each file of an archive. */
const holders = new Map<string, number>();

/** Lets a file of an archive be read from memory under `path`, until the result is called. */
export function holdBytes(path: string, bytes: Buffer): () => void {
  pipes.set(path, bytes);
  holders.set(path, (holders.get(path) ?? 0) + 1);
  return () => {
    const left = (holders.get(path) ?? 1) - 1;
    if (left > 0) holders.set(path, left);
    else for (const kept of [holders, pipes]) kept.delete(path);
  };
}

function pipeContent(path: string): Buffer | undefined {
  if (path !== '-' && !pipes.has(path)) {
    const stats = statSync(path);
    if (!stats.isFIFO() && !stats.isSocket()) return undefined;
  }
  if (!pipes.has(path)) pipes.set(path, readFileSync(path === '-' || path === '/dev/stdin' ? 0 : path));
  return pipes.get(path);
}

function* storedChunks(path: string, size = CHUNK_BYTES): Generator<Buffer, void> {
  const piped = pipeContent(path);
  if (piped) {
    for (let at = 0; at < piped.length; at += size) yield Buffer.from(piped.subarray(at, at + size));
    return;
  }
  const descriptor = openSync(path, 'r');
  try {
    const length = Math.min(size, fstatSync(descriptor).size || size);
    for (;;) {
      const chunk = Buffer.allocUnsafe(length);
      const got = readSync(descriptor, chunk, 0, length, null);
      if (got === 0) return;
      yield chunk.subarray(0, got);
    }
  } finally {
    closeSync(descriptor);
  }
}

function* bgzfChunks(path: string, from?: VirtualOffset): Generator<Buffer> {
  const reader = new BgzfReader(path);
  try {
    if (from) reader.seek(from);
    for (let block = reader.nextBlock(); block;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      let length = 0;
      for (; block && length + block.length <= CHUNK_BYTES; block = reader.nextBlock()) {
        length += block.copy(chunk, length);
      }
      yield chunk.subarray(0, length);
    }
  } finally {
    reader.close();
  }
}

async function* gzipChunks(path: string): AsyncGenerator<Buffer> {
  const stored = Readable.from(storedChunks(path));
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  stored.on('error', (error) => gunzip.destroy(error)).pipe(gunzip);
  try {
    yield* gunzip as AsyncIterable<Buffer>;
  } finally {
    stored.destroy();
  }
  // zlib takes a zero byte after a member for padding, and stops there without a word.
  if (gunzip.bytesWritten < (pipes.get(path)?.length ?? statSync(path).size)) {
    throw new WeftError(`${path} is damaged at byte ${gunzip.bytesWritten}. Copy or make it again.`);
  }
}

function chunksOf(path: string, from?: VirtualOffset): Iterable<Buffer> | AsyncIterable<Buffer> {
  const [start = Buffer.alloc(0)] = storedChunks(path, 64);
  if (start[0] !== 0x1f || start[1] !== 0x8b) return storedChunks(path);
  if (!isBgzf(start)) return gzipChunks(path);
  const piped = pipes.get(path);
  if (!piped) return bgzfChunks(path, from);
  if (piped.subarray(-EOF_MARKER.length).equals(EOF_MARKER)) return gzipChunks(path);
  throw new WeftError(`${path} is cut short: it lacks the BGZF end-of-file marker. Send it again.`);
}

/**
 * A file's bytes, inflated if they are gzip or BGZF, whatever its name. `-` is standard input. The caller owns
 * each chunk. `from` comes from the index of a BGZF file.
 */
export async function* readChunks(path: string, from?: VirtualOffset): AsyncGenerator<Buffer> {
  try {
    for await (const chunk of chunksOf(path, from)) {
      yield chunk;
      // Reads are synchronous, so signals and progress bars need a turn.
      await nextTurn();
    }
  } catch (error) {
    throw explainReadError(path, error);
  }
}

/** The first `length` bytes that {@link readChunks} gives, or as many as there are. */
export async function peekBytes(path: string, length: number): Promise<Buffer> {
  let start = Buffer.alloc(0);
  for await (const chunk of readChunks(path)) {
    start = Buffer.concat([start, chunk.subarray(0, length - start.length)]);
    if (start.length === length) break;
  }
  return start;
}

/** Whether `path` names something other than a folder. */
export function fileExists(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}
