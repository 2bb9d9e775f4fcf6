// How a read differs from the reference.
import type { Series } from './series.ts';

export const FEATURE_SERIES = [
  'FN',
  'FC',
  'FP',
  'BA',
  'QS',
  'BS',
  'IN',
  'SC',
  'BB',
  'QQ',
  'DL',
  'RS',
  'HC',
  'PD',
] as const;

/** The codes of the features. */
export const CODE = {
  baseAndQuality: 0x42,
  deletion: 0x44,
  hardClip: 0x48,
  insertion: 0x49,
  skip: 0x4e,
  padding: 0x50,
  quality: 0x51,
  softClip: 0x53,
  substitution: 0x58,
  bases: 0x62,
  insertedBase: 0x69,
  qualities: 0x71,
} as const;

/** The numbers of a feature. `value` is a substitution's code, or the place of its bases or qualities among the slice's bytes. */
export const FEATURE = { code: 0, onRead: 1, value: 2, length: 3, width: 4 } as const;

const MOST_FEATURES = 2 ** 26;

/** `[feature][number]`, for a whole slice. An inserted base is held as an insertion, and a base with its quality as two features. */
export class FeatureList {
  numbers = new Int32Array(1024 * FEATURE.width);
  count = 0;

  add(code: number, onRead: number, value: number, length: number): void {
    const at = FEATURE.width * this.count++;
    if (at === this.numbers.length) {
      if (this.count > MOST_FEATURES)
        throw new RangeError('a slice has too many differences from the reference');
      const larger = new Int32Array(2 * at);
      larger.set(this.numbers);
      this.numbers = larger;
    }
    if (length < 0) throw new RangeError('a gap has a negative length');
    const { numbers } = this;
    numbers[at + FEATURE.code] = code;
    numbers[at + FEATURE.onRead] = onRead;
    numbers[at + FEATURE.value] = value;
    numbers[at + FEATURE.length] = length;
  }
}

/** Adds one read's features to `list`, and gives by how much its alignment is longer than the read. */
export function readFeatures(
  series: Readonly<Record<(typeof FEATURE_SERIES)[number], Series>>,
  list: FeatureList,
): number {
  let longer = 0;
  for (let count = series.FN.integer(), onRead = -1; count > 0; count--) {
    const code = series.FC.byte();
    onRead += series.FP.integer();
    switch (code) {
      case CODE.substitution:
        list.add(code, onRead, series.BS.byte(), 1);
        break;
      case CODE.baseAndQuality:
        list.add(CODE.bases, onRead, series.BA.bytes(1), 1);
        list.add(CODE.qualities, onRead, series.QS.bytes(1), 1);
        break;
      case CODE.quality:
        list.add(CODE.qualities, onRead, series.QS.bytes(1), 1);
        break;
      case CODE.insertedBase:
        list.add(CODE.insertion, onRead, series.BA.bytes(1), 1);
        longer--;
        break;
      case CODE.bases:
      case CODE.qualities: {
        const own = code === CODE.bases ? series.BB : series.QQ;
        list.add(code, onRead, own.array(), own.length);
        break;
      }
      case CODE.insertion:
      case CODE.softClip: {
        const own = code === CODE.insertion ? series.IN : series.SC;
        list.add(code, onRead, own.array(), own.length);
        longer -= own.length;
        break;
      }
      case CODE.deletion:
      case CODE.skip: {
        const length = (code === CODE.deletion ? series.DL : series.RS).integer();
        list.add(code, onRead, 0, length);
        longer += length;
        break;
      }
      case CODE.hardClip:
      case CODE.padding:
        list.add(code, onRead, 0, (code === CODE.hardClip ? series.HC : series.PD).integer());
        break;
      default:
        throw new RangeError(`a read has a feature of the unknown kind ${code}`);
    }
  }
  return longer;
}
