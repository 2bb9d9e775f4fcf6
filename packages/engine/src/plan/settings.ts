import {
  flagOf,
  resolveOptions,
  UsageError,
  WeftError,
  type Analysis,
  type Inputs,
  type Model,
  type Options,
  type Warn,
} from '@weft/core';
import type { GenotypeSource } from '@weft/formats/genotypes';
import { readTextLines } from '@weft/formats/text';
import { openSavedModel, type SavedModel } from '@weft/store';
import type { AnalysisRequest } from '../request.ts';

/** The options of a run: checked, with a saved model's in place of the defaults, and with files read. */
export async function optionsOf(
  analysis: Analysis,
  { options = {} }: AnalysisRequest,
  saved: SavedModel | undefined,
  warn: Warn,
): Promise<Options> {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const known = Object.entries(saved?.options ?? {}).filter(([name]) =>
    Object.hasOwn(analysis.options ?? {}, name),
  );
  const resolved = { ...resolveOptions(analysis, { ...Object.fromEntries(known), ...given }) };
  for (const [name, spec] of Object.entries(analysis.options ?? {})) {
    const value = resolved[name];
    if (spec.type === 'file' && typeof value === 'string' && (name in given || !saved)) {
      resolved[name] = (await readTextLines(value)).map(({ text }) => `${text}\n`).join('');
    }
    if (!saved || !(name in given) || resolved[name] === saved.options[name]) continue;
    if ('auto' in spec && spec.auto) {
      // What a fit may choose for itself is part of the fit.
      if (value !== 'auto') {
        throw new UsageError(
          `${saved.stored.path} was fitted with ${flagOf(name)} ${saved.options[name]}. Leave that option out, or fit again.`,
        );
      }
      resolved[name] = saved.options[name];
    } else
      warn(
        `${saved.stored.path} was fitted with another ${flagOf(name)}. The new value affects only the decoding.`,
      );
  }
  return resolved;
}

/** What a genotype file says of its cross. A pedigree says how that was made, and so takes the place of its design. */
export function crossOf(
  { path, founders: marked = [], cross = {} }: GenotypeSource,
  samples: readonly string[],
  hasPedigree: boolean,
): Pick<Inputs, 'founders' | 'design'> {
  const { design, guess, parents = [] } = hasPedigree ? {} : cross;
  const sampled = marked.filter((name) => samples.includes(name)).map((name) => ({ name }));
  if (design === 'bc' && sampled.length === 2 && sampled[1].name === parents[0]?.name) sampled.reverse();
  const founders = sampled.length > 0 ? sampled : parents;
  return {
    ...(founders.length > 0 && { founders }),
    ...(design && { design: { code: design, file: path, ...(guess && { guess }) } }),
  };
}

/** The options, with the plugin's own defaults for these inputs in place of those that are not set. */
export function withDefaults(analysis: Analysis, options: Options, inputs: Inputs, warn: Warn): Options {
  const defaults = Object.entries(analysis.defaults?.(options, inputs, warn) ?? {});
  const open = defaults.filter(([name, value]) => options[name] === undefined && value !== undefined);
  return open.length > 0 ? resolveOptions(analysis, { ...options, ...Object.fromEntries(open) }) : options;
}

/** Opens a saved model, and throws unless `model` can decode it. */
export function savedModelFor(path: string, model: Model, plugin: string): SavedModel {
  const saved = openSavedModel(path);
  if (saved.model !== model.name || saved.plugin !== plugin) {
    throw new UsageError(
      `${path} is a fit of the model '${saved.model}' of the plugin '${saved.plugin}', not of '${model.name}'. ` +
        `Give --model ${saved.model}.`,
    );
  }
  const version = model.parametersVersion ?? 1;
  if (saved.parametersVersion !== version) {
    throw new WeftError(
      `${path} holds version ${saved.parametersVersion} of the parameters of '${model.name}', but the plugin ` +
        `'${plugin}' now reads version ${version}. Fit the model again.`,
    );
  }
  return saved;
}
