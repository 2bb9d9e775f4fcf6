import { existsSync } from 'node:fs';
import {
  hasOtherRuns,
  imputationFolder,
  jobPath,
  lockPath,
  makeFolders,
  removeEmptyFolders,
  removeFiles,
  runFiles,
  takeLock,
  workFolderOf,
  type WorkFolder,
} from '@weft/store';
import type { Keep, RunRequest } from '../request.ts';
import type { Session } from './session.ts';

/** One run's hold on its work folder. */
export interface Claim {
  readonly work: WorkFolder;
  /** Tells which files of the evidence folder the run uses. */
  readonly uses: (files: readonly string[]) => void;
}

/**
 * Holds the lock of a run's folder while `work` runs. After a success it removes what `keep` does not name; after
 * a failure it keeps all that is worth a resume. It also gives the folder, if anything of the run is left in it.
 */
export async function claimingWork<T>(
  request: Pick<RunRequest, 'out' | 'work'>,
  keep: Keep,
  { pool }: Session,
  run: (claim: Claim) => Promise<T>,
): Promise<{ result: T; kept?: string }> {
  const work = workFolderOf(request);
  const ownRoot = request.work === undefined || !existsSync(work.root);
  const used: string[] = [];
  let release: (() => void) | undefined;
  try {
    makeFolders(work);
    release = takeLock(lockPath(work), request.out);
    const result = await run({
      work,
      uses: (files) => void used.push(...files.filter((path) => path.startsWith(work.evidence))),
    });
    if (keep !== 'all') removeFiles(runFiles(work));
    // Another run that has begun may be using the same evidence.
    if (keep === 'nothing' && !hasOtherRuns(work)) removeFiles(used);
    return { result, kept: keep === 'all' || used.some((path) => existsSync(path)) ? work.root : undefined };
  } catch (error) {
    // No thread may still be writing when the folder is tidied.
    await pool.stop();
    const own = release ? runFiles(work) : [];
    if (own.every((path) => [work, imputationFolder(work)].map(jobPath).includes(path)) && release) {
      removeFiles(own);
      const nothingRead = !used.some((path) => path.endsWith('.evidence') && existsSync(path));
      if ((nothingRead || keep === 'nothing') && !hasOtherRuns(work)) removeFiles(used);
    }
    throw error;
  } finally {
    release?.();
    removeEmptyFolders(work, ownRoot);
  }
}
