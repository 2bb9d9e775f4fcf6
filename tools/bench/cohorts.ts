import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { UsageError } from '@weft/core';
import { run, WEFT } from './measure.ts';

/** The model's settings, which STITCH must be told. */
export interface Settings {
  readonly founderCount: number;
  readonly generations: number;
  /** STITCH's `gridWindowSize`, which makes it up to three times as fast at the same accuracy. */
  readonly grid?: number;
}

/** Alignments with their sites and true genotypes. */
export interface Cohort {
  readonly name: string;
  readonly format: 'bam' | 'cram';
  /** A list of absolute paths. */
  readonly list: string;
  readonly sites: string;
  readonly truth: string;
  /** Only for CRAM. */
  readonly reference?: string;
  readonly settings?: Settings;
}

/** Where cohorts are found and made. */
export interface Places {
  /** The folder of public data, makers and scorers, if there is one. */
  readonly shared?: string;
  readonly data: string;
  readonly scratch: string;
}

const REAL = '1000g-ceu-reads';
const SETTINGS: Record<string, Settings> = {
  simulated: { founderCount: 4, generations: 100, grid: 10_000 },
  mouse: { founderCount: 4, generations: 100, grid: 10_000 },
  rat: { founderCount: 8, generations: 80, grid: 10_000 },
  human: { founderCount: 20, generations: 2000, grid: 2000 },
  [REAL]: { founderCount: 4, generations: 2000 },
};

/** As large and as shallow as `mouse`. */
const SIMULATED = ['--samples', '1000', '--sites', '10000', '--length', '4000000', '--depth', '0.15'];

export const COHORT_NAMES = Object.keys(SETTINGS);

function firstOf(folder: string, ...names: string[]): string {
  const found = names.map((name) => join(folder, name)).find((path) => existsSync(path));
  if (!found) throw new UsageError(`${folder} is not a cohort: it has no ${names.join(' or ')}.`);
  return found;
}

/** The cohort in a folder. One whose name starts like a known cohort's has that one's settings. */
export function openCohort(folder: string, scratch: string): Cohort {
  const name = basename(folder);
  const given = firstOf(folder, 'bamlist.txt', 'cramlist.txt');
  const format = given.endsWith('cramlist.txt') ? 'cram' : 'bam';
  const paths = readFileSync(given, 'utf8').trim().split('\n');
  const list = join(scratch, 'alignments.txt');
  writeFileSync(list, paths.map((path) => `${resolve(folder, path)}\n`).join(''));
  const known = COHORT_NAMES.find((start) => name.startsWith(start));
  return {
    name,
    format,
    list,
    sites: firstOf(folder, 'pos.txt', 'sites.txt'),
    truth: firstOf(folder, 'truth.vcf.gz'),
    ...(format === 'cram' && { reference: firstOf(folder, 'ref.fa', 'reference.fa') }),
    ...(known && { settings: SETTINGS[known] }),
  };
}

/** The folder of a cohort that is given by name, such as `mouse`, `mouse2` (seed 2) or `mousecram`, or by path. */
export function locateCohort(
  wanted: string,
  { shared, data }: Places,
  say: (message: string) => void,
): string {
  const [, scenario, seed, cram] = /^(simulated(?!.*cram)|mouse|rat|human)(\d*)(cram)?$/.exec(wanted) ?? [];
  // npm runs scripts in the root, and says where it was called.
  if (!scenario && wanted !== REAL) return resolve(process.env.INIT_CWD ?? '.', wanted);
  const inShared = (path: string) => {
    if (shared) return join(shared, path);
    throw new UsageError(
      `${wanted} needs the folder of public data. Set WEFT_SHARED to it, or take the cohort "simulated".`,
    );
  };
  if (!scenario) return inShared(`data/${REAL}`);
  const folder = join(data, wanted);
  // A maker writes the list last.
  if (!existsSync(join(folder, cram ? 'cramlist.txt' : 'bamlist.txt'))) {
    const maker =
      scenario === 'simulated'
        ? [WEFT, 'simulate', '--out', folder, '--seed', seed || '1', ...SIMULATED]
        : [inShared('bench/make-cohort.mjs'), scenario, folder, `seed=${seed || 1}`, `cram=${cram ? 1 : 0}`];
    say(`Making ${folder}`);
    mkdirSync(folder, { recursive: true });
    run(process.execPath, maker);
  }
  return folder;
}
