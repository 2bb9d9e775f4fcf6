import type { Genotypes } from '../genotypes.ts';
import type { Evidence } from '../window.ts';
import type { Command, GenotypeCommand } from './command.ts';
import type { Model } from './model.ts';
import type { OptionSchema } from './options.ts';

/** The version of the plugin contract that this weft speaks. */
export const CONTRACT_VERSION = 1;

/** A contract only grows, so this weft also runs the plugins of every earlier one. */
export function speaksContract(contract: unknown, newest: number = CONTRACT_VERSION): boolean {
  return typeof contract === 'number' && Number.isInteger(contract) && contract >= 1 && contract <= newest;
}

/** The default export of a plugin's module. */
export interface Plugin {
  readonly name: string;
  /** The {@link CONTRACT_VERSION} that it was written for, as a literal. */
  readonly contract: number;
  readonly models?: readonly Model[];
  readonly commands?: readonly Command[];
}

/** The evidence of the given form. */
export type EvidenceOf<Form> = Extract<Evidence, { form: Form }>;

/** The genotypes of the given form. */
export type GenotypesOf<Form> = Extract<Genotypes, { form: Form }>;

/** Checks a plugin's type, and returns it. */
export function definePlugin(plugin: Plugin): Plugin {
  return plugin;
}

/** Infers a model's options, parameters and evidence, and returns it in the form that a plugin lists. */
export function defineModel<const Schema extends OptionSchema, Parameters, Form extends Evidence['form']>(
  model: Model<Schema, Parameters, EvidenceOf<Form>> & { readonly needs: { readonly evidence: Form } },
): Model {
  return model as unknown as Model;
}

/** Infers a command's options, tally and genotypes, and returns it in the form that a plugin lists. */
export function defineCommand<const Schema extends OptionSchema, Tally, Form extends Genotypes['form']>(
  command: GenotypeCommand<Schema, Tally, GenotypesOf<Form>> & {
    readonly needs: { readonly genotypes: Form };
  },
): Command;
/** The same of a command that needs evidence. */
export function defineCommand<const Schema extends OptionSchema, Tally, Form extends Evidence['form']>(
  command: Command<Schema, Tally, EvidenceOf<Form>> & { readonly needs: { readonly evidence: Form } },
): Command;
export function defineCommand(command: unknown): Command {
  return command as Command;
}
