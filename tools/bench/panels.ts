// Measures imputation and phasing from a panel, beside those of GLIMPSE2, Beagle and Eagle2 that are on the PATH.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { measure, run, WEFT } from './measure.ts';
import { PREPARING, WORK, type Contender } from './panel-runs.ts';
import { alignedTable } from './table.ts';

const USAGE = `Usage: npm run bench:panels -- FOLDER... [--work ${Object.keys(WORK).join(',')}] [--no-peers] [--weft='FLAGS']
Each folder has panel.vcf.gz, map.txt, bamlist.txt and truth.vcf.gz, of one contig named chr1.
It needs bcftools, samtools, GNU time, and the scorers in the folder that WEFT_SHARED names.`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    work: { type: 'string', default: 'prepare,reads,array' },
    'no-peers': { type: 'boolean', default: false },
    weft: { type: 'string', default: '' },
  },
});
const works = values.work.split(',');
const shared = process.env.WEFT_SHARED;
if (!shared || positionals.length === 0 || works.some((name) => !Object.hasOwn(WORK, name))) {
  console.error(USAGE);
  process.exit(2);
}

const isInstalled = (program: string) =>
  spawnSync('bash', ['-c', 'command -v "$1"', 'bench', program]).status === 0;
const fixed = (value: number | null | undefined, digits: number) => value?.toFixed(digits) ?? '';

interface Scored {
  readonly r2?: number;
  readonly panel?: Record<string, { readonly r2: number } | null>;
  readonly switchError?: number;
}

function scoreOf(scratch: string, truth: string | undefined, out: string, isPhase: boolean): Scored {
  if (!truth) return {};
  const scorer = resolve(shared ?? '', 'bench', isPhase ? 'score-phase.mjs' : 'score.mjs');
  return JSON.parse(
    run(process.execPath, [scorer, truth, out, ...(isPhase ? [] : ['sites.vcf.gz'])], scratch),
  ) as Scored;
}

function rowOf(scratch: string, work: string, { name, command, out }: Contender): Record<string, string> {
  const { truth, isPhase = false } = WORK[work];
  const flags = name === 'weft' && work !== 'prepare' ? values.weft : '';
  const script = `export JAVA_TOOL_OPTIONS=-XX:ActiveProcessorCount=1; weft="$1"; command time -f %M -o memory.txt ${command} ${flags}`;
  const { cpuSeconds } = measure(script, [WEFT], scratch);
  const { r2, panel, switchError } = scoreOf(scratch, truth, out, isPhase);
  return {
    Work: work,
    Program: name,
    'r²': fixed(r2, 4),
    ...Object.fromEntries(['1-5%', '0.1-1%', '<0.1%'].map((bin) => [bin, fixed(panel?.[bin]?.r2, 3)])),
    'Switch error': switchError === undefined ? '' : `${fixed(100 * switchError, 2)}%`,
    'File, MB': truth ? '' : fixed(statSync(join(scratch, out)).size / 1e6, 1),
    'CPU, s': fixed(cpuSeconds, 1),
    'Peak, MB': fixed(Number(readFileSync(join(scratch, 'memory.txt'), 'utf8')) / 1000, 0),
  };
}

const rows = positionals.flatMap((given) => {
  const folder = resolve(process.env.INIT_CWD ?? '.', given);
  const scratch = mkdtempSync(join(tmpdir(), 'weft-bench-'));
  try {
    measure(PREPARING, [folder, WEFT, works.join()], scratch);
    return works.flatMap((work) =>
      WORK[work].contenders
        .filter(({ needs }) => !needs || (!values['no-peers'] && isInstalled(needs)))
        .map((contender) => {
          console.error(`${basename(folder)}: ${work}, ${contender.name}`);
          if (contender.before) measure(contender.before, [], scratch);
          return { Set: basename(folder), ...rowOf(scratch, work, contender) };
        }),
    );
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
});
console.log(
  alignedTable(
    Object.keys(rows[0]).map((title) => [title, ...rows.map((row: Record<string, string>) => row[title])]),
  ),
);
