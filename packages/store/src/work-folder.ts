import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { writeFailure } from '@weft/formats/files';
import { digest } from './records/encoding.ts';

/**
 * Where a run keeps its work. Evidence is named after what it was made from and is never changed, so runs can
 * share it without a lock. All else is in a folder that belongs to one output.
 */
export interface WorkFolder {
  readonly root: string;
  readonly evidence: string;
  readonly run: string;
}

const DEFAULT_NAME = 'weft-work';
/** The only names that are ever deleted from a run's folder. */
const RUN_FILE = /^(?:job\.weft|tuning\.weft|(?:pass-\d+-)?window-\d+\.piece|pass-\d+\.piece)$/;

/** Whether an output is standard output or the like, with no folder to put other files in. */
export function isStream(out: string): boolean {
  if (out === '-' || /^\/(?:dev\/std|dev\/fd\/|proc\/)/.test(out)) return true;
  return existsSync(out) && !statSync(out).isFile();
}

/** The folders for the run that writes `out`. A stream has no name to tell its runs apart, so `request` does. */
export function workFolderOf(request: { readonly out: string; readonly work?: string }): WorkFolder {
  const { out, work } = request;
  const root = resolve(work ?? join(isStream(out) ? '.' : dirname(out), DEFAULT_NAME));
  const label = basename(out)
    .replace(/[^\w.-]/g, '_')
    .slice(0, 60);
  const name = `run-${label}-${digest(isStream(out) ? request : out).slice(0, 8)}`;
  return { root, evidence: join(root, 'evidence'), run: join(root, name) };
}

/** Where the sites that a run could not use are listed. */
export function skippedSitesPath(out: string): string {
  return `${isStream(out) ? resolve('weft') : out}.skipped-sites.tsv`;
}

export function makeFolders({ evidence, run }: WorkFolder): void {
  for (const folder of [run, evidence]) {
    try {
      mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw writeFailure(`the work folder ${folder}`, error);
    }
  }
}

export const jobPath = ({ run }: WorkFolder) => join(run, 'job.weft');
export const lockPath = ({ run }: WorkFolder) => join(run, 'lock');
export const tuningPath = ({ run }: WorkFolder) => join(run, 'tuning.weft');
/** A window's piece, or with `pass` its tally in one of the passes that come first. */
export const piecePath = ({ run }: WorkFolder, window: number, pass?: number) =>
  join(run, `${pass === undefined ? '' : `pass-${pass}-`}window-${String(window).padStart(5, '0')}.piece`);
export const passResultPath = ({ run }: WorkFolder, pass: number) => join(run, `pass-${pass}.piece`);

/** The folder of the imputation that a command's run begins with. */
export const imputationFolder = (work: WorkFolder): WorkFolder => ({
  ...work,
  run: join(work.run, 'imputation'),
});

/** The file of the evidence folder that was made from what `key` stands for. */
export function storedIn({ evidence }: WorkFolder, key: string, extension: 'sites' | 'evidence' | 'panel') {
  return { path: join(evidence, `${key}.${extension}`), key };
}

/** The files of a run's folder that weft made. */
export function runFiles(work: WorkFolder): string[] {
  return [work, imputationFolder(work)].flatMap(({ run }) => {
    const names = existsSync(run) ? readdirSync(run) : [];
    return names.filter((name) => RUN_FILE.test(name)).map((name) => join(run, name));
  });
}

/** Whether a run for another output is under way in the same work folder, or waits to be resumed. */
export function hasOtherRuns({ root, run }: WorkFolder): boolean {
  return readdirSync(root).some((name) => name.startsWith('run-') && name !== basename(run));
}

export function removeFiles(paths: readonly string[]): void {
  for (const path of paths) rmSync(path, { force: true });
}

/** Removes the folders that are empty. The root goes only if `ownRoot`: the user may have made it. */
export function removeEmptyFolders(work: WorkFolder, ownRoot: boolean): void {
  const { root, evidence, run } = work;
  const attempt = (remove: () => void) => {
    try {
      remove();
    } catch {
      // It holds something.
    }
  };
  for (const folder of [imputationFolder(work).run, run]) attempt(() => rmdirSync(folder));
  attempt(() => {
    // Another run that has begun will want the evidence folder, even if it is still empty.
    if (!existsSync(run) && !hasOtherRuns(work)) rmdirSync(evidence);
  });
  if (ownRoot) attempt(() => rmdirSync(root));
}
