import { crc32 } from 'node:zlib';
import { WeftError } from '@weft/core';
import type { Entry } from 'yauzl';
import { peekBytes, readChunks } from '../text/bytes.ts';
import { quote } from '../text/errors.ts';

/** For the archive, and for all that is unpacked of it: both are held in memory. */
const MOST_BYTES = 2 ** 30;
const MOST_FILES = 10_000;

export interface Zip {
  /** Its files, with `/` between folders. */
  readonly names: readonly string[];
  unpack(name: string): Promise<Buffer>;
}

export const isZip = async (path: string) =>
  /^504b(0304|0506)$/.test((await peekBytes(path, 4)).toString('hex'));

const tooLarge = (path: string, what: string) =>
  new WeftError(`${path} ${what}, which is the limit for a zip. Unpack it, and give the file that is in it.`);

async function readWhole(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of readChunks(path)) {
    if ((length += chunk.length) > MOST_BYTES) throw tooLarge(path, 'is over 1 GiB');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Opens a zip archive. Nothing of it is written to disk. */
export async function openZip(path: string): Promise<Zip> {
  const { fromBufferPromise } = (await import('yauzl')).default;
  const damaged = (error: unknown): never => {
    if (error instanceof WeftError) throw error;
    const cause = quote((error as Error).message);
    throw new WeftError(
      `${path} is a zip archive that is damaged or cut short (${cause}). Copy or make it again.`,
    );
  };
  const zip = await fromBufferPromise(await readWhole(path), { lazyEntries: true }).catch(damaged);
  if (zip.entryCount > MOST_FILES) throw tooLarge(path, 'holds over 10,000 files');
  const entries = new Map<string, Entry>();
  await new Promise((resolve, reject) => {
    zip.on('entry', (entry: Entry) => {
      if (!entry.fileName.endsWith('/')) entries.set(entry.fileName.replace(/^\.\//, ''), entry);
      zip.readEntry();
    });
    zip.on('end', resolve).on('error', reject).readEntry();
  }).catch(damaged);

  let unpacked = 0;
  async function unpack(name: string): Promise<Buffer> {
    const entry = entries.get(name);
    if (!entry) throw new WeftError(`${path} holds no file ${quote(name)}. Add it, or correct the name.`);
    if (!entry.canDecodeFileData())
      throw new WeftError(
        `${path} is encrypted, or not packed by deflate. Unpack it, and give the file that is in it.`,
      );
    // yauzl stops an entry that gives more bytes than it declares.
    if ((unpacked += entry.uncompressedSize) > MOST_BYTES) throw tooLarge(path, 'unpacks to over 1 GiB');
    const bytes = Buffer.allocUnsafe(entry.uncompressedSize);
    let length = 0;
    const stream = await zip.openReadStreamPromise(entry);
    for await (const chunk of stream as AsyncIterable<Buffer>) length += chunk.copy(bytes, length);
    if (crc32(bytes) !== entry.crc32) throw new Error(`wrong checksum of ${name}`);
    return bytes;
  }
  return { names: [...entries.keys()], unpack: (name) => unpack(name).catch(damaged) };
}
