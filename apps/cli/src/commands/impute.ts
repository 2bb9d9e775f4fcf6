import type { ImputeSettings } from '@weft/library';
import type { Listed, ModelOutline } from '@weft/library/catalogue';
import type { Command } from 'commander';
import { addFlags, showing } from '../flags/flag-group.ts';
import { chosenModel, modelFlags, SAVE_MODEL } from '../flags/imputing.ts';
import { addInputFlags } from '../flags/inputs.ts';
import { checkGiven, suggestForPanels } from '../flags/other-models.ts';
import { addPluginFlags, pluginHelp } from '../flags/plugin-flags.ts';
import { addReviewFlags } from '../flags/review.ts';
import { addRunFlags } from '../flags/running.ts';
import { shortenHelp } from '../flags/short-help.ts';
import { printNote, printWarning } from '../print/lines.ts';
import { summaryLines } from '../print/summary.ts';
import { watching } from '../print/watch.ts';
import { commandLine, peek, type Session } from '../session.ts';

const EXAMPLES = `
Examples:
  weft impute --bams bamlist.txt --sites pos.txt --out imputed.vcf.gz --report run.html
  weft impute --vcf depths.vcf.gz --region chr1 --phase --out phased.vcf.gz
  weft impute --model NAME --help`;

const OUTPUT_FLAGS = {
  out: {
    type: 'file',
    short: 'o',
    required: true,
    summary: 'the genotypes: .vcf.gz, .vcf, .bcf, .bgen, .bed (PLINK) or .bimbam (GEMMA)',
  },
  callThreshold: {
    type: 'number',
    min: 0,
    max: 1,
    default: 0.9,
    value: 'P',
    summary: 'GT is missing below this probability',
  },
  phase: { type: 'boolean', default: false, summary: 'write phased GT' },
  haplotypeDosages: {
    type: 'boolean',
    default: false,
    summary: "write phased GT and each haplotype's dosage, as HDS",
  },
  founderDosages: { type: 'boolean', default: false, summary: "write each founder's expected copies, as HD" },
  alleleDepths: { type: 'boolean', default: false, summary: "write each cell's reads of REF and ALT, as AD" },
  segments: { type: 'file', value: 'BED', summary: "write each sample's origin segments" },
  fillMissing: {
    type: 'boolean',
    default: false,
    summary: 'keep the calls of --vcf, and fill in only the missing',
  },
  ungenotyped: {
    type: 'boolean',
    default: false,
    summary: 'also write the members of --pedigree who have no data',
  },
  bgenBits: { type: 'integer', default: 16, summary: 'the bits of a probability in BGEN: 8, 16, 24 or 32' },
  saveModel: SAVE_MODEL,
  exportFounders: { type: 'file', value: 'VCF', summary: "write the founders' alleles" },
  exportMap: { type: 'file', summary: 'write the fitted genetic map' },
  truth: { type: 'file', summary: 'score the output against these genotypes, which never influence it' },
} as const;

/** Adds all that describes an imputation, and gives its reader. `addRunning` adds the flags on how to run it. */
export function addImputeFlags<Running extends object>(
  command: Command,
  session: Session,
  model: Listed<ModelOutline>,
  addRunning: (command: Command) => () => Running,
) {
  const { args, config } = session;
  const inputs = addInputFlags(command, model.needs);
  const gives = (part: 'phase' | 'founderDosages' | 'haplotypeDosages') => model.gives?.includes(part);
  const shown = {
    phase: gives('phase'),
    founderDosages: gives('founderDosages'),
    haplotypeDosages: gives('haplotypeDosages'),
    segments: model.segments,
    ungenotyped: model.needs.pedigree === 'required',
  };
  const outputs = addFlags(command, 'Output', showing(OUTPUT_FLAGS, shown));
  const review = addReviewFlags(command, config);
  const running = addRunning(command);
  const fitting = addFlags(command, 'Model', modelFlags(session, model));
  const own = addPluginFlags(command, 'model', model, config);
  return async () => {
    const { options, tables } = own();
    return {
      ...{ ...(await inputs()), ...outputs(), ...review(), ...running(), ...fitting(), options, tables },
      plugin: model.plugin.specifier,
      model: model.name,
      commandLine: commandLine(args),
    };
  };
}

/** Imputes, showing the progress and then the closing lines. */
export async function runImpute(settings: ImputeSettings, quiet = false) {
  const { impute } = await import('@weft/library');
  const result = await watching(quiet, (listeners) => impute(settings, listeners));
  if (!quiet) printNote(...summaryLines(result));
  return result;
}

export async function defineImpute(command: Command, session: Session): Promise<void> {
  const model = await chosenModel(session);
  const read = addImputeFlags(command, session, model, addRunFlags);
  const others = session.catalogue.models.filter((other) => !other.plugin.builtIn && other !== model);
  command.addHelpText('after', () => others.map((other) => pluginHelp(other)).join(''));
  command.addHelpText('after', EXAMPLES);
  shortenHelp(command, session, model);
  command.action(async () => {
    const { quiet, ...settings } = await read();
    const unused = peek(session.args, '--plugin').length > 0 && peek(session.args, '--model').length === 0;
    if (unused && model.plugin.builtIn && others.length > 0) {
      printWarning(`The model is ${model.name}. For that of the plugin, add --model ${others[0].name}.`);
    }
    checkGiven(session, model, settings);
    await suggestForPanels(session, settings);
    await runImpute(settings, quiet);
  });
}
