import { resolve } from 'node:path';
import { countOf, evenSpans, listSome, WeftError, type Warn } from '@weft/core';
import { isBgzf, readStart } from '@weft/formats/bgzf/reader';
import { readFileList } from '@weft/formats/lists';
import { scanAlignmentFile, type AlignmentFile } from '@weft/reads';
import { fingerprintOf, type Fingerprint } from '@weft/store';
import { mapLimited } from '../pool/each.ts';
import { defineTask } from '../pool/task.ts';
import type { Session } from '../session/session.ts';

/** What is known of an alignment file before its reads are read. */
export interface ScannedFile extends Fingerprint, Pick<AlignmentFile, 'format' | 'samples'> {
  /** An index into {@link Scan.headers}. */
  readonly header: number;
}

export interface Scan {
  readonly files: readonly ScannedFile[];
  /** The distinct lists of contigs, each with the first file that has it. */
  readonly headers: readonly Pick<AlignmentFile, 'path' | 'contigs'>[];
}

const FILES_PER_TASK = 64;

/** Whether a file is meant as alignments, and not as a list of them. */
function isAlignments(path: string): boolean {
  if (/\.(?:bam|cram|sam)$/i.test(path)) return true;
  // Looking into a pipe would take its start away.
  if (path === '-' || fingerprintOf(path).size === 0) return false;
  const start = readStart(path, 1024);
  return (
    /^(?:CRAM[^\n -~]|@[A-Z]{2}\t)/.test(start.toString('latin1', 0, 5)) ||
    (isBgzf(start) && !path.endsWith('.gz'))
  );
}

/** The alignment files that the user gave, by themselves or in lists. */
export async function listAlignments(given: readonly string[]): Promise<string[]> {
  const lists = [];
  for (const path of given) lists.push(isAlignments(path) ? [path] : await readFileList(path));
  return lists.flat().map((path) => resolve(path));
}

/** Thousands of files have the same thousands of contigs, so each list of them is kept once. */
function headerIndex(headers: Scan['headers'][number][], header: Scan['headers'][number]): number {
  const same = ({ contigs }: typeof header) =>
    contigs.length === header.contigs.length &&
    contigs.every(
      ({ name, length }, i) => name === header.contigs[i].name && length === header.contigs[i].length,
    );
  const index = headers.findIndex(same);
  return index >= 0 ? index : headers.push(header) - 1;
}

/** Reads the headers of some files, on a worker. */
async function scanFiles(paths: readonly string[]): Promise<Scan & { warnings: string[] }> {
  const headers: Scan['headers'][number][] = [];
  const files: ScannedFile[] = [];
  const warnings: string[] = [];
  for (const path of paths) {
    const { format, samples, contigs } = await scanAlignmentFile(path, (message) => warnings.push(message));
    files.push({ ...fingerprintOf(path), format, samples, header: headerIndex(headers, { path, contigs }) });
  }
  return { files, headers, warnings };
}

export const scanFilesTask = defineTask('scanFiles', scanFiles);

const SHOWN_WARNINGS = 3;

/** Reads the headers of all files, on the workers. */
export async function scanAlignments(paths: readonly string[], session: Session): Promise<Scan> {
  const { pool, warn } = session;
  const spans = evenSpans(paths.length, FILES_PER_TASK);
  const progress = session.progress(
    'planning',
    spans.map(({ from, to }) => to - from),
  );
  const scans = await mapLimited(spans, 2 * pool.threads, async ({ from, to }, i) => {
    const doing = `while it opened ${paths[from]} or a later file`;
    const scan = await pool.run(scanFilesTask, paths.slice(from, to), { phase: 'reading', doing });
    progress(i);
    return scan;
  });
  // A copied folder has thousands of old indexes, which would crowd out every other warning.
  const warnings = scans.flatMap((scan) => scan.warnings);
  for (const message of warnings.slice(0, SHOWN_WARNINGS)) warn(message);
  if (warnings.length > SHOWN_WARNINGS)
    warn(`The same holds for ${countOf(warnings.length - SHOWN_WARNINGS)} more files.`);

  const headers: Scan['headers'][number][] = [];
  const files = scans.flatMap((scan) => {
    const indices = scan.headers.map((header) => headerIndex(headers, header));
    return scan.files.map((file) => ({ ...file, header: indices[file.header] }));
  });
  return { files, headers };
}

/** A file that is listed twice would count each of its reads twice. */
export function withoutRepeats(paths: readonly string[], warn: Warn): string[] {
  const seen = new Set<string>();
  const repeated = paths.filter((path) => seen.size === seen.add(path).size);
  if (repeated.length > 0) warn(`Listed more than once, and read once: ${listSome([...new Set(repeated)])}.`);
  if (seen.size === 0) throw new WeftError('No alignment file was given.');
  return [...seen];
}
