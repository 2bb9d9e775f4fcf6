import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { argmax, range, sum, type Model, type Posteriors, type Wanted, type Window } from '@weft/core';
import { decodeFits, fitWindow, GENOTYPES_ONLY, tuneOptions } from '@weft/fitting';
import {
  assertFindings,
  assertPlain,
  assertPlanning,
  copyingRunner,
  inputsOf,
  once,
  prepare,
  shapeOf,
  unlessRefused,
  type Checks,
  type ConformanceSetup,
} from './bench.ts';
import { DEEP_SAMPLE, EMPTY_SAMPLE, SITES, type CohortPlan } from './cohort.ts';

const SEED = 1;
/** Calling every genotype from its own reads alone gets about 0.7 right; guessing, about 0.4. */
const LEAST_CONCORDANCE = 0.6;
const LEAST_DEEP_CONCORDANCE = 0.9;
const TOLERANCE = 1e-5;

/** Fits as the engine does, and gives the means to decode. */
async function fitCohort(model: Model, setup: ConformanceSetup, changes: Partial<CohortPlan> = {}) {
  const { window, genotypes, options: given } = prepare(model, setup, changes);
  model.check?.(given, inputsOf(window));
  const alone = model.fitsWithoutSamples?.(given, shapeOf(window));
  const training = alone ? prepare(model, setup, { ...changes, members: [] }).window : window;
  const open = (part: Window) => copyingRunner(model, part);
  const { options } = await tuneOptions(model, training, open, { options: given, seed: SEED });
  const starts = Math.min(2, model.starts ?? 1);
  const { fits } = await fitWindow(model, training, open, { options, seed: SEED, starts });
  const decode = (request: { on?: Window; samples?: number[]; wanted?: Wanted } = {}): Posteriors => {
    const { on = window, samples = range(0, on.samples.length), wanted = GENOTYPES_ONLY } = request;
    return decodeFits(model, structuredClone(fits), on, { samples, options, seed: SEED, wanted });
  };
  return { window, training, genotypes, options, fits, decode };
}

function rowOf({ probabilities }: Posteriors, row: number): Float32Array {
  return probabilities.subarray(3 * SITES * row, 3 * SITES * (row + 1));
}

function concordance(posteriors: Posteriors, genotypes: readonly number[][], samples: readonly number[]) {
  const right = samples.flatMap((sample) =>
    genotypes[sample].map((genotype, site) =>
      Number(argmax(rowOf(posteriors, sample).subarray(3 * site, 3 * site + 3)) === genotype),
    ),
  );
  return sum(right) / right.length;
}

export function modelChecks(model: Model, setup: ConformanceSetup): Checks {
  const fitted = once(() => fitCohort(model, setup));
  return {
    async 'declares its summary, window size and cost'() {
      const { options } = await fitted();
      assertPlanning(model, { ...prepare(model, setup), options });
    },

    async 'has parameters that are plain data'() {
      for (const fit of (await fitted()).fits) assertPlain(fit, 'parameters');
    },

    async 'gives valid posteriors that resemble the truth'() {
      const { decode, genotypes } = await fitted();
      const share = concordance(decode(), genotypes, range(0, genotypes.length));
      assert(share >= LEAST_CONCORDANCE, `only ${share.toFixed(2)} of its most probable genotypes are right`);
    },

    async 'follows the reads of a deeply sequenced sample'() {
      const { decode, genotypes } = await fitted();
      const share = concordance(decode(), genotypes, [DEEP_SAMPLE]);
      assert(share >= LEAST_DEEP_CONCORDANCE, `only ${share.toFixed(2)} of the genotypes at 30x are right`);
    },

    async 'gives the same result from the same seed'() {
      const [first, second] = [await fitted(), await fitCohort(model, setup)];
      assert(
        isDeepStrictEqual(first.decode().probabilities, second.decode().probabilities),
        'two runs differ: take all randomness from context.seed, and keep no state between calls',
      );
    },

    async 'decodes a sample alike in any request'() {
      const { decode } = await fitted();
      const samples = [DEEP_SAMPLE + 1, EMPTY_SAMPLE, 0];
      const [all, some] = [decode(), decode({ samples })];
      for (const [row, sample] of samples.entries()) {
        const expected = rowOf(all, sample);
        assert(
          rowOf(some, row).every((probability, i) => Math.abs(probability - expected[i]) < TOLERANCE),
          'the posteriors must be in the order of request.samples, and not depend on which others are there',
        );
      }
    },

    async 'leaves the window as it was'() {
      const { decode, window } = await fitted();
      decode();
      assert(
        isDeepStrictEqual(window, prepare(model, setup).window),
        'threads share the window: never write to it',
      );
    },

    async 'gives the outputs that it declares'() {
      const { decode, window, training, fits, options } = await fitted();
      const [phase, founderDosages, haplotypeDosages] = (
        ['phase', 'founderDosages', 'haplotypeDosages'] as const
      ).map((part) => Boolean(model.gives?.includes(part)));
      const tables = Object.keys(model.tables ?? {});
      const posteriors = decode({
        wanted: { phase, founderDosages, haplotypeDosages, segments: model.segments ?? false, tables },
      });
      const founders = model.describe?.(fits[0], training, options).founders;
      const count = founders?.names.length ?? 0;
      assert(
        !founders || founders.alleles.length === SITES * count,
        'describe() needs an allele for each site and founder',
      );
      assert(!phase || posteriors.phase?.every((bit) => bit <= 1), 'phase must be given, as 0 or 1');
      assert(
        !founderDosages || posteriors.founderDosages?.length === window.samples.length * SITES * count,
        'founderDosages must be given, for each sample, site and founder that describe() names',
      );
      assert(
        !haplotypeDosages ||
          posteriors.altFirst?.every((share, i) => Number(share > 0.5) === posteriors.phase?.[i]),
        'altFirst must be given, with a phase that agrees with it',
      );
      assert(!model.segments || posteriors.segments, 'segments must be given');
      assertFindings(model, window, posteriors);
    },

    async 'sums up a run from plain data, if it does'() {
      const { window, training, fits, options } = await fitted();
      const diagnosis = model.diagnose?.(fits[0], training, options);
      assertPlain(diagnosis, 'diagnosis');
      const diagnosed = {
        diagnosis: structuredClone(diagnosis),
        sites: window.sites,
        core: { from: 0, to: SITES },
      };
      const findings = model.summarise?.([diagnosed], {
        options,
        samples: window.samples,
        warn: () => undefined,
      });
      assertPlain(findings, 'findings');
      for (const table of [findings?.bySample, findings?.bySite]) {
        assert(
          !table || table.rows.every(({ cells }) => cells.length === table.columns.length),
          'each row of the findings needs a cell for each column',
        );
      }
    },

    async 'handles a window of one site'() {
      (await fitCohort(model, setup, { sites: 1 })).decode();
    },

    'gives a haploid no heterozygote, or refuses': () =>
      unlessRefused(async () => {
        const { decode, window } = await fitCohort(model, setup, { haploidMales: true });
        const males = range(0, window.samples.length).filter((sample) => window.ploidy[sample] === 1);
        const { probabilities } = decode({ samples: males });
        assert(
          probabilities.every((probability, i) => i % 3 !== 1 || probability === 0),
          'where window.ploidy is 1, the middle probability must be 0',
        );
      }),

    'applies saved parameters to another batch, or refuses': () =>
      unlessRefused(async () => {
        const members = [DEEP_SAMPLE, DEEP_SAMPLE + 1];
        const batch = prepare(model, setup, { members, panels: 0 });
        const share = concordance((await fitted()).decode({ on: batch.window }), batch.genotypes, [0]);
        assert(
          share >= LEAST_DEEP_CONCORDANCE,
          'decode() must take its samples from the window that it is given',
        );
      }),
  };
}
