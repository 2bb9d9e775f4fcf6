import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { UsageError } from '@weft/core';
import { run } from './measure.ts';

/** The model's settings, which STITCH must be told. */
export interface Settings {
  readonly founders: number;
  readonly generations: number;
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
  /** The folder of public data, makers and scorers. */
  readonly shared: string;
  readonly data: string;
  readonly scratch: string;
}

const REAL = '1000g-ceu-reads';
const SETTINGS: Record<string, Settings> = {
  mouse: { founders: 4, generations: 100 },
  rat: { founders: 8, generations: 80 },
  human: { founders: 20, generations: 2000 },
  [REAL]: { founders: 4, generations: 2000 },
};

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
  if (wanted === REAL) return join(shared, 'data', REAL);
  const [, scenario, seed, cram] = /^(mouse|rat|human)(\d*)(cram)?$/.exec(wanted) ?? [];
  // npm runs scripts in the root, and says where it was called.
  if (!scenario) return resolve(process.env.INIT_CWD ?? '.', wanted);
  const folder = join(data, wanted);
  // The maker writes the list last.
  if (!existsSync(join(folder, cram ? 'cramlist.txt' : 'bamlist.txt'))) {
    say(`Making ${folder}`);
    mkdirSync(folder, { recursive: true });
    const maker = join(shared, 'bench/make-cohort.mjs');
    run(process.execPath, [maker, scenario, folder, `seed=${seed || 1}`, `cram=${cram ? 1 : 0}`]);
  }
  return folder;
}
