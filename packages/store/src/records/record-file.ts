// The layout of every file that the engine stores; docs/stored-formats.md describes it.
import { closeSync, fstatSync, openSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { OutputFile } from '@weft/formats/files';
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
  /**
   * For each record a newline, then its name, offset, length and checksum between tabs. As text it is searched
   * without being parsed, which matters when each of 10,000 scaffolds opens every evidence file.
   */
  readonly records: Uint8Array;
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
  readonly #records: Buffer;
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
      const { buffer, byteOffset, length } = contents.records;
      this.#records = Buffer.from(buffer, byteOffset, length);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get #lines(): string[] {
    return this.#records.toString().split('\n').slice(1, -1);
  }

  get names(): string[] {
    return this.#lines.map((line) => line.split('\t')[0]);
  }

  has(name: string): boolean {
    return this.#records.includes(`\n${name}\t`);
  }

  bytes(name: string): Buffer {
    const at = this.#records.indexOf(`\n${name}\t`) + 1;
    if (at === 0) throw this.#fault(`is damaged: it has no record '${name}'`);
    return this.#read(this.#records.toString('utf8', at, this.#records.indexOf('\n', at)));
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
    for (const line of this.#lines) this.#read(line);
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  #contents(): Contents {
    const status = fstatSync(this.#descriptor);
    const { size } = status;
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
    return contents;
  }

  #fault(fault: string): UnusableFile {
    return new UnusableFile(
      this.#path,
      `The ${this.#kind.name} ${this.#path} ${fault}. ${this.#kind.remedy}`,
    );
  }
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
