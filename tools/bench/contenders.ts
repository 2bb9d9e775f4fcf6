import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Elapsed, ImputeSummary, Score, Usage } from '@weft/core';
import type { Cohort, Settings } from './cohorts.ts';
import { measure, run, WEFT } from './measure.ts';

const STITCH = fileURLToPath(new URL('stitch.R', import.meta.url));

/** What one program took to impute a cohort: its whole process, from a fresh folder. */
export interface Outcome extends Elapsed {
  readonly vcf: string;
  readonly peakMemoryBytes: number;
  /** Only weft tells its stages apart. */
  readonly stages?: Usage;
}

/** The CPU seconds of one pass of samtools over the same reads. */
export function floorOf({ list, reference }: Cohort): number {
  const options = reference ? ['-T', reference] : [];
  return measure('samtools cat -b "$1" | samtools view -c "${@:2}" -', [list, ...options]).cpuSeconds;
}

export function runWeft(cohort: Cohort, flags: readonly string[], scratch: string): Outcome {
  const folder = mkdtempSync(join(scratch, 'weft-'));
  const [vcf, json] = [join(folder, 'out.vcf.gz'), join(folder, 'summary.json')];
  const inputs = [
    '--bams',
    cohort.list,
    '--sites',
    cohort.sites,
    ...(cohort.reference ? ['--reference', cohort.reference] : []),
  ];
  const command = [
    process.execPath,
    WEFT,
    'impute',
    ...inputs,
    '--out',
    vcf,
    '--summary',
    json,
    '--quiet',
    ...flags,
  ];
  const { cpuSeconds, wallSeconds } = measure('"$@"', command);
  const { usage } = (JSON.parse(readFileSync(json, 'utf8')) as { summary: ImputeSummary }).summary;
  return { vcf, cpuSeconds, wallSeconds, peakMemoryBytes: usage.peakMemoryBytes, stages: usage };
}

export function hasStitch(): boolean {
  return spawnSync('Rscript', ['-e', 'quit(status = !nzchar(system.file(package = "STITCH")))']).status === 0;
}

export function runStitch(
  cohort: Cohort,
  { founderCount, generations, grid }: Settings,
  seed: number,
  scratch: string,
): Outcome {
  const folder = mkdtempSync(join(scratch, 'stitch-'));
  const [contig] = readFileSync(cohort.sites, 'utf8').split('\t', 1);
  const given = [
    contig,
    cohort.sites,
    cohort.list,
    cohort.reference ?? '',
    founderCount,
    generations,
    seed,
    folder,
    grid ?? '',
  ];
  const { cpuSeconds, wallSeconds, output } = measure('Rscript "$@"', [STITCH, ...given.map(String)]);
  const peakMemoryBytes = 1024 * Number(/VmHWM:\s*(\d+)/.exec(output)?.[1]);
  return { vcf: join(folder, 'out.vcf.gz'), cpuSeconds, wallSeconds, peakMemoryBytes };
}

/** The accuracy by the scorer that is not part of weft, if it is there, and else by `weft score`. */
export function accuracyOf(
  cohort: Cohort,
  vcf: string,
  shared?: string,
): { r2: number | null; low: number | null } {
  if (!shared) return { r2: scoreOf(cohort, vcf).r2 ?? null, low: null };
  const printed = run(process.execPath, [join(shared, 'bench/score.mjs'), cohort.truth, vcf]);
  return JSON.parse(printed) as ReturnType<typeof accuracyOf>;
}

/** What `weft score` adds to that: calibration and switch errors. */
export function scoreOf({ truth }: Cohort, vcf: string): Score {
  return JSON.parse(
    run(process.execPath, [WEFT, 'score', '--truth', truth, '--vcf', vcf, '--json']),
  ) as Score;
}
