/** The bytes that writing a {@link word} may overwrite past what it adds. */
const SLACK = 4;

/** Bytes that grow. Hot loops call {@link reserve}, write through {@link view}, and then set {@link length}. */
export class TextBuffer {
  bytes = Buffer.allocUnsafeSlow(1 << 16);
  view = new DataView(this.bytes.buffer);
  length = 0;

  /** Makes room for `count` more bytes. */
  reserve(count: number): void {
    const needed = this.length + count + SLACK;
    if (needed <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(needed, 2 * this.bytes.length));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }

  addBytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  add(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.bytes.write(text, this.length);
  }
}

/** Up to four ASCII characters, as the little-endian integer that writes them. */
export function word(text: string): number {
  return Buffer.from(text.padEnd(4, '\0'), 'latin1').readInt32LE();
}

/** Writes a separator, then a whole number. It returns the next free place. */
export function putInteger(view: DataView, at: number, separator: number, value: number): number {
  view.setUint8(at, separator);
  let end = at + 2;
  for (let rest = value; rest >= 10; rest = (rest / 10) | 0) end++;
  for (let i = end - 1, rest = value; i > at; i--, rest = (rest / 10) | 0) view.setUint8(i, 48 + (rest % 10));
  return end;
}

export const COLON = 58;
export const COMMA = 44;
