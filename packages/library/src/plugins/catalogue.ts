import { readFileSync } from 'node:fs';
import { UsageError, WeftError } from '@weft/core';
import { outlineOf, type CommandOutline, type ModelOutline, type PluginOutline } from './outline.ts';

export type { CommandOutline, ModelOutline, PluginOutline };

/** The model of a run that names none. */
export const DEFAULT_MODEL = 'stitch';

/** A plugin as the user names it, and the folder from which that name is meant. */
export interface PluginSource {
  readonly specifier: string;
  readonly folder?: string;
}

/** A model or a command, with the plugin that has it. */
export type Listed<Outline> = Outline & { readonly plugin: PluginOutline };

/** The plugins of a run, and all that they offer. */
export interface Catalogue {
  readonly plugins: readonly PluginOutline[];
  readonly models: readonly Listed<ModelOutline>[];
  readonly commands: readonly Listed<CommandOutline>[];
}

/** Lists the built-in plugins without loading them, and loads the others. */
export async function openCatalogue(sources: readonly PluginSource[] = []): Promise<Catalogue> {
  const plugins = [...builtIns(), ...(sources.length > 0 ? await thirdParties(sources) : [])];
  const models = plugins.flatMap((plugin) => plugin.models.map((model) => ({ ...model, plugin })));
  const commands = plugins.flatMap((plugin) => plugin.commands.map((command) => ({ ...command, plugin })));
  refuseClash('model', models);
  refuseClash('command', commands);
  refuseClash(
    'plugin',
    plugins.map((plugin) => ({ name: plugin.name, plugin })),
  );
  return { plugins, models, commands };
}

/** The model or the command of that name. */
export function findListed<T extends { readonly name: string }>(
  kind: 'model' | 'command',
  all: readonly T[],
  name: string,
): T {
  const found = all.find((listed) => listed.name === name);
  if (found) return found;
  const known = all.map((listed) => listed.name).join(', ');
  throw new UsageError(
    `There is no ${kind} named '${name}': choose one of ${known}, or add the plugin that has it.`,
  );
}

/** The build writes this file beside the bundle, with each plugin's module named from there. */
function builtIns(): PluginOutline[] {
  const file = new URL('./built-ins.json', import.meta.url);
  const outlines = JSON.parse(readFileSync(file, 'utf8')) as PluginOutline[];
  return outlines.map((outline) => ({ ...outline, specifier: new URL(outline.specifier, file).href }));
}

async function thirdParties(sources: readonly PluginSource[]): Promise<PluginOutline[]> {
  const [{ locatePlugin }, { loadPlugins }] = await Promise.all([
    import('./locate.ts'),
    import('@weft/engine'),
  ]);
  const plugins = await loadPlugins(sources.map(({ specifier, folder }) => locatePlugin(specifier, folder)));
  return plugins.map((plugin) => outlineOf(plugin, plugin.specifier, false));
}

function refuseClash(kind: string, all: readonly Listed<{ readonly name: string }>[]): void {
  for (const [index, { name, plugin }] of all.entries()) {
    const owner = all.slice(0, index).find((earlier) => earlier.name === name)?.plugin;
    if (!owner) continue;
    throw new WeftError(
      `The plugin '${plugin.name}' (${plugin.specifier}) cannot be used: the name of its ${kind} '${name}' is ` +
        `taken by the built-in plugin '${owner.name}'. Ask its author to rename it.`,
    );
  }
}
