import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { UsageError } from '@weft/core';
import { COHORT_NAMES } from './cohorts.ts';

export const USAGE = `Usage: npm run bench -- [COHORT...] [options] [-- flags for weft impute]

A cohort is ${COHORT_NAMES.join(', ')}; one of the first four with a seed
added (mouse2), or the next three with "cram" (mousecram); or a folder with bamlist.txt or cramlist.txt,
pos.txt and truth.vcf.gz. The default is the last four if there is public data, and else simulated.

  --runs LIST     of: one (--starts 1), default, auto (no K or generations given); default: one,default
  --seeds LIST    weft's and STITCH's seeds; default: 1
  --repeat N      run weft and the floor N times, and report the median by CPU; default: 1
  --calibration   add, of the genotypes with GP from 0.9 to 0.99, the share right and the mean GP
  --phase         run with --phase, and add the switch error
  --no-stitch     leave STITCH out; it runs where R has it, and takes minutes on a simulated cohort
  --data DIR      where simulated cohorts are kept and made; default: weft-bench in the temporary folder
  --json FILE     also write every figure as JSON

The floor is \`samtools cat | samtools view -c\` on the same files. Reading, fitting and writing are in
floors, so on a CRAM cohort "Reading" compares weft's decoding with samtools'. It needs samtools. The
public data, the cohorts' makers and their scorer are in $WEFT_SHARED (default: shared, beside the checkout).`;

const RUNS = ['one', 'default', 'auto'] as const;
export type Run = (typeof RUNS)[number];

const OPTIONS = {
  runs: { type: 'string', default: 'one,default' },
  seeds: { type: 'string', default: '1' },
  repeat: { type: 'string', default: '1' },
  calibration: { type: 'boolean', default: false },
  phase: { type: 'boolean', default: false },
  'no-stitch': { type: 'boolean', default: false },
  data: { type: 'string', default: join(tmpdir(), 'weft-bench') },
  json: { type: 'string' },
  help: { type: 'boolean', short: 'h', default: false },
} as const;

function parse(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new UsageError(`${(error as Error).message}\nSee --help.`);
  }
}

function wholeNumber(text: string, flag: string, least: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
  throw new UsageError(`${flag} takes whole numbers from ${least} up, not "${text}".`);
}

function runNamed(text: string): Run {
  const run = RUNS.find((name) => name === text);
  if (!run) throw new UsageError(`--runs takes ${RUNS.join(', ')}, not "${text}".`);
  return run;
}

export function parseOptions(args: readonly string[]) {
  const split = args.includes('--') ? args.indexOf('--') : args.length;
  const { values, positionals } = parse(args.slice(0, split));
  return {
    ...values,
    cohorts: positionals,
    runs: values.runs.split(',').map(runNamed),
    seeds: values.seeds.split(',').map((seed) => wholeNumber(seed, '--seeds', 0)),
    repeat: wholeNumber(values.repeat, '--repeat', 1),
    weftFlags: args.slice(split + 1),
  };
}

export type BenchOptions = ReturnType<typeof parseOptions>;
