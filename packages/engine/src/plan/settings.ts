import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import {
  flagOf,
  resolveOptions,
  UsageError,
  WeftError,
  type Analysis,
  type Model,
  type Options,
  type Warn,
} from '@weft/core';
import type { GenotypeSource } from '@weft/formats/genotypes';
import { readTextLines } from '@weft/formats/text';
import { digest, openSavedModel, type SavedModel } from '@weft/store';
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

/** What a genotype file says of a population, in the form of the options `founders` and `design`. */
export interface Founding {
  readonly founders?: string;
  readonly design?: string;
  /** Call it if the design is used. */
  announce(): void;
}

/** A pedigree says how the population was made, and so takes the place of the file's design. */
export function foundingOf(
  { path, founders = [], cross = {} }: GenotypeSource,
  samples: readonly string[],
  hasPedigree: boolean,
  warn: Warn,
): Founding {
  const { design, guess, parents = [] } = hasPedigree ? {} : cross;
  const marked = founders.filter((name) => samples.includes(name));
  const coded = parents.map(({ name, allele }) => `${name.replace(/[,=]/g, '_')}=${allele}`);
  // A backcross goes back to the first founder.
  if (design === 'bc' && marked.length === 2 && marked[1] === parents[0]?.name) marked.reverse();
  return {
    founders: (marked.length > 0 ? marked : coded).join(',') || undefined,
    design,
    announce() {
      if (guess)
        warn(`${path} is modelled as with --design ${design}, as ${guess}. Give --design to change that.`);
    },
  };
}

/** What a genotype file says is the default of a plugin's text options `founders` and `design`. */
export function withFounders(analysis: Analysis, options: Options, founding?: Founding): Options {
  const open = (['founders', 'design'] as const).filter(
    (name) => founding?.[name] && analysis.options?.[name]?.type === 'text' && options[name] === undefined,
  );
  if (open.includes('design')) founding?.announce();
  return { ...options, ...Object.fromEntries(open.map((name) => [name, founding?.[name]])) };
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

/** Changes when a plugin's module does, so that its old windows are not mixed with new ones. */
export function digestPlugin(specifier: string): string {
  return digest(specifier.startsWith('file:') ? readFileSync(fileURLToPath(specifier)) : specifier);
}
