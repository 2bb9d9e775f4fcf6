import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { PluginOutline } from '@weft/library/catalogue';
import type { Argument, Command, Option } from 'commander';
import type { Session } from '../../apps/cli/src/session.ts';

/** What may be typed after each command, such as `impute --model trio`, and what must be. */
export type Spellings = Record<string, { readonly accepted: string[]; readonly required: string[] }>;

type ProgramModule = typeof import('../../apps/cli/src/program.ts');
type CommandsModule = typeof import('../../apps/cli/src/commands/index.ts');
type AnalysisModule = typeof import('../../apps/cli/src/commands/analysis.ts');

/** The notes that end a flag's help: its choices, then whether it is required or repeated, then its default. */
const notesOf = ({ description }: Option) => /\(([^()]*)\)$/.exec(description)?.[1].split('; ') ?? [];

function spellingsOf(option: Option): string[] {
  const { long, short, required: takesValue, variadic, flags } = option;
  const notes = notesOf(option);
  const names = [long, short].filter((name) => name !== undefined);
  const hasChoices = flags.endsWith('<NAME>') && /^[\w-]+(, [\w-]+)+$/.test(notes[0] ?? '');
  return [
    ...names.map((name) => (takesValue ? `${name} VALUE` : name)),
    ...(variadic ? [`${long} VALUE VALUE`] : []),
    ...(notes.includes('may be repeated') ? [`${long} VALUE ${long} VALUE`] : []),
    ...(flags.endsWith('|auto>') ? [`${long} auto`] : []),
    ...(hasChoices ? notes[0].split(', ').map((choice) => `${long} ${choice}`) : []),
  ];
}

function describe({ options, registeredArguments }: Command): Spellings[string] {
  const words = (argument: Argument, place: number) =>
    (argument.argChoices ?? ['VALUE']).map((word) => `argument ${place + 1}: ${word}`);
  return {
    accepted: [...options.flatMap(spellingsOf), ...registeredArguments.flatMap(words)],
    required: [
      ...options.filter((option) => notesOf(option).includes('required')).map((option) => option.name()),
      ...registeredArguments.flatMap(({ required }, place) => (required ? `argument ${place + 1}` : [])),
    ],
  };
}

/** Asks the parser of a built checkout what it takes, with the flags that its help hides. */
export async function listSpellings(checkout: string): Promise<Spellings> {
  const load = (path: string) => import(pathToFileURL(join(checkout, 'apps/cli/src', path)).href);
  const { createProgram } = (await load('program.ts')) as ProgramModule;
  const { COMMANDS } = (await load('commands/index.ts')) as CommandsModule;
  const { defineAnalysis } = (await load('commands/analysis.ts')) as AnalysisModule;
  const plugins = JSON.parse(readFileSync(join(checkout, 'dist/built-ins.json'), 'utf8')) as PluginOutline[];
  const catalogue = {
    plugins,
    models: plugins.flatMap((plugin) => plugin.models.map((model) => ({ ...model, plugin }))),
    commands: plugins.flatMap((plugin) => plugin.commands.map((command) => ({ ...command, plugin }))),
  };

  const program = createProgram({ args: [], catalogue });
  const spellings: Spellings = { '': describe(program) };
  for (const [index, name] of program.commands.map((command) => command.name()).entries()) {
    const models = ['impute', 'plan'].includes(name) ? catalogue.models : [];
    for (const args of [[name], ...models.map((model) => [name, '--model', model.name])]) {
      const session: Session = { args, catalogue };
      const command = createProgram(session).commands[index];
      const analysis = catalogue.commands.find((each) => each.name === name);
      if (analysis) await defineAnalysis(command, session, analysis);
      else await COMMANDS.find((each) => each.name === name)?.define(command, session);
      spellings[args.join(' ')] = describe(command);
    }
  }
  return spellings;
}
