import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  CONTRACT_VERSION,
  speaksContract,
  UsageError,
  WeftError,
  type Command,
  type Model,
  type Plugin,
} from '@weft/core';
import { lendWeft } from './lend-weft.ts';
import { faultOfPlugin } from './validate.ts';

/** A plugin, with the specifier by which every thread can load it. */
export interface LoadedPlugin extends Plugin {
  readonly specifier: string;
  readonly models: readonly Model[];
  readonly commands: readonly Command[];
}

/** Imports and checks a plugin. `specifier` is a file URL, an absolute path, or a package beside weft. */
export async function loadPlugin(specifier: string): Promise<LoadedPlugin> {
  const url = isAbsolute(specifier) ? pathToFileURL(specifier).href : specifier;
  let plugin: Partial<Plugin> | null | undefined;
  try {
    lendWeft(url);
    plugin = ((await import(url)) as { default?: Plugin }).default;
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new WeftError(`The plugin ${specifier} could not be loaded: ${reason}`, { cause });
  }
  if (typeof plugin?.name !== 'string') {
    throw new WeftError(
      `${specifier} is not a weft plugin: its default export must be an object with a name and a contract.`,
    );
  }
  const { name, contract, models = [], commands = [] } = plugin;
  if (contract === undefined || !speaksContract(contract)) {
    throw new WeftError(
      `The plugin '${name}' (${specifier}) was written for contract ${contract}, but this weft speaks up to ` +
        `contract ${CONTRACT_VERSION}. Install versions of the two that agree.`,
    );
  }
  const loaded = { name, contract, models, commands, specifier: url };
  const fault = faultOfPlugin(loaded);
  if (fault)
    throw new WeftError(`The plugin '${name}' (${specifier}) is invalid: ${fault}. Tell its author.`);
  refuseClashes([loaded]);
  return loaded;
}

/** Loads each plugin once, and refuses two that give a plugin, a model or a command the same name. */
export async function loadPlugins(specifiers: readonly string[]): Promise<LoadedPlugin[]> {
  const loaded = await Promise.all(specifiers.map(loadPlugin));
  const plugins = [...new Map(loaded.map((plugin) => [plugin.specifier, plugin])).values()];
  refuseClashes(plugins);
  return plugins;
}

function refuseClashes(plugins: readonly LoadedPlugin[]): void {
  const owners = new Map<string, LoadedPlugin>();
  for (const plugin of plugins) {
    const claims = [
      ...plugin.models.map(({ name }) => `a model named '${name}'`),
      ...plugin.commands.map(({ name }) => `a command named '${name}'`),
      `the name '${plugin.name}'`,
    ];
    for (const claim of claims) {
      const owner = owners.get(claim);
      if (owner === plugin) throw new WeftError(`The plugin ${label(plugin)} has ${claim} twice.`);
      if (owner) {
        throw new WeftError(
          `The plugins ${label(owner)} and ${label(plugin)} both have ${claim}. Load only one of them.`,
        );
      }
      owners.set(claim, plugin);
    }
  }
}

const label = ({ name, specifier }: LoadedPlugin) => `'${name}' (${specifier})`;

/** Which model or command of which plugin. It is plain data, so any thread or job can find it again. */
export interface AnalysisName {
  readonly specifier: string;
  readonly kind: 'model' | 'command';
  readonly name: string;
}

export type AnalysisOf<Kind> = Kind extends 'model' ? Model : Command;

/** Loads a plugin and finds one of its models or commands. Without a name, it must have just one. */
export async function findAnalysis<Kind extends AnalysisName['kind']>({
  specifier,
  kind,
  name,
}: {
  readonly specifier: string;
  readonly kind: Kind;
  readonly name?: string;
}) {
  const plugin = await loadPlugin(specifier);
  const all: readonly (Model | Command)[] = kind === 'model' ? plugin.models : plugin.commands;
  const found = all.filter((analysis) => name === undefined || analysis.name === name);
  if (found.length === 1) return { plugin, analysis: found[0] as AnalysisOf<Kind> };
  const known = all.map((analysis) => analysis.name).join(', ') || 'none';
  const fault = name === undefined ? `needs the name of a ${kind}` : `has no ${kind} named '${name}'`;
  throw new UsageError(`The plugin '${plugin.name}' ${fault}. Its ${kind}s are: ${known}.`);
}
