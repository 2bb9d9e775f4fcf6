import { crc32, deflateRawSync } from 'node:zlib';

/** A zip of the given texts, as its specification lays one out. `declared` replaces each file's true size. */
export function zipOf(files: Record<string, string>, declared?: number): Buffer {
  const numbers = (...fields: [value: number, bytes: number][]) =>
    Buffer.concat(fields.map(([value, bytes]) => Buffer.from(Uint32Array.of(value).buffer, 0, bytes)));
  const [stored, listed]: Buffer[][] = [[], []];
  for (const [path, text] of Object.entries(files)) {
    const [name, packed] = [Buffer.from(path), deflateRawSync(text)];
    const size = declared ?? Buffer.byteLength(text);
    const common = numbers(
      [20, 2],
      [0, 2],
      [8, 2],
      [0, 4],
      [crc32(text), 4],
      [packed.length, 4],
      [size, 4],
      [name.length, 2],
      [0, 2],
    );
    const offset = Buffer.concat(stored).length;
    stored.push(numbers([0x04034b50, 4]), common, name, packed);
    listed.push(numbers([0x02014b50, 4], [20, 2]), common, Buffer.alloc(10), numbers([offset, 4]), name);
  }
  const [body, directory, count] = [Buffer.concat(stored), Buffer.concat(listed), Object.keys(files).length];
  const end = numbers(
    [0x06054b50, 4],
    [0, 4],
    [count, 2],
    [count, 2],
    [directory.length, 4],
    [body.length, 4],
    [0, 2],
  );
  return Buffer.concat([body, directory, end]);
}
