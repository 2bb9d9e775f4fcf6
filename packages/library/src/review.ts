import { accessSync, constants } from 'node:fs';
import { resolve } from 'node:path';
import { UsageError, WeftError, type RunSummary, type Score, type Warn } from '@weft/core';
import { VERSION } from './version.ts';

/** What is written about a run, once its own output is whole. */
export interface ReviewFiles {
  /** A self-contained HTML page; its numbers go beside it as JSON and TSV. */
  readonly report?: string;
  /** A JSON file for the summary. */
  readonly summary?: string;
}

/** Refuses, before any work, a report or a summary that would replace another file of the run. */
export function checkReviewFiles({ report, summary, ...others }: ReviewFiles): void {
  const taken = new Set(stringsIn(others).map((path) => resolve(path)));
  for (const path of [report, summary]) {
    if (path === undefined) continue;
    if (taken.has(resolve(path))) {
      throw new UsageError(
        `${path} is named twice in this run. Give the report or the summary a name of its own.`,
      );
    }
    taken.add(resolve(path));
  }
}

function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value ? Object.values(value).flatMap(stringsIn) : [];
}

/** Finds a mistyped path before the run, and not after it. */
export function checkTruth(path: string): void {
  try {
    accessSync(path, constants.R_OK);
  } catch (cause) {
    throw new WeftError(`The true genotypes ${path} cannot be read. Check the path.`, { cause });
  }
}

/**
 * Turns a failure into a warning. It must not fail the run, as a workflow engine deletes the output of a job
 * that fails.
 */
export async function sparingOutput<T>(
  what: string,
  warn: Warn,
  work: () => Promise<T>,
): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    warn(`${what}, but the run's output is whole: ${reason}`);
    return undefined;
  }
}

/** Writes the files that were asked for, and gives the paths of those that it could. */
export async function writeReview(
  { report, summary }: ReviewFiles,
  run: { readonly summary: RunSummary; readonly score?: Score; readonly command?: string },
  warn: Warn,
): Promise<string[]> {
  const written: string[] = [];
  for (const [path, writer] of [
    [report, 'writeReport'],
    [summary, 'writeSummary'],
  ] as const) {
    if (path === undefined) continue;
    await sparingOutput(`${path} could not be written`, warn, async () => {
      (await import('@weft/report'))[writer](path, { ...run, version: VERSION });
      written.push(path);
    });
  }
  return written;
}
