import { dirname, relative, resolve } from 'node:path';
import { EXTRACTION } from '../records/kinds.ts';
import { readRecords, writeRecords, type Stored } from '../records/record-file.ts';
import type { Cohort } from './cohort.ts';

/** The reads of a cohort, extracted and ready for runs that do not see the alignments. */
export type Extracted = Pick<Cohort, 'samples' | 'contigs' | 'sites' | 'evidence' | 'filters'>;

function withPaths(
  { samples, contigs, sites, evidence, filters }: Extracted,
  change: (path: string) => string,
) {
  const moved = <File extends Stored>(file: File) => ({ ...file, path: change(file.path) });
  return { samples, contigs, filters, sites: moved(sites), evidence: evidence.map(moved) };
}

/** Its files are named from its own folder, so that it can be moved with them. */
export function writeExtraction(path: string, extracted: Extracted): Promise<void> {
  const portable = withPaths(extracted, (file) => relative(dirname(path), file));
  return writeRecords(EXTRACTION, { path }, (file) => file.add('extracted', portable));
}

export function readExtraction(path: string): Extracted {
  const portable = readRecords(EXTRACTION, { path }, (file) => file.value('extracted') as Extracted);
  return withPaths(portable, (file) => resolve(dirname(path), file));
}
