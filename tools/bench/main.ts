// Measures weft's accuracy and cost beside samtools and STITCH, and prints a Markdown table. See --help.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError, WeftError } from '@weft/core';
import { COHORT_NAMES, locateCohort, openCohort, type Cohort, type Places } from './cohorts.ts';
import { accuracyOf, floorOf, hasStitch, runStitch, runWeft, scoreOf, type Outcome } from './contenders.ts';
import { median, run } from './measure.ts';
import { parseOptions, USAGE, type BenchOptions, type Run } from './options.ts';
import { markdownTable, type Row } from './table.ts';

const LABELS = { one: 'weft, one start', default: 'weft', auto: 'weft, nothing given' };

const say = (message: string) => console.error(message);

function flagsOf(kind: Run, { settings }: Cohort, seed: number, options: BenchOptions): string[] {
  return [
    ...(settings && kind !== 'auto'
      ? ['-K', settings.founderCount, '--generations', settings.generations]
      : []),
    ...(kind === 'one' ? ['--starts', 1] : []),
    ...(options.phase ? ['--phase'] : []),
    ...['--seed', seed, ...options.weftFlags],
  ].map(String);
}

function* benchCohort(
  cohort: Cohort,
  options: BenchOptions,
  withStitch: boolean,
  { shared, scratch }: Places,
): Generator<Row> {
  // The first pass only brings the files into the page cache.
  floorOf(cohort);
  for (const seed of options.seeds) {
    const measured = (label: string, repeat: number, impute: () => Outcome): Row => {
      const name = options.seeds.length > 1 ? `${label}, seed ${seed}` : label;
      say(`${cohort.name}: ${name}`);
      const floor = median(options.repeat, () => floorOf(cohort), Number);
      const outcome = median(repeat, impute, ({ cpuSeconds }) => cpuSeconds);
      const score = options.calibration || options.phase ? scoreOf(cohort, outcome.vcf) : undefined;
      return {
        cohort: cohort.name,
        run: name,
        floor,
        outcome,
        ...accuracyOf(cohort, outcome.vcf, shared),
        score,
      };
    };
    for (const kind of options.runs) {
      yield measured(LABELS[kind], options.repeat, () =>
        runWeft(cohort, flagsOf(kind, cohort, seed, options), scratch),
      );
    }
    const { settings } = cohort;
    if (withStitch && settings) yield measured('STITCH', 1, () => runStitch(cohort, settings, seed, scratch));
  }
}

function bench(options: BenchOptions): void {
  const folder = process.env.WEFT_SHARED ?? fileURLToPath(new URL('../../../shared', import.meta.url));
  const shared = existsSync(join(folder, 'bench/score.mjs')) ? folder : undefined;
  const usual = COHORT_NAMES.filter((name) => (name === 'simulated') === !shared);
  const [samtools] = run('samtools', ['--version']).split('\n');
  const withStitch = !options['no-stitch'] && hasStitch();
  const here = (path: string) => resolve(process.env.INIT_CWD ?? '.', path);
  const rows: Row[] = [];
  try {
    for (const wanted of options.cohorts.length > 0 ? options.cohorts : usual) {
      const places = {
        shared,
        data: here(options.data),
        scratch: mkdtempSync(join(tmpdir(), 'weft-bench-')),
      };
      try {
        const cohort = openCohort(locateCohort(wanted, places, say), places.scratch);
        for (const row of benchCohort(cohort, options, withStitch, places)) rows.push(row);
      } finally {
        rmSync(places.scratch, { recursive: true, force: true });
      }
    }
  } finally {
    // What was measured before a failure may have taken an hour.
    if (rows.length > 0) {
      const machine = `${cpus()[0]?.model}, ${availableParallelism()} cores; Node ${process.versions.node}; ${samtools}`;
      console.log(`${markdownTable(rows)}\n\n${machine}`);
      if (options.json) writeFileSync(here(options.json), `${JSON.stringify({ machine, rows })}\n`);
    }
  }
}

try {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) console.log(USAGE);
  else bench(options);
} catch (error) {
  if (!(error instanceof WeftError)) throw error;
  say(error.message);
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
