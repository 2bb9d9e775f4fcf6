import { counted, WeftError } from '@weft/core';
import type { Variant } from '../sites/site-log.ts';
import { lineBlocks, NEWLINE, SPACE } from '../text/lines.ts';

/** A line of cells, with the variant that the same row of another file gives. */
export interface PairedLine {
  readonly variant: Variant;
  readonly line: number;
  /** Without the line's ending. */
  readonly bytes: Buffer;
}

/**
 * Pairs the lines of `path` that follow line `after` and are not blank with the variants of `sitesPath`, as a hap
 * file goes with its legend and a genfile with its posfile.
 */
export async function* pairedLines(
  path: string,
  after: number,
  sitesPath: string,
  variants: AsyncGenerator<readonly Variant[], void>,
): AsyncGenerator<PairedLine[]> {
  let batch: readonly Variant[] = [];
  let next = 0;
  let line = 0;
  let paired = 0;
  const refill = async () => {
    for (next = 0, batch = []; batch.length === 0;) {
      const { done, value } = await variants.next();
      if (done) return false;
      batch = value;
    }
    return true;
  };
  const uneven = (shorter: string, longer: string) =>
    new WeftError(
      `${shorter} ends after ${counted(paired, 'site')}, but ${longer} has more. One is cut short or from another set.`,
    );
  try {
    for await (const block of lineBlocks(path)) {
      const lines: PairedLine[] = [];
      for (let from = 0, to; from < block.length; from = to + 1) {
        to = block.indexOf(NEWLINE, from);
        const bytes = block.subarray(from, to);
        if (++line <= after || bytes.every((byte) => byte <= SPACE)) continue;
        if (next === batch.length && !(await refill())) throw uneven(sitesPath, path);
        lines.push({ variant: batch[next++], line, bytes });
        paired++;
      }
      yield lines;
    }
    if (next < batch.length || (await refill())) throw uneven(path, sitesPath);
  } finally {
    await variants.return();
  }
}
