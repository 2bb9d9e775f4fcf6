/** The bytes that {@link putDecimal} may overwrite past what they add. */
const SLACK = 8;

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

  add(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.bytes.write(text, this.length);
  }
}

/** Up to four ASCII characters, as the little-endian integer that writes them. */
export function word(text: string): number {
  return Buffer.from(text.padEnd(4, '\0'), 'latin1').readInt32LE();
}

const DECIMALS = Array.from({ length: 2001 }, (_, thousandths) => String(thousandths / 1000));
const HEADS = Int32Array.from(DECIMALS, (text) => word(`\0${text.slice(0, 3)}`));
const TAILS = Int32Array.from(DECIMALS, (text) => word(text.slice(3)));
const LENGTHS = Uint8Array.from(DECIMALS, (text) => 1 + text.length);

/** The most bytes that {@link putDecimal} adds. */
export const DECIMAL_BYTES = 6;

/** Writes a separator, then 0 to 2000 thousandths without trailing zeros. It returns the next free place. */
export function putDecimal(view: DataView, at: number, separator: number, thousandths: number): number {
  view.setInt32(at, HEADS[thousandths] | separator, true);
  view.setInt32(at + 4, TAILS[thousandths], true);
  return at + LENGTHS[thousandths];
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
