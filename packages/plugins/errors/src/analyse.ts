import { batchesOf, withoutWeakLinks } from '@weft/family-hmm';
import {
  checkParents,
  deriveSeed,
  familiesOf,
  haplotypeCount,
  inheritance,
  range,
  samplesAndAncestors,
  samplesOf,
  sum,
  withoutDoubtful,
  type CommandContext,
  type CommandResult,
  type Family,
} from 'weft/plugin-kit';
import { callLikelihoods, SampleCalls, type LikelihoodWindow } from './calls.ts';
import { findCorrections } from './corrections.ts';
import { checkMendel } from './mendel.ts';
import { methodOf, type ErrorOptions } from './options.ts';
import { predict } from './predict.ts';
import { judge } from './scores.ts';
import { flagRows, mendelRows, type Verdicts } from './tables.ts';
import { tallyOf, type Tally } from './tally.ts';
import { triosOf, type Trio } from './trios.ts';

type ErrorContext = CommandContext<ErrorOptions, LikelihoodWindow['evidence']>;

/** More would add little to a fit, and a thread holds a whole batch. */
export const BATCH_HAPLOTYPES = 1200;

/** Sibs and half sibs count as one source of haplotypes, and are fitted in one batch. Further relatives do not. */
const LEAST_WORTH = 0.2;

/** Tests every call of a window. */
export async function analyse(
  window: LikelihoodWindow,
  context: ErrorContext,
): Promise<CommandResult<Tally>> {
  const { options, core, wanted } = context;
  const { sites, samples: names } = window;
  const stated = inheritance({ ...window, pedigree: samplesAndAncestors(window.pedigree ?? []) });
  const likelihoodsOf = callLikelihoods(window);
  const checks = checkParents(stated, core.to - core.from, (sample) =>
    likelihoodsOf(sample).subarray(3 * core.from, 3 * core.to),
  );
  // A wrong parent would have true calls blamed, and corrected, to fit it.
  const believed = withoutDoubtful(stated, checks);
  const [families, trios] = [familiesOf(withoutWeakLinks(believed, LEAST_WORTH)), triosOf(believed)];

  const predictions = await poolPredictions(window, families, trios, context);
  const samples = names.map((_, sample) => new SampleCalls(window, sample));
  const judged = judge(samples, predictions, methodOf(options));
  const { statuses, errors } = checkMendel(triosOf(stated), samples);
  const mendelErrors = errors.filter(({ site }) => site >= core.from && site < core.to);
  const verdicts: Verdicts = { sites, names, core, judged, statuses, mendelErrors };

  const bySamples = checks.map((check) => ({
    ...check,
    child: stated[check.child].sample,
    parent: stated[check.parent].sample,
  }));
  const flags = flagRows(verdicts, options.minScore);
  return {
    tables: {
      flags,
      ...(wanted.includes('mendel') && { mendel: mendelRows(verdicts) }),
    },
    ...(wanted.includes('corrections') && {
      corrections: findCorrections(judged, trios, core, options.minProbability),
    }),
    tally: { ...tallyOf(verdicts, bySamples, haplotypesOf(families, window)), flags: flags.length },
  };
}

function haplotypesOf(families: readonly Family[], { panels }: LikelihoodWindow): number {
  return sum(families.map(haplotypeCount)) + sum(panels.map((panel) => panel.haplotypeSamples.length));
}

/** `[sample][site][3]`: the geometric mean of the fits' predictions, which ranks errors better than their mean. */
async function poolPredictions(
  window: LikelihoodWindow,
  families: readonly Family[],
  trios: readonly Trio[],
  { options, seed, run, progress }: ErrorContext,
): Promise<Float32Array[]> {
  const pooled = window.samples.map(() => new Float32Array(3 * window.sites.positions.length));
  const batches = batchesOf(families, BATCH_HAPLOTYPES);
  let done = 0;
  for (const [i, batch] of batches.entries()) {
    const members = new Set(batch.flatMap(samplesOf));
    const request = {
      method: methodOf(options, haplotypesOf(batch, window)),
      families: batch,
      trios: trios.filter(({ child }) => members.has(child)),
    };
    const fits = range(0, options.fits).map(async (fit) => {
      const predictions = await run(predict, { ...request, seed: deriveSeed(seed, i, fit) });
      progress(++done / (batches.length * options.fits));
      return predictions;
    });
    for (const { sample, logs } of (await Promise.all(fits)).flat()) {
      const row = pooled[sample];
      for (let at = 0; at < row.length; at++) row[at] += logs[at];
    }
  }
  for (const row of pooled)
    for (let at = 0; at < row.length; at++) row[at] = Math.exp(row[at] / options.fits);
  return pooled;
}
