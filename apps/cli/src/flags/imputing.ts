import { UsageError } from '@weft/core';
import type { ImputationSettings } from '@weft/library';
import { DEFAULT_MODEL, findListed, type Listed, type ModelOutline } from '@weft/library/catalogue';
import type { Command } from 'commander';
import { peek, type Session } from '../session.ts';
import { addFlags } from './flag-group.ts';
import { addPluginFlags } from './plugin-flags.ts';

export const SAVE_MODEL = { type: 'file', summary: 'save the fitted model, for --load-model' } as const;

/** The flags that choose a model and say how it is fitted. */
export const modelFlags = ({ catalogue }: Session, model: ModelOutline) =>
  ({
    model: {
      type: 'text',
      value: 'NAME',
      default: DEFAULT_MODEL,
      choices: catalogue.models.map(({ name }) => name),
      summary: 'the model',
    },
    starts: {
      type: 'integer',
      min: 1,
      default: model.starts ?? 1,
      summary: `fits from different random starts${model.mayStopEarly ? '; fewer where they add nothing, unless given' : ''}`,
    },
    screen: {
      type: 'boolean',
      default: true,
      summary: 'allow for repeats, contamination, reference bias and overfitting',
    },
    loadModel: { type: 'file', summary: 'apply a saved model, in place of a fit' },
  }) as const;

/** The model is needed before the rest is parsed, as it has flags of its own. */
export async function chosenModel({ args, catalogue }: Session): Promise<Listed<ModelOutline>> {
  const [name] = peek(args, '--model');
  const [saved] = peek(args, '--load-model');
  const fallback =
    !name && saved ? (await import('@weft/library/tools')).savedModelInfo(saved).model : DEFAULT_MODEL;
  return findListed('model', catalogue.models, name || fallback);
}

/** The model of a command that needs genotypes. Reads must be imputed; a --vcf is taken as it is, unless a model is named. */
export async function modelBefore(session: Session): Promise<Listed<ModelOutline> | undefined> {
  const imputes = ['--model', '--load-model', '--bams'].some((flag) => peek(session.args, flag).length > 0);
  return imputes ? chosenModel(session) : undefined;
}

/** Adds the flags by which a command imputes first. Call the result once the command has its own, to add the model's. */
export function addImputationFlags(
  command: Command,
  session: Session,
  model: Listed<ModelOutline> | undefined,
) {
  const flags = modelFlags(session, model ?? findListed('model', session.catalogue.models, DEFAULT_MODEL));
  const read = addFlags(command, 'Imputing first', {
    ...flags,
    model: {
      ...flags.model,
      default: undefined,
      summary: `impute with this model; ${DEFAULT_MODEL} for --bams`,
    },
    saveModel: SAVE_MODEL,
    imputed: { type: 'file', value: 'VCF', summary: 'the imputed genotypes (default: OUT.imputed.vcf.gz)' },
  });
  return () => {
    const own =
      model && addPluginFlags(command, 'model', { ...model, tables: {} }, session.config, { givesWay: true });
    return (): ImputationSettings | undefined => {
      const { imputed: out, ...typed } = read();
      if (model && own)
        return { ...typed, out, options: own().options, plugin: model.plugin.specifier, model: model.name };
      if (out === undefined && Object.keys(typed).length === 0) return undefined;
      throw new UsageError(
        'The genotypes of --vcf are taken as they are, so nothing is imputed. Add --model to impute them first.',
      );
    };
  };
}
