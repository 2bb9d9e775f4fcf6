import { DEFAULT_MODEL, findListed } from '@weft/library/catalogue';
import type { Command } from 'commander';
import { addFlags, showing } from '../flags/flag-group.ts';
import { addInputFlags } from '../flags/inputs.ts';
import { addPluginFlags } from '../flags/plugin-flags.ts';
import { addRunFlags } from '../flags/running.ts';
import { printNote } from '../print/lines.ts';
import { summaryLines } from '../print/summary.ts';
import { watching } from '../print/watch.ts';
import { commandLine, peek, type Session } from '../session.ts';

const OUTPUT_FLAGS = {
  out: { type: 'file', short: 'o', required: true, summary: 'the genotypes: .vcf.gz, .vcf or .bgen' },
  callThreshold: {
    type: 'number',
    min: 0,
    max: 1,
    default: 0.9,
    value: 'P',
    summary: 'GT is missing below this probability',
  },
  phase: { type: 'boolean', default: false, summary: 'write phased GT' },
  founderDosages: { type: 'boolean', default: false, summary: "write each founder's expected copies, as HD" },
  segments: { type: 'file', value: 'BED', summary: "write each sample's origin segments" },
  fillMissing: {
    type: 'boolean',
    default: false,
    summary: 'keep the calls of --vcf, and fill in only the missing',
  },
  bgenBits: { type: 'integer', min: 1, max: 32, summary: 'the bits of a probability in BGEN' },
  saveModel: { type: 'file', summary: 'save the fitted model, for --load-model' },
  exportFounders: { type: 'file', value: 'VCF', summary: "write the founders' alleles" },
  exportMap: { type: 'file', summary: 'write the fitted genetic map' },
} as const;

const MODEL_FLAGS = {
  model: {
    type: 'text',
    value: 'NAME',
    default: DEFAULT_MODEL,
    summary: 'the model; with --help, shows its flags',
  },
  starts: { type: 'integer', min: 1, summary: 'fits from different random starts' },
  loadModel: { type: 'file', summary: 'apply a saved model, in place of a fit' },
} as const;

/** Adds all that describes an imputation, with the flags of the chosen model, and gives their reader. */
export async function addImputeFlags(command: Command, { args, catalogue, config }: Session) {
  const model = findListed('model', catalogue.models, await chosenModel(args));
  const inputs = addInputFlags(command, model.needs);
  const gives = (part: 'phase' | 'founderDosages') => model.gives?.includes(part);
  const shown = { phase: gives('phase'), founderDosages: gives('founderDosages'), segments: model.segments };
  const outputs = addFlags(command, 'Output', showing(OUTPUT_FLAGS, shown));
  const running = addRunFlags(command);
  const fitting = addFlags(command, 'Model', {
    ...MODEL_FLAGS,
    model: { ...MODEL_FLAGS.model, choices: catalogue.models.map(({ name }) => name) },
    starts: { ...MODEL_FLAGS.starts, default: model.starts ?? 1 },
  });
  const own = addPluginFlags(command, 'model', model, config);
  return {
    model,
    async read() {
      const { options, tables } = own();
      const { quiet = false, ...settings } = running();
      const request = {
        ...{ ...outputs(), ...settings, ...fitting(), ...(await inputs()), options, tables },
        plugin: model.plugin.specifier,
        model: model.name,
        commandLine: commandLine(args),
      };
      return { request, quiet };
    },
  };
}

async function chosenModel(args: readonly string[]): Promise<string> {
  return peek(args, '--model').at(0) ?? DEFAULT_MODEL;
}

export async function defineImpute(command: Command, session: Session): Promise<void> {
  const { model, read } = await addImputeFlags(command, session);
  command.action(async () => {
    const { request, quiet } = await read();
    const { impute } = await import('@weft/engine');
    const summary = await watching(quiet, (listeners) => impute(request, listeners));
    if (!quiet) printNote(...summaryLines(summary, model.options));
  });
}
