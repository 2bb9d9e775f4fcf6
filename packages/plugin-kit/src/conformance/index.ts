/**
 * The checks that a plugin's author runs in their own tests, with any test runner.
 *
 * @module weft/conformance
 */
import assert from 'node:assert/strict';
import { CONTRACT_VERSION, speaksContract, type Plugin } from '@weft/core';
import type { Checks, ConformanceSetup } from './bench.ts';
import { commandChecks } from './command-checks.ts';
import { modelChecks } from './model-checks.ts';

export type { ConformanceSetup };

/** One promise of the plugin contract. */
export interface ConformanceCheck {
  readonly name: string;
  /** Rejects, with the reason, if the plugin breaks the promise. */
  readonly run: () => Promise<void>;
}

/**
 * The checks of every model and command of a plugin. They run on the calling thread, on a simulated window of
 * 60 sites at 2x: the inbred lines FOUNDER1 to FOUNDER4, and eight trios that descend from them. A command that needs
 * genotypes gets the true ones, with one sample unknown; one that needs phenotypes gets TRAIT, with one value missing.
 *
 * @param setups - By the name of the model or the command.
 * @example
 * ```js
 * for (const { name, run } of conformanceChecks(plugin)) test(name, run);
 * ```
 */
export function conformanceChecks(
  plugin: Plugin,
  setups: Readonly<Record<string, ConformanceSetup>> = {},
): ConformanceCheck[] {
  const { name, contract, models = [], commands = [] } = plugin;
  const named = (owner: string, checks: Checks) =>
    Object.entries(checks).map(([title, run]) => ({ name: `${owner} ${title}`, run }));
  const names = [...models, ...commands].map((analysis) => analysis.name);
  const isPlugin = () => {
    assert(speaksContract(contract), `its contract must be a version from 1 to ${CONTRACT_VERSION}`);
    assert(name && names.length > 0, 'it needs a name, and a model or a command');
    for (const key of Object.keys(setups))
      assert(names.includes(key), `it has nothing named '${key}' to set up`);
  };
  return [
    { name: `the plugin ${name} speaks this contract`, run: () => Promise.resolve().then(isPlugin) },
    ...models.flatMap((model) =>
      named(`the model ${model.name}`, modelChecks(model, setups[model.name] ?? {})),
    ),
    ...commands.flatMap((command) =>
      named(`the command ${command.name}`, commandChecks(command, setups[command.name] ?? {})),
    ),
  ];
}
