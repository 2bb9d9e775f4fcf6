import { countOf, WeftError } from '@weft/core';

const MOST_IDLE_LINES = 2_000_000;
const [NEWLINE, SPACE, HASH] = Buffer.from('\n #');
/** What a spreadsheet leaves of an empty row. */
const FILLERS = new Set(Buffer.from(',;"'));

/**
 * Gives a function that takes a file's blocks of lines, and throws once millions have held nothing: a small gzip can
 * hold billions. It counts only the lines that a block starts with, and so costs a file of data nothing.
 */
export function idleLineGuard(path: string): (block: Buffer) => void {
  let idle = 0;
  return (block) => {
    for (let at = 0; at < block.length; at++) {
      if (block[at] === HASH) {
        // A draft assembly has millions of contigs.
        if (block[at + 2] === 0x63 && block.toString('latin1', at, at + 9) === '##contig=') break;
        at = block.indexOf(NEWLINE, at);
      }
      if (block[at] === NEWLINE) idle++;
      else if (block[at] > SPACE && !FILLERS.has(block[at])) break;
    }
    if (idle > MOST_IDLE_LINES) {
      throw new WeftError(
        `${path} has over ${countOf(MOST_IDLE_LINES)} lines that are blank or comments. Check that it is the right file, or remove them.`,
      );
    }
  };
}
