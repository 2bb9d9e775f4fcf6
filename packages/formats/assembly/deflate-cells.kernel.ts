// A DEFLATE encoder for tab-separated text whose cells repeat, as genotypes do. zlib looks for a match at every
// byte; this looks once for each cell, and matches runs of whole cells.
import { writeBlock } from './deflate/block';
import { cellCount, cellStart, findCells, identityOf, lastTwin, sharedCells } from './deflate/cells';
import { addNewText, forgetText } from './deflate/new-text';
import { addMatch, clearTokens, FARTHEST, LONGEST_MATCH, MOST_BYTES, SHORTEST_MATCH } from './deflate/tokens';

// Vector loads may pass the end of the input; no symbol takes over two bytes of the output.
const INPUT = memory.data(MOST_BYTES + 64, 16);
const OUTPUT = memory.data(2 * MOST_BYTES + 1024, 16);

/** Runs of this many cells are indexed, and this many earlier runs are tried. */
const RUN = 3;
const TRIES = 8;
const RUN_BITS = 13;
const LAST_RUN = memory.data(4 << RUN_BITS, 16);
const EARLIER_RUN = memory.data(4 * MOST_BYTES, 16);

export function inputAddress(): usize {
  return INPUT;
}

export function outputAddress(): usize {
  return OUTPUT;
}

/** Compresses `length` bytes of the input, and gives the length of the output. */
export function deflate(length: i32): i32 {
  findCells(INPUT, length);
  chainRuns();
  clearTokens();
  forgetText();
  for (let cell = 0; cell < cellCount;) cell += addCells(cell);
  return writeBlock(OUTPUT);
}

/** Links each cell to the last that began a like run. */
function chainRuns(): void {
  memory.fill(LAST_RUN, 0xff, 4 << RUN_BITS);
  for (let cell = 0; cell < cellCount; cell++) {
    const run = load<u64>(identityOf(cell)) << (64 - 16 * RUN);
    const slot = LAST_RUN + 4 * usize(((run >> 16) * 0x9e3779b97f4a7c15) >> (64 - RUN_BITS));
    store<i32>(EARLIER_RUN + 4 * cell, load<i32>(slot));
    store<i32>(slot, cell);
  }
}

/** Adds tokens for one or more cells, and gives how many. */
function addCells(cell: i32): i32 {
  const start = cellStart(cell);
  const length = cellStart(cell + 1) - start;
  let source = lastTwin(cell);
  if (source < 0 || start - cellStart(source) > FARTHEST || length > LONGEST_MATCH) {
    addNewText(INPUT, start, start + length);
    return 1;
  }
  let count = sharedCells(source, cell);
  let other = load<i32>(EARLIER_RUN + 4 * cell);
  for (let tries = TRIES; tries > 0 && other >= 0 && start - cellStart(other) <= FARTHEST; tries--) {
    const shared = sharedCells(other, cell);
    source = select<i32>(other, source, shared > count);
    count = max(count, shared);
    other = load<i32>(EARLIER_RUN + 4 * other);
  }
  count = min(count, cellCount - cell);
  while (cellStart(cell + count) - start > LONGEST_MATCH) count--;
  const bytes = cellStart(cell + count) - start;
  if (bytes < SHORTEST_MATCH) addNewText(INPUT, start, start + bytes);
  else addMatch(bytes, start - cellStart(source));
  return count;
}
