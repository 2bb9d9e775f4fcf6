import { Cursor } from './cursor.ts';

/** How the values of one data series or tag are stored. `block` is a content id. */
export type Encoding =
  | { readonly codec: 'external'; readonly block: number }
  | { readonly codec: 'huffman'; readonly symbols: readonly number[]; readonly lengths: readonly number[] }
  | { readonly codec: 'beta' | 'subexponential' | 'gamma'; readonly offset: number; readonly bits: number }
  | { readonly codec: 'withLength'; readonly length: Encoding; readonly values: Encoding }
  | { readonly codec: 'withStop'; readonly stop: number; readonly block: number }
  | { readonly codec: 'unknown'; readonly id: number };

/** How the slices of a container are encoded. */
export interface CompressionHeader {
  readonly hasNames: boolean;
  readonly hasDeltaStarts: boolean;
  /** `[reference base][code]`: the letter of the read's base. The rows are A, C, G, T and any other. */
  readonly substitutions: Uint8Array;
  /** Each set of tags that a record can have. A tag is its two letters and its type. */
  readonly tagLines: readonly (readonly string[])[];
  /** By the two letters of the series. */
  readonly series: ReadonlyMap<string, Encoding>;
  readonly tags: ReadonlyMap<string, Encoding>;
}

function parseEncoding(outer: Cursor): Encoding {
  const id = outer.itf8();
  const cursor = new Cursor(outer.take(outer.itf8()));
  const next = () => cursor.itf8();
  switch (id) {
    case 1:
      return { codec: 'external', block: next() };
    case 3:
      return { codec: 'huffman', symbols: cursor.list(next), lengths: cursor.list(next) };
    case 4:
      return { codec: 'withLength', length: parseEncoding(cursor), values: parseEncoding(cursor) };
    case 5:
      return { codec: 'withStop', stop: cursor.byte(), block: next() };
    case 6:
      return { codec: 'beta', offset: next(), bits: next() };
    case 7:
      return { codec: 'subexponential', offset: next(), bits: next() };
    case 9:
      return { codec: 'gamma', offset: next(), bits: 0 };
    default:
      return { codec: 'unknown', id };
  }
}

/** Each byte gives the other four bases their two-bit codes, in alphabetical order with N last. */
function substitutionsOf(matrix: Uint8Array): Uint8Array {
  const letters = [...Buffer.from('ACGTN')];
  const table = new Uint8Array(4 * letters.length).fill(letters[4]);
  matrix.forEach((codes, row) => {
    letters
      .toSpliced(row, 1)
      .forEach((letter, i) => (table[4 * row + ((codes >> (6 - 2 * i)) & 3)] = letter));
  });
  return table;
}

export function parseCompressionHeader(bytes: Buffer): CompressionHeader {
  const whole = new Cursor(bytes);
  function nextMap<T>(entry: (cursor: Cursor) => readonly [string, T]): Map<string, T> {
    const cursor = new Cursor(whole.take(whole.itf8()));
    return new Map(cursor.list(() => entry(cursor)));
  }
  const preserved = nextMap((cursor) => {
    const key = cursor.take(2).toString('latin1');
    return [key, cursor.take(key === 'TD' ? cursor.itf8() : key === 'SM' ? 5 : 1)];
  });
  const series = nextMap((cursor) => [cursor.take(2).toString('latin1'), parseEncoding(cursor)]);
  const tags = nextMap((cursor) => {
    const key = cursor.itf8();
    return [String.fromCharCode((key >> 16) & 255, (key >> 8) & 255, key & 255), parseEncoding(cursor)];
  });
  const dictionary = preserved.get('TD')?.toString('latin1') ?? '';
  return {
    hasNames: preserved.get('RN')?.[0] !== 0,
    hasDeltaStarts: preserved.get('AP')?.[0] !== 0,
    substitutions: substitutionsOf(preserved.get('SM') ?? new Uint8Array(0)),
    tagLines: dictionary.split('\0').map((line) => line.match(/[^]{3}/g) ?? []),
    series,
    tags,
  };
}

/** Stands for the core block among content ids, which are never this. */
export const CORE = Infinity;

/** The blocks that an encoding reads. */
export function blocksOf(encoding: Encoding): number[] {
  if (encoding.codec === 'withLength') return [...blocksOf(encoding.length), ...blocksOf(encoding.values)];
  if ('block' in encoding) return [encoding.block];
  const takesNoBits =
    encoding.codec === 'unknown' || (encoding.codec === 'huffman' && !encoding.lengths.some(Boolean));
  return takesNoBits ? [] : [CORE];
}

/** The `wanted` tags and the blocks that reading them and all series takes; and the other tags whose values lie between. */
export function planReading({ series, tags }: CompressionHeader, isWanted: (tag: string) => boolean) {
  const blocks = new Set([...series.values()].flatMap(blocksOf));
  const read = new Set<string>();
  for (let before = -1; read.size > before;) {
    before = read.size;
    for (const [tag, encoding] of tags) {
      const own = blocksOf(encoding);
      if (!isWanted(tag) && !own.some((block) => blocks.has(block))) continue;
      read.add(tag);
      for (const block of own) blocks.add(block);
    }
  }
  return { tags: read, blocks };
}
