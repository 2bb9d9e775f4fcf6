import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UsageError, type OptionSchema } from '@weft/core';

type Values = Readonly<Record<string, unknown>>;

/** A JSON file of plugins to load, and of options by the name of the model or command. */
export interface Config {
  readonly path: string;
  /** Its paths are meant from here. */
  readonly folder: string;
  readonly plugins: readonly string[];
  readonly options: Readonly<Record<string, Values>>;
}

const isObject = (value: unknown): value is Values =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function readConfig(path: string): Config {
  const fault = (text: string) => new UsageError(`The config file ${path} ${text}.`);
  const text = readFileSync(path, 'utf8').replace(/^\uFEFF/, '');
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw fault(`is not JSON: ${(error as Error).message}`);
  }
  if (!isObject(json)) throw fault('must hold an object with "plugins" and "options"');
  const { plugins = [], options = {}, ...rest } = json;
  const [unknown] = Object.keys(rest);
  if (unknown !== undefined) throw fault(`has the key "${unknown}": only "plugins" and "options" are known`);
  if (!Array.isArray(plugins) || !plugins.every((plugin) => typeof plugin === 'string')) {
    throw fault('must give "plugins" as a list of package names or paths');
  }
  if (!isObject(options) || !Object.values(options).every(isObject)) {
    throw fault('must give "options" by model or command, as in {"NAME": {"optionName": 8}}');
  }
  return { path, folder: dirname(resolve(path)), plugins, options: options as Config['options'] };
}

/** The options that a config file gives to a model or a command. */
export function configuredOptions(
  config: Config | undefined,
  { name, options = {} }: { readonly name: string; readonly options?: OptionSchema },
): Values {
  if (!config || !Object.hasOwn(config.options, name)) return {};
  const entries = Object.entries(config.options[name]).map(([option, value]): [string, unknown] => {
    if (!Object.hasOwn(options, option)) {
      const known = Object.keys(options).join(', ') || 'none';
      throw new UsageError(
        `The config file ${config.path} gives '${name}' the unknown option '${option}'. Its options are: ${known}.`,
      );
    }
    const isPath = options[option].type === 'file' && typeof value === 'string';
    return [option, isPath ? resolve(config.folder, value) : value];
  });
  return Object.fromEntries(entries);
}
