import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import type { Command } from '@weft/core';
import { createContext } from '@weft/fitting';
import {
  assertFindings,
  assertPlain,
  assertPlanning,
  copyingRunner,
  inputsOf,
  isIndex,
  once,
  prepare,
  unlessRefused,
  type Checks,
  type ConformanceSetup,
} from './bench.ts';
import type { CohortPlan } from './cohort.ts';

/** Runs a command as the engine does, asking for all that it declares. */
async function analyseCohort(command: Command, setup: ConformanceSetup, changes: Partial<CohortPlan> = {}) {
  const cohort = prepare(command, setup, changes);
  const { window, options } = cohort;
  command.check?.(options, inputsOf(window));
  const result = await command.analyse(window, {
    ...createContext(command, copyingRunner(command, window), { options, seed: 1 }),
    core: { from: 0, to: window.sites.positions.length },
    wanted: [
      ...Object.keys(command.tables ?? {}),
      ...(command.segments ? ['segments'] : []),
      ...(command.corrections ? ['corrections'] : []),
    ],
  });
  assertFindings(command, window, result);
  return { ...cohort, result };
}

export function commandChecks(command: Command, setup: ConformanceSetup): Checks {
  const analysed = once(() => analyseCohort(command, setup));
  return {
    async 'declares its summary, window size and cost'() {
      assertPlanning(command, await analysed());
    },

    async 'gives the outputs that it declares'() {
      const { result, window } = await analysed();
      const { output } = command;
      assert(output === 'segments' ? result.segments : result.tables?.[output], `'${output}' must be given`);
      for (const correction of result.corrections ?? []) {
        const { site, sample, genotype } = correction;
        assert(
          isIndex(site, window.sites.positions.length) &&
            isIndex(sample, window.samples.length) &&
            isIndex(genotype, 3),
          `a correction is ${JSON.stringify(correction)}`,
        );
      }
    },

    async 'summarises tallies that are plain data'() {
      const { result, window, options } = await analysed();
      assertPlain(result.tally, 'tally');
      const tallies = [result.tally, result.tally].map((tally) => structuredClone(tally));
      const { lines, tables = {} } = command.summarise(tallies, {
        ...inputsOf(window),
        options,
        warn: () => undefined,
      });
      assert(Array.isArray(lines), 'summarise() must give lines');
      for (const name of Object.keys(command.summaries ?? {})) {
        assert(Object.hasOwn(tables, name), `summarise() must give the table '${name}'`);
        const { columns, rows } = tables[name];
        assert(
          rows.every((row) => row.length === columns.length),
          `a row of '${name}' needs a cell for each column`,
        );
      }
    },

    async 'gives the same result from the same seed'() {
      assert(
        isDeepStrictEqual((await analysed()).result, (await analyseCohort(command, setup)).result),
        'two runs differ: take all randomness from context.seed, and keep no state between calls',
      );
    },

    async 'leaves the window as it was'() {
      const { window } = await analysed();
      assert(
        isDeepStrictEqual(window, prepare(command, setup).window),
        'threads share the window: never write to it',
      );
    },

    async 'handles a window of one site'() {
      await analyseCohort(command, setup, { sites: 1 });
    },

    'handles haploids, or refuses': () =>
      unlessRefused(async () => void (await analyseCohort(command, setup, { haploidMales: true }))),
  };
}
