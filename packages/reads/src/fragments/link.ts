import { FLAG } from '@weft/formats/bam/reader';

/**
 * The fields of a piece: a read that shows something, as a run of integers. A name and a barcode are each a
 * 64-bit hash, which takes in the sample; a barcode of two zeros is none.
 */
export const PIECE = {
  sample: 0,
  start: 1,
  end: 2,
  flags: 3,
  name: 4,
  barcode: 6,
  /** Its stretch of the list of observations. */
  from: 8,
  to: 9,
  /** Where its pair lies, as a hash; 0 if that is not known. */
  place: 10,
  size: 11,
} as const;

/** The widest gaps over which pieces are joined by name and by barcode. */
export interface Gaps {
  readonly name: number;
  readonly barcode: number;
}

const SEGMENT = FLAG.first | FLAG.last;
const EXTRA = FLAG.supplementary | FLAG.secondary;

/** Sets of pieces, each led by its earliest. */
class Groups {
  readonly leaders: Int32Array;

  constructor(count: number) {
    this.leaders = new Int32Array(count);
    for (let piece = 0; piece < count; piece++) this.leaders[piece] = piece;
  }

  leaderOf(piece: number): number {
    const { leaders } = this;
    while (leaders[piece] !== piece) piece = leaders[piece] = leaders[leaders[piece]];
    return piece;
  }

  join(a: number, b: number): void {
    const first = this.leaderOf(a);
    const second = this.leaderOf(b);
    this.leaders[Math.max(first, second)] = Math.min(first, second);
  }
}

const field = (pieces: Int32Array, piece: number, offset: number) => pieces[piece * PIECE.size + offset];

const sameKey = (pieces: Int32Array, a: number, b: number, key: number) =>
  field(pieces, a, key) === field(pieces, b, key) && field(pieces, a, key + 1) === field(pieces, b, key + 1);

/** Calls `link` for each of `members` that starts within `gap` of the farthest end of those before it with its key. */
function chain(
  pieces: Int32Array,
  members: Int32Array,
  key: number,
  gap: number,
  link: (a: number, b: number) => void,
) {
  const mask = (2 << (32 - Math.clz32(members.length))) - 1;
  const farthest = new Int32Array(mask + 1).fill(-1);
  for (const piece of members) {
    let slot = field(pieces, piece, key) & mask;
    while (farthest[slot] >= 0 && !sameKey(pieces, farthest[slot], piece, key)) slot = (slot + 1) & mask;
    const earlier = farthest[slot];
    if (earlier >= 0 && field(pieces, piece, PIECE.start) - field(pieces, earlier, PIECE.end) <= gap)
      link(earlier, piece);
    if (earlier < 0 || field(pieces, piece, PIECE.end) >= field(pieces, earlier, PIECE.end))
      farthest[slot] = piece;
  }
}

/** The pieces with a barcode, but for those of a template whose reads disagree about it. */
function barcodedPieces(pieces: Int32Array, count: number, templates: Groups): Int32Array {
  const barcoded: number[] = [];
  const firstOfTemplate = new Map<number, number>();
  const disputed = new Set<number>();
  for (let piece = 0; piece < count; piece++) {
    if ((field(pieces, piece, PIECE.barcode) | field(pieces, piece, PIECE.barcode + 1)) === 0) continue;
    barcoded.push(piece);
    const template = templates.leaderOf(piece);
    const first = firstOfTemplate.get(template);
    if (first === undefined) firstOfTemplate.set(template, piece);
    else if (!sameKey(pieces, first, piece, PIECE.barcode)) disputed.add(template);
  }
  return Int32Array.from(barcoded.filter((piece) => !disputed.has(templates.leaderOf(piece))));
}

/** For each of `count` pieces, by ascending start, the earliest piece of its molecule. */
export function linkPieces(pieces: Int32Array, count: number, gaps: Gaps): Int32Array {
  const groups = new Groups(count);
  chain(pieces, groups.leaders.slice(), PIECE.name, gaps.name, (a, b) => {
    const first = field(pieces, a, PIECE.flags);
    const second = field(pieces, b, PIECE.flags);
    // Two primary alignments that are not mates are two molecules that happen to share a name.
    if ((first ^ second) & SEGMENT || (first | second) & EXTRA) groups.join(a, b);
  });
  chain(pieces, barcodedPieces(pieces, count, groups), PIECE.barcode, gaps.barcode, (a, b) =>
    groups.join(a, b),
  );
  for (let piece = 0; piece < count; piece++) groups.leaders[piece] = groups.leaderOf(piece);
  return groups.leaders;
}
