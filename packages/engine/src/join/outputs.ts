import { OutputFile } from '@weft/formats/files';
import { JOB, PIECE, readRecords, RecordFile, skippedSitesPath } from '@weft/store';
import { storedJob, storedPiece, type Job } from '../job/job.ts';
import type { Session } from '../session/session.ts';
import type { PieceHead } from '../window/piece.ts';

/** A file that is being written under a temporary name. */
export interface Unfinished {
  finish(): void;
  abort(): void;
}

/** The files of a join. */
export interface Outputs {
  add<File extends Unfinished>(file: File): File;
}

/** Finishes the files that `write` adds, the first last, so that its name means that all are whole. */
export async function writingOutputs<T>(write: (outputs: Outputs) => Promise<T>): Promise<T> {
  const files: Unfinished[] = [];
  try {
    const result = await write({ add: (file) => (files.push(file), file) });
    for (const file of files.toReversed()) file.finish();
    return result;
  } finally {
    for (const file of files) file.abort();
  }
}

/** Adds the list of the sites that planning skipped or matched in another way, if there were any. */
export function addSkippedSites(job: Job, outputs: Outputs): void {
  if (!job.hasNotes) return;
  const file = new OutputFile(skippedSitesPath(job.request.out));
  outputs.add({ finish: () => file.commit(), abort: () => file.abort() });
  readRecords(JOB, storedJob(job), (stored) => {
    for (let i = 0; stored.has(`notes/${i}`); i++) file.write(stored.bytes(`notes/${i}`));
  });
}

/** The `##` lines that say what wrote a VCF. */
export function provenanceOf({ version, commandLine }: { version?: string; commandLine?: string }) {
  return { source: version ? `weft ${version}` : 'weft', ...(commandLine && { weftCommand: commandLine }) };
}

/** Opens each piece in turn, after making sure that none is missing or stale. */
export async function forEachPiece(
  job: Job,
  session: Session,
  take: (piece: RecordFile, head: PieceHead, index: number) => void | Promise<void>,
  pass?: number,
): Promise<void> {
  job.windows.forEach((_, index) => new RecordFile(PIECE, storedPiece(job, index, pass)).close());
  const progress = session.progress(
    'joining',
    job.windows.map(({ core }) => core.to - core.from),
  );
  for (const index of job.windows.keys()) {
    const piece = new RecordFile(PIECE, storedPiece(job, index, pass));
    try {
      const head = piece.value('head') as PieceHead;
      for (const message of head.warnings) session.warn(message);
      await take(piece, head, index);
    } finally {
      piece.close();
    }
    progress(index);
    await session.breathe();
  }
}
