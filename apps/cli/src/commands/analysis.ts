import type { CommandOutline, Listed } from '@weft/library/catalogue';
import type { Command } from 'commander';
import { addFlags, showing } from '../flags/flag-group.ts';
import { addInputFlags } from '../flags/inputs.ts';
import { addPluginFlags } from '../flags/plugin-flags.ts';
import { addReviewFlags } from '../flags/review.ts';
import { addRunFlags } from '../flags/running.ts';
import { printNote } from '../print/lines.ts';
import { summaryLines } from '../print/summary.ts';
import { watching } from '../print/watch.ts';
import { commandLine, type Session } from '../session.ts';

function outputFlags({ output, tables, segments, corrections }: CommandOutline) {
  const main = output === 'segments' ? 'origin segments, as BED' : `a table: ${tables?.[output].summary}`;
  const flags = {
    out: { type: 'file', short: 'o', required: true, summary: main },
    segments: { type: 'file', value: 'BED', summary: "write each sample's origin segments" },
    corrected: { type: 'file', value: 'VCF', summary: 'write a copy of --vcf with the corrections applied' },
  } as const;
  return showing(flags, { segments: segments && output !== 'segments', corrected: corrections });
}

/** A plugin's command: weft's inputs, and the flags that the command declares. */
export function defineAnalysis(command: Command, session: Session, analysis: Listed<CommandOutline>): void {
  const inputs = addInputFlags(command, analysis.needs);
  const outputs = addFlags(command, 'Output', outputFlags(analysis));
  const review = addReviewFlags(command, session.config);
  const running = addRunFlags(command);
  const own = addPluginFlags(command, 'command', analysis, session.config);
  command.action(async () => {
    const { quiet = false, ...settings } = running();
    const request = {
      ...{ ...outputs(), ...review(), ...settings, ...own(), ...(await inputs()) },
      plugin: analysis.plugin.specifier,
      command: analysis.name,
      commandLine: commandLine(session.args),
    };
    const { runCommand } = await import('@weft/library');
    const summary = await watching(quiet, (listeners) => runCommand(request, listeners));
    if (!quiet) printNote(...summaryLines(summary));
  });
}
