// A DEFLATE encoder for tab-separated text whose cells repeat, as genotypes do. zlib looks for a match at every
// byte; this looks once for each cell, and matches runs of whole cells.
import { writeBlock } from './deflate/block';
import { cellCount, cellStart, findCells, identityOf, lastTwin, mix, sharedCells } from './deflate/cells';
import { addNewText, forgetText } from './deflate/new-text';
import { addMatch, clearTokens, FARTHEST, LONGEST_MATCH, MOST_BYTES, SHORTEST_MATCH } from './deflate/tokens';

// Vector loads may pass the end of the input; no symbol takes over two bytes of the output.
const INPUT = memory.data(MOST_BYTES + 128, 16);
const OUTPUT = memory.data(2 * MOST_BYTES + 1024, 16);

const RUN_BITS = 13;
const LAST_BY_RUN = memory.data(4 << RUN_BITS, 16);
// For each cell, the last that seemed to begin the same two cells, and the same eight.
const LAST_SHORT_RUN = memory.data(4 * MOST_BYTES, 16);
const LAST_LONG_RUN = memory.data(4 * MOST_BYTES, 16);

export function inputAddress(): usize {
  return INPUT;
}

export function outputAddress(): usize {
  return OUTPUT;
}

/** Compresses `length` bytes of the input, and gives the length of the output. */
export function deflate(length: i32): i32 {
  findCells(INPUT, length);
  linkRuns(LAST_SHORT_RUN, false);
  linkRuns(LAST_LONG_RUN, true);
  clearTokens();
  forgetText();
  for (let cell = 0; cell < cellCount;) cell += addCells(cell);
  return writeBlock(OUTPUT);
}

function linkRuns(links: usize, isLong: bool): void {
  memory.fill(LAST_BY_RUN, 0xff, 4 << RUN_BITS);
  for (let cell = 0; cell < cellCount; cell++) {
    const run = identityOf(cell);
    const hash = isLong ? mix(load<u64>(run), load<u64>(run, 8)) : mix(0, load<u32>(run));
    const slot = LAST_BY_RUN + 4 * usize(hash >> (64 - RUN_BITS));
    store<i32>(links + 4 * cell, load<i32>(slot));
    store<i32>(slot, cell);
  }
}

/** `other`, if a match at `cell` can reach it, and else `fallback`. */
function reachable(other: i32, cell: i32, fallback: i32): i32 {
  return select<i32>(
    other,
    fallback,
    (i32(other >= 0) & i32(cellStart(cell) - cellStart(max(0, other)) <= FARTHEST)) != 0,
  );
}

/** A match's length in cells above its source, so that the greater number is the better match. */
function ranked(source: i32, cell: i32): i32 {
  return (sharedCells(source, cell) << 16) | source;
}

/** Adds tokens for one or more cells, and gives how many. */
function addCells(cell: i32): i32 {
  const start = cellStart(cell);
  const length = cellStart(cell + 1) - start;
  const twin = reachable(lastTwin(cell), cell, -1);
  if (twin < 0 || length > LONGEST_MATCH) {
    addNewText(INPUT, start, start + length);
    return 1;
  }
  const short = reachable(load<i32>(4 * cell, LAST_SHORT_RUN), cell, twin);
  const long = reachable(load<i32>(4 * cell, LAST_LONG_RUN), cell, twin);
  const best = max(ranked(twin, cell), max(ranked(short, cell), ranked(long, cell)));
  const source = best & 0xffff;
  let count = best >> 16;
  while (cellStart(cell + count) - start > LONGEST_MATCH) count--;
  const bytes = cellStart(cell + count) - start;
  if (bytes < SHORTEST_MATCH) addNewText(INPUT, start, start + bytes);
  else addMatch(bytes, start - cellStart(source));
  return count;
}
