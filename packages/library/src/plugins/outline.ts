import type { Analysis, Command, Model, Plugin } from '@weft/core';

type Declared = Pick<Analysis, 'name' | 'summary' | 'options' | 'needs' | 'tables' | 'segments'>;

/** What a model declares, without its code. */
export type ModelOutline = Declared &
  Pick<Model, 'gives' | 'starts' | 'suitsPanelsFrom'> & { readonly mayStopEarly?: boolean };

/** What a command declares, without its code. */
export type CommandOutline = Declared & Pick<Command, 'output' | 'corrections' | 'phases' | 'summaries'>;

/** All that flags and help need of a plugin. The build stores it for the built-in ones, so none is loaded. */
export interface PluginOutline {
  readonly name: string;
  /** The URL of its module. */
  readonly specifier: string;
  readonly builtIn: boolean;
  readonly models: readonly ModelOutline[];
  readonly commands: readonly CommandOutline[];
}

function declared({ name, summary = '', options, needs, tables, segments }: Analysis): Declared {
  return {
    name,
    summary: summary.charAt(0).toUpperCase() + summary.slice(1),
    options,
    needs,
    tables,
    segments,
  };
}

export function outlineOf(plugin: Plugin, specifier: string, builtIn: boolean): PluginOutline {
  return {
    name: plugin.name,
    specifier,
    builtIn,
    models: (plugin.models ?? []).map((model) => ({
      ...declared(model),
      gives: model.gives,
      starts: model.starts,
      suitsPanelsFrom: model.suitsPanelsFrom,
      mayStopEarly: !!model.isSettled,
    })),
    commands: (plugin.commands ?? []).map((command) => ({
      ...declared(command),
      output: command.output,
      corrections: command.corrections,
      phases: command.phases,
      summaries: command.summaries,
    })),
  };
}
