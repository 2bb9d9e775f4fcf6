/** The smallest bins, and the windows of the linear index, cover 2^14 bases. */
export const MIN_SHIFT = 14;
/** The levels below the root in a BAI or tabix index, which so reaches 2^29 bases. */
export const CLASSIC_DEPTH = 5;

/** The records of one bin. */
export interface Bin {
  /** 0 for the smallest bins; each level above is eight times as wide. */
  readonly height: number;
  /** Its place among the bins of that height. */
  readonly place: number;
  /** Virtual offsets, in pairs of start and end. */
  readonly chunks: bigint[];
}

/** What is indexed of one contig. */
export interface ContigIndex {
  readonly bins: Map<number, Bin>;
  /** For each window, the virtual offset of the first record that ends in or after it. */
  readonly linear: bigint[];
  readonly start: bigint;
  end: bigint;
  records: number;
}

/** The smallest bin that holds the 0-based, half-open interval. */
export function smallestBin(from: number, to: number): Pick<Bin, 'height' | 'place'> {
  let height = 0;
  let place = windowOf(from);
  for (let last = windowOf(to - 1); place !== last; place >>= 3, last >>= 3) height++;
  return { height, place };
}

/** A bin's number in an index of `depth` levels. */
export function binNumber({ height, place }: Pick<Bin, 'height' | 'place'>, depth = CLASSIC_DEPTH): number {
  return (8 ** (depth - height) - 1) / 7 + place;
}

const windowOf = (position: number) => Math.floor(position / 2 ** MIN_SHIFT);

/** The binning index of the SAM specification, built from records in file order. */
export class BinIndex {
  /** By the contigs' numbers; those with no record have no entry. */
  readonly contigs: (ContigIndex | undefined)[] = [];
  /** The end of the record that reaches furthest. */
  reach = 0;

  /** Adds a record that covers [from, to), 0-based, and lies between two virtual offsets. */
  add(contig: number, from: number, to: number, start: bigint, end: bigint): void {
    const own = (this.contigs[contig] ??= {
      bins: new Map<number, Bin>(),
      linear: [],
      start,
      end,
      records: 0,
    });
    own.end = end;
    own.records++;
    this.reach = Math.max(this.reach, to);
    while (own.linear.length <= windowOf(to - 1)) own.linear.push(start);

    const { height, place } = smallestBin(from, to);
    const key = place * 8 + height;
    const chunks = own.bins.get(key)?.chunks;
    if (!chunks) own.bins.set(key, { height, place, chunks: [start, end] });
    // A reader inflates whole blocks, so a gap within one is not worth a second chunk.
    else if (chunks[chunks.length - 1] >> 16n === start >> 16n) chunks[chunks.length - 1] = end;
    else chunks.push(start, end);
  }
}
