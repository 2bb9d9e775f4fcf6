import type { Needs } from '@weft/core';
import type { CommandOutline, Listed } from '@weft/library/catalogue';
import type { Command } from 'commander';
import { addFlags, showing } from '../flags/flag-group.ts';
import { addImputationFlags, modelBefore } from '../flags/imputing.ts';
import { addInputFlags } from '../flags/inputs.ts';
import { addPluginFlags } from '../flags/plugin-flags.ts';
import { addReviewFlags } from '../flags/review.ts';
import { addRunFlags } from '../flags/running.ts';
import { shortenHelp } from '../flags/short-help.ts';
import { printNote } from '../print/lines.ts';
import { summaryLines } from '../print/summary.ts';
import { watching } from '../print/watch.ts';
import { commandLine, type Session } from '../session.ts';

function outputFlags({ output, tables, summaries, segments, corrections, phases }: CommandOutline) {
  const main = phases
    ? 'a copy of --vcf with its calls phased: .vcf.gz or .vcf'
    : output === 'segments'
      ? 'origin segments, as BED'
      : `a table: ${tables?.[output]?.summary ?? summaries?.[output]}`;
  const flags = {
    out: { type: 'file', short: 'o', required: true, summary: main },
    segments: { type: 'file', value: 'BED', summary: "write each sample's origin segments" },
    corrected: { type: 'file', value: 'VCF', summary: 'write a copy of --vcf with the corrections applied' },
  } as const;
  return showing(flags, { segments: segments && output !== 'segments', corrected: corrections });
}

const PHENOTYPE_FLAGS = {
  phenotypes: { type: 'file', value: 'TABLE', summary: 'a header, and a row for each sample' },
  trait: { type: 'text', value: 'A,B', summary: 'the columns to analyse, if the table has several' },
  covariates: { type: 'text', value: 'A,B', summary: 'the columns to adjust for' },
} as const;

/** Only a command that takes phenotypes has these flags, so any other may have options of the same names. */
function addPhenotypeFlags(command: Command, needs: Needs) {
  if (!needs.phenotypes) return () => ({});
  const read = addFlags(command, 'Phenotypes', showing(PHENOTYPE_FLAGS, { covariates: needs.covariates }));
  const namesIn = (list?: string) => list?.split(',').map((name) => name.trim());
  return () => {
    const { phenotypes, trait, covariates } = read();
    return { phenotypes, traits: namesIn(trait), covariates: namesIn(covariates) };
  };
}

/** Adds all that describes a run of a plugin's command, and gives its reader. `addRunning` adds the flags on how to run it. */
export async function addAnalysisFlags<Running extends object>(
  command: Command,
  session: Session,
  analysis: Listed<CommandOutline>,
  addRunning: (command: Command) => () => Running,
) {
  const { needs } = analysis;
  const model = needs.genotypes && (await modelBefore(session));
  const inputs = addInputFlags(command, { ...model?.needs, ...needs });
  const phenotypes = addPhenotypeFlags(command, needs);
  const outputs = addFlags(command, 'Output', outputFlags(analysis));
  const review = addReviewFlags(command, session.config);
  const running = addRunning(command);
  const addModelFlags = needs.genotypes && addImputationFlags(command, session, model);
  const own = addPluginFlags(command, 'command', analysis, session.config);
  const imputation = addModelFlags?.();
  shortenHelp(command, session, model, analysis.phases ? ['bams', 'sites', 'reference'] : []);
  return async () => ({
    ...{ ...outputs(), ...review(), ...running(), ...own(), ...phenotypes(), ...(await inputs()) },
    imputation: imputation?.(),
    plugin: analysis.plugin.specifier,
    command: analysis.name,
    commandLine: commandLine(session.args),
  });
}

/** A plugin's command: weft's inputs, and the flags that the command declares. */
export async function defineAnalysis(
  command: Command,
  session: Session,
  analysis: Listed<CommandOutline>,
): Promise<void> {
  const read = await addAnalysisFlags(command, session, analysis, addRunFlags);
  command.action(async () => {
    const { quiet = false, ...request } = await read();
    const { runCommand } = await import('@weft/library');
    const summary = await watching(quiet, (listeners) => runCommand(request, listeners));
    if (!quiet) printNote(...summaryLines(summary));
  });
}
