import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { repoPath } from '@weft/testing/paths';

export const cohort = (file) => repoPath('test-data/cohort', file);

/** The small cohort's reads, on one thread. */
export const READS = ['--bams', cohort('bamlist.txt'), '--sites', cohort('sites.txt'), '--threads', '1'];

/** The STITCH model at its cheapest. */
export const QUICK = ['-K', '4', '--generations', '1000', '--starts', '1'];

export const EXAMPLE = repoPath('examples/weft-plugin-neighbours');

/** A VCF's sample names, and its records as lists of cells. */
export function readVcf(path) {
  const lines = gunzipSync(readFileSync(path)).toString().trimEnd().split('\n');
  const [header, ...records] = lines.filter((line) => !line.startsWith('##')).map((line) => line.split('\t'));
  return { samples: header.slice(9), records };
}
