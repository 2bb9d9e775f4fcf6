import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { addFlags } from '../flags/flag-group.ts';
import { RESOURCE_FLAGS } from '../flags/running.ts';
import { printNote, printResult } from '../print/lines.ts';
import { commandLine } from '../session.ts';
import { runImpute } from './impute.ts';

const COHORT = { samples: 200, sites: 1000, depth: 0.5, founders: 4, generations: 100 };

const FLAGS = {
  out: { type: 'file', short: 'o', value: 'DIR', summary: 'keep the reads, the genotypes and a report here' },
  seed: { type: 'integer', min: 0, default: 1, summary: 'another seed gives another cohort' },
  threads: RESOURCE_FLAGS.threads,
} as const;

function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'weft-demo-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function defineDemo(command: Command): void {
  const read = addFlags(command, 'Options', FLAGS);
  command.action(async () => {
    const { out: kept, seed, threads } = read();
    const { describeScore, simulateCohort } = await import('@weft/evaluate');
    const folder = kept ?? temporaryFolder();
    const { samples, sites: siteCount, depth, founders } = COHORT;
    printNote(
      `Simulating BAM files of ${samples} samples from ${founders} founders: ${siteCount} SNPs at ${depth}x.`,
    );
    const { bamList, sites, truth } = await simulateCohort({ ...COHORT, folder, seed });

    const out = join(folder, 'imputed.vcf.gz');
    const line = commandLine(['impute', '--bams', bamList, '--sites', sites, '--out', out]);
    printNote('', line, '');
    const report = kept && join(folder, 'report.html');
    const { score } = await runImpute({
      alignments: [bamList],
      sites,
      out,
      truth,
      report,
      threads,
      keep: 'nothing',
      commandLine: line,
    });
    printNote('');
    if (score) printResult(...describeScore(score));
    if (!kept) printNote('', 'These files are now removed. To keep them, with a report: weft demo --out DIR');
  });
}
