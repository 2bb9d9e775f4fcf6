import type { Needs } from '@weft/core';
import { DEFAULT_MODEL, type Listed } from '@weft/library/catalogue';
import type { Command } from 'commander';
import { columns, printResult } from '../print/lines.ts';
import type { Session } from '../session.ts';

type Entry = Listed<{ readonly name: string; readonly summary: string; readonly needs: Needs }>;

function inputsOf(needs: Needs): string {
  const flags = (['panel', 'pedigree', 'map', 'phenotypes'] as const)
    .filter((input) => needs[input])
    .map((input) => (needs[input] === 'required' ? `--${input}` : `[--${input}]`));
  return flags.join(' ');
}

function table(heading: string, entries: readonly Entry[]): string[] {
  const rows = entries.map(({ name, plugin, needs, summary }) => [
    name,
    plugin.builtIn ? 'built in' : plugin.name,
    inputsOf(needs),
    summary,
  ]);
  return [...columns([[heading, 'PLUGIN', 'TAKES', 'WHAT IT DOES'], ...rows]), ''];
}

export function defineModels(command: Command, { catalogue }: Session): void {
  command.action(() => {
    const added = catalogue.plugins.filter(({ builtIn }) => !builtIn);
    printResult(
      ...table('MODEL', catalogue.models),
      ...table('COMMAND', catalogue.commands),
      ...added.map(({ name, specifier }) => `The plugin ${name} is loaded from ${specifier}`),
      `The default model is ${DEFAULT_MODEL}. For a model's flags: weft impute --model NAME --help`,
    );
  });
}
