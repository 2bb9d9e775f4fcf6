import { flagOf, resolveOptions, WeftError, type Options } from '@weft/core';
import type { CommandOutline, Listed, ModelOutline } from '@weft/library/catalogue';
import { Command } from 'commander';
import { configuredOptions, type Config } from '../config.ts';
import { addFlags, type Flag, type Flags } from './flag-group.ts';
import { GENERAL_FLAGS } from './running.ts';

type Analysis = Listed<ModelOutline & Partial<Pick<CommandOutline, 'output' | 'summaries'>>>;
type Files = Readonly<Record<string, string>>;

/** What the user typed of a plugin's own flags. */
export interface PluginChoices {
  readonly options: Options;
  readonly tables: Files;
  readonly summaries: Files;
}

const fileFlags = (summaries: readonly (readonly [string, string])[]): Flags =>
  Object.fromEntries(
    summaries.map(([name, summary]) => [name, { type: 'file', summary: `write a table: ${summary}` }]),
  );

/** The flags of a model or a command: its options, and one for each table that is not its main output. */
export function flagsOf({ options = {}, tables = {}, summaries = {}, output }: Analysis) {
  const side = Object.entries(tables).filter(([name]) => name !== output);
  return {
    options: options as Flags,
    tables: fileFlags(side.map(([name, { summary }]) => [name, summary])),
    summaries: fileFlags(
      Object.entries(summaries).filter(([name]) => name !== output || Object.hasOwn(tables, name)),
    ),
  };
}

/**
 * Adds a plugin's flags after weft's own, and gives their reader. The command line overrides `config`. With `givesWay`,
 * a flag that is taken gets `model-` before its name.
 */
export function addPluginFlags(
  command: Command,
  kind: 'model' | 'command',
  analysis: Analysis,
  config?: Config,
  { givesWay = false } = {},
): () => PluginChoices {
  const { name, plugin } = analysis;
  const owner = `the ${kind} '${name}'${plugin.builtIn ? '' : ` (plugin '${plugin.name}')`}`;
  const configured = configuredOptions(config, analysis);
  const add = (flags: Flags) => {
    const isFree = (flag: string) => !givesWay || !takenFlags(command).includes(flag);
    const spelt = Object.entries(flags).map(([option, flag]) => ({
      option,
      typedAs: isFree(flagOf(option)) ? option : `model${option[0].toUpperCase()}${option.slice(1)}`,
      flag: {
        ...flag,
        ...(!isFree(`-${flag.short}`) && { short: undefined }),
        // A required option may come from the config file, or from a saved model.
        ...(flag.required && { required: false, summary: `${flag.summary} (required)` }),
      },
    }));
    for (const { typedAs, flag } of spelt) refuseTaken(command, analysis, typedAs, flag);
    const heading = kind === 'model' ? `With --model ${name}` : 'Analysis';
    const read = addFlags(
      command,
      heading,
      Object.fromEntries(spelt.map(({ typedAs, flag }) => [typedAs, flag])),
      owner,
    );
    return () => {
      const typed: Readonly<Record<string, unknown>> = read();
      return Object.fromEntries(
        spelt.flatMap(({ option, typedAs }) =>
          Object.hasOwn(typed, typedAs) ? [[option, typed[typedAs]]] : [],
        ),
      );
    };
  };
  const flags = flagsOf(analysis);
  const [options, tables, summaries] = [flags.options, flags.tables, flags.summaries].map(add);
  return () => {
    for (const [option, value] of Object.entries(configured)) {
      const schema = { [option]: flags.options[option] };
      resolveOptions({ name: `${owner} in ${config?.path}`, options: schema }, { [option]: value });
    }
    return {
      options: { ...configured, ...options() } as Options,
      tables: tables() as Files,
      summaries: summaries() as Files,
    };
  };
}

/** The help on the flags of a model that is loaded but not chosen. */
export function pluginHelp(model: Analysis): string {
  const command = new Command().helpOption(false);
  addPluginFlags(command, 'model', model);
  // All but the usage line.
  return command.helpInformation().replace(/^.*\n/, '').trimEnd();
}

const takenFlags = (command: Command) => [
  ...['-h', '--help', ...Object.keys(GENERAL_FLAGS).map(flagOf)],
  ...command.options.flatMap((other) => [other.long, other.short]),
];

function refuseTaken(command: Command, { name, plugin }: Analysis, option: string, { short }: Flag): void {
  const taken = takenFlags(command);
  const clash = [flagOf(option), ...(short ? [`-${short}`] : [])].find((flag) => taken.includes(flag));
  const malformed = !/^[a-z]/.test(option) || !/^[A-Za-z]$/.test(short ?? 'a');
  if (!clash && !malformed) return;
  const fault = clash
    ? `needs the flag ${clash}, which is taken`
    : 'must begin with a small letter, and its short flag must be one letter';
  throw new WeftError(
    `The plugin '${plugin.name}' cannot be used: '${option}' of '${name}' ${fault}. Tell its author.`,
  );
}
