// The layout of every file that the engine stores; docs/stored-formats.md describes it.
import { closeSync, fstatSync, openSync, statSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { OutputFile } from '@weft/formats/files';
import { readStart } from '@weft/formats/bgzf/reader';
import { Directory, LONG_DIRECTORY_BYTES } from './directory.ts';
import { decode, encode } from './encoding.ts';
import { readAt } from './read-at.ts';
import { UnusableFile } from './unusable-file.ts';

const MAGIC = 'WEFT';
const HEAD_BYTES = 8;
const TAIL_BYTES = 12;

/** A kind of stored file. */
export interface FileKind {
  readonly name: string;
  /** Raise it when the records change their meaning, and commit a new fixture. */
  readonly version: number;
  /** A sentence that tells the user how to get a good one. */
  readonly remedy: string;
  /** Whether it is an output, which must be on the disk before it is named. Work can be done again. */
  readonly durable?: boolean;
}

/** Where a stored file is, and the digest of all that it should have been made from. */
export interface Stored {
  readonly path: string;
  readonly key?: string;
}

interface Contents {
  readonly kind: string;
  readonly key?: string;
  /** The text of a {@link Directory}. */
  readonly records: Uint8Array;
}

interface Opened {
  /** It changes with the file. */
  readonly stamp: string;
  readonly key?: string;
  readonly directory: Directory;
}

/** Each of 50,000 scaffolds opens every evidence file, so a thread keeps the long directories that it has read, by path. */
const longOnes = new Map<string, Opened>();
const MOST_REMEMBERED_BYTES = 256 * 2 ** 20;
let rememberedBytes = 0;

function remember(path: string, opened: Opened, bytes: number): void {
  if ((rememberedBytes += bytes) > MOST_REMEMBERED_BYTES) {
    longOnes.clear();
    rememberedBytes = bytes;
  }
  longOnes.set(path, opened);
}

/** Takes the named records of a file. */
export interface RecordWriter {
  add(name: string, value: unknown): void;
  addBytes(name: string, bytes: ArrayBufferView): void;
}

/** Writes a file, which gets its name only if `fill` succeeds. */
export async function writeRecords<T>(
  kind: FileKind,
  { path, key }: Stored,
  fill: (writer: RecordWriter) => T | Promise<T>,
): Promise<T> {
  const file = new OutputFile(path, { sync: kind.durable ?? false });
  const lines: string[] = [];
  function addBytes(name: string, view: ArrayBufferView) {
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    lines.push(`\n${[name, file.size, bytes.length, checksumOf(bytes)].join('\t')}`);
    file.write(bytes);
  }
  try {
    file.write(Buffer.concat([Buffer.from(MAGIC), word(kind.version)]));
    const result = await fill({ addBytes, add: (name, value) => addBytes(name, encode(value)) });
    const records = Buffer.from(`${lines.join('')}\n`);
    const contents = encode({ kind: kind.name, key, records } satisfies Contents);
    file.write(Buffer.concat([contents, word(contents.length), word(crc32(contents)), Buffer.from(MAGIC)]));
    file.commit();
    return result;
  } finally {
    file.abort();
  }
}

const checksumOf = (bytes: Uint8Array) => (bytes.length > 0 ? crc32(bytes) : 0);

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

/** An open file. Every read is checked, and every fault is an {@link UnusableFile} that names it. */
export class RecordFile {
  readonly #kind: FileKind;
  readonly #path: string;
  readonly #descriptor: number;
  readonly #directory: Directory;
  readonly key: string | undefined;

  constructor(kind: FileKind, { path, key }: Stored) {
    [this.#kind, this.#path] = [kind, path];
    try {
      this.#descriptor = openSync(path, 'r');
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      throw this.#fault(code === 'ENOENT' ? 'is missing' : `cannot be read (${message})`);
    }
    try {
      const contents = this.#contents();
      if (key !== undefined && contents.key !== key) {
        throw this.#fault('is stale: it was made from other inputs or settings');
      }
      this.key = contents.key;
      this.#directory = contents.directory;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get names(): string[] {
    return this.#directory.lines.map((line) => line.split('\t')[0]);
  }

  has(name: string): boolean {
    return this.#directory.lineOf(name) !== undefined;
  }

  bytes(name: string): Buffer {
    const line = this.#directory.lineOf(name);
    if (line === undefined) throw this.#fault(`is damaged: it has no record '${name}'`);
    return this.#read(line);
  }

  #read(line: string): Buffer {
    const [, offset, length, checksum] = line.split('\t').map(Number);
    const bytes = readAt(this.#descriptor, offset, length);
    if (checksumOf(bytes) !== checksum)
      throw this.#fault(`is damaged: the checksum at byte ${offset} is wrong`);
    return bytes;
  }

  /** The caller knows the type from the file's kind and version. */
  value(name: string): unknown {
    return decode(this.bytes(name));
  }

  /** Reads every record, to find damage now. */
  verify(): void {
    for (const line of this.#directory.lines) this.#read(line);
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  #contents(): Opened {
    const status = fstatSync(this.#descriptor);
    const { size, ino, mtimeMs, ctimeMs } = status;
    const stamp = [this.#kind.name, size, ino, mtimeMs, ctimeMs].join();
    const known = longOnes.get(this.#path);
    if (known?.stamp === stamp) return known;
    const head = status.isFile() ? readAt(this.#descriptor, 0, HEAD_BYTES) : Buffer.alloc(0);
    if (head.toString('latin1', 0, 4) !== MAGIC) throw this.#fault('is damaged, or was not made by weft');
    const tail = readAt(this.#descriptor, Math.max(0, size - TAIL_BYTES), TAIL_BYTES);
    const start = tail.toString('latin1', 8) === MAGIC ? size - TAIL_BYTES - tail.readUInt32LE(0) : -1;
    if (start < HEAD_BYTES) throw this.#fault('is damaged: it is cut short');
    const bytes = readAt(this.#descriptor, start, size - TAIL_BYTES - start);
    if (crc32(bytes) !== tail.readUInt32LE(4))
      throw this.#fault('is damaged: its contents fail their checksum');
    const contents = decode(bytes) as Contents;
    if (contents.kind !== this.#kind.name) throw this.#fault(`is another kind of file (${contents.kind})`);
    const version = head.readUInt32LE(4);
    if (version !== this.#kind.version) {
      throw this.#fault(`has format version ${version}, but this weft reads version ${this.#kind.version}`);
    }
    const opened = { stamp, key: contents.key, directory: new Directory(contents.records) };
    if (bytes.length >= LONG_DIRECTORY_BYTES) remember(this.#path, opened, bytes.length);
    return opened;
  }

  #fault(fault: string): UnusableFile {
    return new UnusableFile(
      this.#path,
      `The ${this.#kind.name} ${this.#path} ${fault}. ${this.#kind.remedy}`,
    );
  }
}

/** Whether a file begins as those of weft do, of whatever kind. */
export function isRecordFile(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  return readStart(path, MAGIC.length).toString('latin1') === MAGIC;
}

/** Opens a file for as long as `read` takes. */
export function readRecords<T>(kind: FileKind, stored: Stored, read: (file: RecordFile) => T): T {
  const file = new RecordFile(kind, stored);
  try {
    return read(file);
  } finally {
    file.close();
  }
}

/** Whether a file is there, fresh and undamaged in every record, so that it need not be made again. */
export function isWhole(kind: FileKind, stored: Stored): boolean {
  try {
    readRecords(kind, stored, (file) => file.verify());
    return true;
  } catch (error) {
    if (error instanceof UnusableFile) return false;
    throw error;
  }
}
