import { tagCode, type Alignment } from '@weft/formats/bam/reader';

const BARCODE = tagCode('BX');
const VALIDITY = tagCode('VX');
const [ZERO, NINE, DASH, UNKNOWN_BASE] = Buffer.from('09-N');
const IS_BASE = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number('ACGTN'.includes(String.fromCharCode(byte))),
);

/**
 * Whether the text is a barcode that was read whole. Each chemistry marks one that was not in its own way:
 * haplotagging and stLFR with a segment numbered zero (`A01C00B12D07`, `12_0_7`), the others with an N.
 */
function isWhole(bytes: Uint8Array, from: number, to: number): boolean {
  let bases = from;
  let unknown = false;
  for (; bases < to && IS_BASE[bytes[bases]]; bases++) unknown ||= bytes[bases] === UNKNOWN_BASE;
  if (bases === to || bytes[bases] === DASH) return bases > from && !unknown;
  for (let at = from; at < to; at++) {
    const digitsFrom = at;
    let zeros = 0;
    for (; at < to && bytes[at] >= ZERO && bytes[at] <= NINE; at++) if (bytes[at] === ZERO) zeros++;
    if (zeros > 0 && zeros === at - digitsFrom) return false;
  }
  return true;
}

/** Where a read's barcode starts, or -1 if it has none that can be trusted. */
export function findBarcode(read: Alignment): number {
  const at = read.findText(BARCODE);
  if (at < 0) return -1;
  const validity = read.findTag(VALIDITY);
  if (validity >= 0 && read.bytes[validity] === 0) return -1;
  return isWhole(read.bytes, at, read.textEnd(at)) ? at : -1;
}
