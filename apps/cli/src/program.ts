import { flagOf, UsageError, WeftError } from '@weft/core';
import { VERSION } from '@weft/library/version';
import { Command, Option, type CommanderError } from 'commander';
import { defineAnalysis } from './commands/analysis.ts';
import { COMMANDS, type Subcommand } from './commands/index.ts';
import { addFlags } from './flags/flag-group.ts';
import { flagsOf } from './flags/plugin-flags.ts';
import { GENERAL_FLAGS } from './flags/running.ts';
import type { Session } from './session.ts';

const START = `
Start with:
  weft demo
  weft impute --bams bamlist.txt --sites pos.txt --out imputed.vcf.gz
  weft impute --help`;

/** The whole command line. A command gets its flags only once it is chosen. */
export function createProgram(session: Session): Command {
  const program = new Command('weft')
    .description('Genotype imputation from low-coverage sequencing, with or without a reference panel')
    .optionsGroup('General:')
    .version(VERSION, '--version', 'show the version')
    .helpOption('-h, --help', 'show this help; --help-all has every flag of a command')
    .helpCommand(false)
    .addHelpText('after', START)
    .configureHelp({
      showGlobalOptions: true,
      subcommandTerm: (command) => command.name(),
      styleTitle: (title) => title.replace('Global Options', 'General'),
    })
    .configureOutput({ outputError: () => undefined, getOutHelpWidth: () => process.stdout.columns ?? 110 });
  addFlags(program, 'General', GENERAL_FLAGS);
  program.exitOverride((error) => explain(error, 'weft', session));

  const subcommands = withPluginCommands(session);
  for (const { name, summary, group } of subcommands) {
    program
      .command(name)
      .description(summary)
      .addHelpOption(new Option('-h, --help').hideHelp())
      .helpGroup(`${group}:`)
      .exitOverride((error) => explain(error, `weft ${name}`, session));
  }
  return program.hook('preSubcommand', (_, command) =>
    subcommands.find(({ name }) => name === command.name())?.define(command, session),
  );
}

function withPluginCommands({ catalogue }: Session): Subcommand[] {
  const added = catalogue.commands.map((analysis): Subcommand => {
    const { name, summary, plugin } = analysis;
    if (name === 'help' || COMMANDS.some((own) => own.name === name)) {
      throw new WeftError(
        `The plugin '${plugin.name}' cannot be used: weft has a command named '${name}' already. Ask its author to rename it.`,
      );
    }
    const define = (command: Command, session: Session) => defineAnalysis(command, session, analysis);
    return { name, summary, group: 'Analyses', define };
  });
  return [...COMMANDS, ...added];
}

/** Commander's complaint as a sentence of ours. */
function explain(error: CommanderError, command: string, session: Session): never {
  if (error.exitCode === 0 || error.code === 'commander.help') throw error;
  const [complaint, suggestion] = error.message.replace(/^error: |\.$/g, '').split('\n');
  const flag = /^unknown option '([^'=]+)/.exec(complaint)?.[1];
  const analyses = session.catalogue.commands.filter(({ needs }) => needs.genotypes).map(({ name }) => name);
  const takesModel = ['impute', 'plan', ...analyses].some((name) => command === `weft ${name}`);
  const remedy =
    (flag && takesModel && modelHint(flag, session)) ||
    suggestion?.slice(1, -1) ||
    `See ${command} --help${flag ? '-all' : ''}.`;
  throw new UsageError(`${complaint[0].toUpperCase()}${complaint.slice(1)}. ${remedy}`);
}

function modelHint(flag: string, { catalogue }: Session): string | undefined {
  const owners = catalogue.models.filter((model) =>
    Object.values(flagsOf(model))
      .flatMap((flags) => Object.entries(flags))
      .some(([name, { short }]) => flag === flagOf(name) || flag === `-${short}`),
  );
  if (owners.length === 0) return undefined;
  return `It belongs to ${owners.map(({ name }) => `--model ${name}`).join(' and to ')}.`;
}
