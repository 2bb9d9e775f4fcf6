import { UsageError, type Model } from '@weft/core';
import { loadPlugin } from '@weft/engine';
import { savedModelInfo } from '@weft/store';
import { DEFAULT_MODEL, findListed, openCatalogue } from './catalogue.ts';
import { locatePlugin } from './locate.ts';

/** Which model to use. */
export interface ModelChoice {
  /** Its name. Unless given, it is the only one of `plugin`, that of the saved model, or the default. */
  readonly model?: string;
  /** The package name or the path of the plugin that has it, if it is not built in. */
  readonly plugin?: string;
}

/** The module and the name of the chosen model. */
export async function locateModel({ model, plugin }: ModelChoice, savedModel?: string) {
  if (plugin !== undefined) return { plugin: locatePlugin(plugin), model };
  const name = model ?? (savedModel ? savedModelInfo(savedModel).model : DEFAULT_MODEL);
  return { plugin: findListed('model', (await openCatalogue()).models, name).plugin.specifier, model: name };
}

/** The module that has a command. */
export async function locateCommand(command: string, plugin?: string): Promise<string> {
  if (plugin !== undefined) return locatePlugin(plugin);
  return findListed('command', (await openCatalogue()).commands, command).plugin.specifier;
}

/** Loads a model, built in or a third party's, for {@link imputeWindow}. */
export async function findModel(choice: ModelChoice = {}): Promise<Model> {
  const { plugin, model } = await locateModel(choice);
  const { name, models } = await loadPlugin(plugin);
  if (model !== undefined) return findListed('model', models, model);
  if (models.length !== 1)
    throw new UsageError(`The plugin '${name}' has ${models.length} models: name one.`);
  return models[0];
}
