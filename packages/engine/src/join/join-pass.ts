import { range, type Command, type Options, type RunContext, type Warn } from '@weft/core';
import { isWhole, PIECE, readRecords, writeRecords } from '@weft/store';
import { inputsOf, storedPassResult, type CommandJob } from '../job/job.ts';
import { blaming } from '../plugins/blame.ts';
import type { Session } from '../session/session.ts';
import { faultyFindings } from '../window/findings.ts';
import type { PieceHead, TallyHead } from '../window/piece.ts';
import { forEachPiece } from './outputs.ts';

/** The result of the pass before `pass`, or before the command's own. It throws if that is still to be joined. */
export function resultBefore(job: CommandJob, pass = (job.passes ?? 0) + 1): unknown {
  return pass > 1
    ? readRecords(PIECE, storedPassResult(job, pass - 1), (piece) => piece.value('result'))
    : undefined;
}

/** Those of all passes that come first, which other processes may have run. */
export function passWarnings(job: CommandJob): string[] {
  return range(1, (job.passes ?? 0) + 1).flatMap((pass) =>
    readRecords(PIECE, storedPassResult(job, pass), (piece) => (piece.value('head') as PieceHead).warnings),
  );
}

export function runContextOf(job: CommandJob, warn: Warn, pass?: number): RunContext<Options> {
  return {
    ...inputsOf(job),
    options: job.options,
    runSeed: job.seed,
    previous: resultBefore(job, pass),
    warn,
  };
}

/** Adds the next window's tally to `tallies`, of which there is never more than one if they can be merged. */
export async function addTally(
  job: CommandJob,
  merger: Pick<Command, 'merge'>,
  tallies: unknown[],
  next: unknown,
): Promise<void> {
  if (!merger.merge || tallies.length === 0) return void tallies.push(next);
  tallies[0] = await blaming(job.analysis.plugin, 'while it merged its tallies', () => {
    const total = merger.merge?.(tallies[0], next);
    if (total === undefined) throw faultyFindings(job.analysis, 'no total from merge');
    return total;
  });
}

/** Merges the tallies of a pass in genome order, and stores its result, unless that is there. */
export async function joinPass(
  job: CommandJob,
  command: Command,
  pass: number,
  session: Session,
): Promise<void> {
  const [stored, own] = [storedPassResult(job, pass), command.passes?.[pass - 1]];
  if (!own || isWhole(PIECE, stored)) return;
  const warnings = new Set<string>();
  const tallies: unknown[] = [];
  await forEachPiece(
    job,
    session,
    (_, head) => {
      for (const message of head.warnings) warnings.add(message);
      return addTally(job, own, tallies, (head as TallyHead).tally);
    },
    pass,
  );
  const context = runContextOf(job, (message) => session.warn((warnings.add(message), message)), pass);
  const result = await blaming(job.analysis.plugin, `while it finished pass ${pass}`, () =>
    own.finish ? own.finish(tallies[0], context) : tallies[0],
  );
  await writeRecords(PIECE, stored, (piece) => {
    piece.add('result', result);
    piece.add('head', { warnings: [...warnings] } satisfies PieceHead);
  });
}
