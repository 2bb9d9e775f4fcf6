import { counted } from '@weft/core';
import type { Command } from 'commander';
import { addFlags } from '../flags/flag-group.ts';
import { printNote } from '../print/lines.ts';
import { watching } from '../print/watch.ts';
import { commandLine } from '../session.ts';

export async function defineSimulate(command: Command): Promise<void> {
  const { simulateCohort, SIMULATION_OPTIONS } = await import('@weft/evaluate');
  const read = addFlags(command, 'Options', {
    out: { type: 'file', short: 'o', value: 'DIR', required: true, summary: "the cohort's folder" },
    ...SIMULATION_OPTIONS,
  });
  command.action(async () => {
    const { out, ...options } = read();
    const { design, bamList, sites, truth } = await watching(false, ({ progress, signal }) =>
      simulateCohort({
        ...options,
        folder: out,
        progress(fraction) {
          signal.throwIfAborted();
          progress({ stage: 'joining', fraction });
        },
      }),
    );
    const cohort = `${counted(design.samples, 'sample')} at ${counted(design.sites * design.contigs, 'site')}`;
    printNote(
      `Simulated ${cohort} and ${design.depth}x in ${out}. To impute and score them:`,
      `  ${commandLine(['impute', '--bams', bamList, '--sites', sites, '--truth', truth, '--out', 'imputed.vcf.gz'])}`,
    );
  });
}
