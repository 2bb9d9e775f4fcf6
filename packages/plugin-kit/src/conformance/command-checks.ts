import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { faultOfBatch, faultOfSummary, isIndex, rowsOfBatch, type Command, type TableRow } from '@weft/core';
import { createContext } from '@weft/fitting';
import {
  assertFindings,
  assertPlain,
  assertPlanning,
  copyingRunner,
  inputsOf,
  once,
  prepare,
  unlessRefused,
  type Checks,
  type ConformanceSetup,
} from './bench.ts';
import type { CohortPlan } from './cohort.ts';

const SEED = 1;

/** The tallies of two like windows as the engine passes them on: copied, and merged if they can be. */
function twice(owner: Pick<Command, 'merge'>, tally: unknown, path: string): unknown[] {
  assertPlain(tally, path);
  const [first, second] = [structuredClone(tally), structuredClone(tally)];
  if (!owner.merge) return [first, second];
  const total = owner.merge(first, second);
  assert(total !== undefined, 'merge() must give the total');
  return [total];
}

/** Runs every pass of a command as the engine does, asking for all that it declares. */
async function analyseCohort(command: Command, setup: ConformanceSetup, changes: Partial<CohortPlan> = {}) {
  const cohort = prepare(command, setup, changes);
  const { window, options } = cohort;
  command.check?.(options, inputsOf(window));
  const wanted = [
    ...Object.keys(command.tables ?? {}),
    ...(command.segments ? ['segments'] : []),
    ...(command.corrections ? ['corrections'] : []),
  ];
  const context = {
    ...inputsOf(window),
    ...createContext(command, copyingRunner(command, window), { options, seed: SEED }),
    core: { from: 0, to: window.sites.positions.length },
    runSeed: SEED,
    previous: undefined as unknown,
    wanted,
  };
  for (const [i, pass] of (command.passes ?? []).entries()) {
    const [total] = twice(pass, await pass.analyse(window, context), `the tally of pass ${i + 1}`);
    const result = pass.finish ? await pass.finish(total, context) : total;
    assertPlain(result, `the result of pass ${i + 1}`);
    context.previous = result;
  }
  const previous = structuredClone(context.previous);
  const written: Record<string, TableRow[]> = {};
  const result = await command.analyse(window, {
    ...context,
    write(name, batch) {
      const fault = faultOfBatch(name, command.tables?.[name], batch);
      assert(!fault, `it gave ${fault}`);
      written[name] = [...(written[name] ?? []), ...rowsOfBatch(batch)];
    },
  });
  assert(isDeepStrictEqual(previous, context.previous), 'windows share context.previous: never write to it');
  for (const findings of [result, { tables: written }]) assertFindings(command, window, findings);
  const summarise = () => command.summarise(twice(command, result.tally, 'tally'), context);
  return { ...cohort, result, written, summarise };
}

export function commandChecks(command: Command, setup: ConformanceSetup): Checks {
  const analysed = once(() => analyseCohort(command, setup));
  return {
    async 'declares its summary, window size and cost'() {
      assertPlanning(command, await analysed());
    },

    async 'gives the outputs that it declares'() {
      const { result, window, written, summarise } = await analysed();
      const { output } = command;
      const cells = window.samples.length * window.sites.positions.length;
      const { altFirst, confidence } = result.phasing ?? {};
      if (command.phases) {
        assert(
          altFirst?.length === cells && confidence?.length === cells,
          'phasing must be given, for each sample and site',
        );
        return assert(
          confidence.every((own) => !(own < 0 || own > 1.001)),
          'a confidence must be from 0 to 1',
        );
      }
      assert(
        output === 'segments'
          ? result.segments
          : (result.tables?.[output] ?? written[output] ?? summarise().tables?.[output]),
        `'${output}' must be given`,
      );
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
      const { window, summarise } = await analysed();
      const summary = summarise();
      const fault = faultOfSummary(command, summary, window.samples);
      assert(!fault, `it gave ${fault}`);
      for (const name of Object.keys(command.summaries ?? {}))
        assert(summary.tables?.[name], `summarise() must give the table '${name}'`);
    },

    async 'gives the same result from the same seed'() {
      const [first, second] = [await analysed(), await analyseCohort(command, setup)];
      assert(
        isDeepStrictEqual([first.result, first.written], [second.result, second.written]),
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
