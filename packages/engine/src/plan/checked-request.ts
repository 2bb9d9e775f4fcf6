import { resolve } from 'node:path';
import { UsageError, type Command, type Model, type Warn } from '@weft/core';
import { formatOf } from '@weft/formats/output';
import { isStream, type SavedModel } from '@weft/store';
import type { CommandJob, ImputeJob } from '../job/job.ts';
import { findAnalysis } from '../plugins/load.ts';
import type { CommandImputation, CommandRequest, ImputeRequest } from '../request.ts';
import {
  checkCommandRequest,
  checkEvidenceRequest,
  checkImputeRequest,
  checkInputsTaken,
  checkModelRequest,
} from './check-request.ts';
import { checkFiles, warnOfEnding, warnOfEndings } from './paths.ts';
import { optionsOf, savedModelFor } from './settings.ts';

type Settled = 'request' | 'analysis' | 'options' | 'seed' | 'starts';

/** An imputation that has passed every check that needs none of the evidence. */
export interface CheckedImputation extends Pick<ImputeJob, Settled> {
  readonly model: Model;
  readonly saved?: SavedModel;
}

/** The same of a command. */
export interface CheckedCommand extends Pick<CommandJob, Settled> {
  readonly command: Command;
  readonly imputation?: CheckedImputation;
}

export type CheckedRequest = CheckedImputation | CheckedCommand;

/** Loads the plugin, and checks the request against it. */
export async function checkJobRequest(
  request: ImputeRequest | CommandRequest,
  warn: Warn,
): Promise<CheckedRequest> {
  checkEvidenceRequest(request);
  return 'command' in request ? checkCommand(request, warn) : checkImputation(request, warn);
}

/** `command` is the one that the imputation is for, if it is for any. */
async function checkImputation(
  given: ImputeRequest,
  warn: Warn,
  command?: Command,
): Promise<CheckedImputation> {
  const request = { ...given, format: formatOf(given.out), ...(given.haplotypeDosages && { phase: true }) };
  const { plugin, analysis: model } = await findAnalysis({
    specifier: request.plugin,
    kind: 'model',
    name: request.model,
  });
  const subject = `The model '${model.name}'`;
  const lacking = (
    [
      ['phase', 'haplotypes'],
      ['founderDosages', 'origins'],
    ] as const
  ).find(([part, form]) => command?.needs.genotypes === form && !model.gives?.includes(part));
  if (lacking)
    throw new UsageError(
      `${subject} gives no ${lacking[1]}, which '${command?.name}' needs. Choose another --model.`,
    );
  checkInputsTaken(request, subject, command ? [model, command] : [model]);
  checkModelRequest(request, model);
  checkImputeRequest(request, request.format);
  checkFiles(request);
  warnOfEndings(request, warn);
  const saved = request.loadModel ? savedModelFor(request.loadModel, model, plugin.name) : undefined;
  if (saved && request.sites)
    warn(`The sites are those of ${request.loadModel}; ${request.sites} is not used.`);
  return {
    request,
    model,
    saved,
    analysis: {
      specifier: plugin.specifier,
      plugin: plugin.name,
      kind: 'model',
      name: model.name,
      form: model.needs.evidence,
    },
    options: await optionsOf(model, request, saved, warn),
    seed: request.seed ?? saved?.seed ?? 1,
    starts: request.starts ?? saved?.starts ?? model.starts ?? 1,
  };
}

async function checkCommand(given: CommandRequest, warn: Warn): Promise<CheckedCommand> {
  const { plugin, analysis: command } = await findAnalysis({
    specifier: given.plugin,
    kind: 'command',
    name: given.command,
  });
  const out = given.imputation?.out ?? `${isStream(given.out) ? resolve('weft') : given.out}.imputed.vcf.gz`;
  const request = given.imputation ? { ...given, imputation: { ...given.imputation, out } } : given;
  if (!request.imputation) checkInputsTaken(request, `The command '${command.name}'`, [command]);
  checkCommandRequest(request, command);
  checkFiles(request);
  warnOfEndings(request, warn);
  if (command.phases) warnOfEnding(request.out, warn);
  const form = command.needs.genotypes ?? command.needs.evidence;
  return {
    request,
    command,
    imputation:
      given.imputation &&
      (await checkImputation(imputationFor(command, given, { ...given.imputation, out }), warn, command)),
    analysis: { specifier: plugin.specifier, plugin: plugin.name, kind: 'command', name: command.name, form },
    options: await optionsOf(command, request, undefined, warn),
    seed: request.seed ?? 1,
    starts: 1,
  };
}

/** What only the command is told; all else of its request goes to the imputation too. */
const OF_THE_COMMAND = [
  'command',
  'options',
  'tables',
  'summaries',
  'segments',
  'mosaics',
  'phenotypes',
  'traits',
  'covariates',
  'imputation',
];

function imputationFor(
  { needs }: Command,
  request: CommandRequest,
  own: CommandImputation & { readonly out: string },
): ImputeRequest {
  if (isStream(own.out) || !['vcf', 'bcf'].includes(formatOf(own.out)))
    throw new UsageError(`--imputed must name a VCF or a BCF, not ${own.out}.`);
  // A saved model has its own windows.
  const withheld = [...OF_THE_COMMAND, ...(own.loadModel ? ['windowSites', 'flankSites'] : [])];
  return {
    ...Object.fromEntries(Object.entries(request).filter(([name]) => !withheld.includes(name))),
    ...own,
    ...(needs.genotypes === 'haplotypes' && { phase: true }),
    ...(needs.genotypes === 'origins' && { founderDosages: true }),
  };
}
