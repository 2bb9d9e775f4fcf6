import {
  layoutOf,
  predictByViterbiHaplotypes,
  predictGenotypes,
  train,
  unordered,
  type Relatives,
  type Trained,
} from '@weft/family-hmm';
import { crossoverProbabilities, NO_CALL, samplesOf, type Family } from 'weft/plugin-kit';
import { callLikelihoods, SampleCalls, type LikelihoodWindow } from './calls.ts';
import type { Method } from './options.ts';
import { ratioOf } from './scores.ts';
import { trioByTrio } from './trio-by-trio.ts';
import { parentsOf, type Trio } from './trios.ts';

/** One fit to one batch of families. */
export interface PredictionRequest {
  readonly method: Method;
  readonly seed: number;
  readonly families: readonly Family[];
  readonly trios: readonly Trio[];
}

/** What all the other data say of each of a sample's genotypes: `[site][3]`, as logarithms. */
export interface Prediction {
  readonly sample: number;
  readonly logs: Float32Array;
}

/** No prediction rules a genotype out. */
const LEAST_PROBABILITY = 1e-12;

/** Trains a chain, and predicts every genotype of the families from all but its own call. */
export function predict(request: PredictionRequest, window: LikelihoodWindow): Prediction[] {
  const { method, seed, families } = request;
  const likelihoodsOf = callLikelihoods(window);
  // Inferring meioses in a large or inbred pedigree can go wrong for a stretch, which would be a run of errors.
  return train(window, families.flatMap(trioByTrio), { likelihoodsOf }, { ...method, seed }, (trained) =>
    predictFrom(trained, request, window, likelihoodsOf),
  );
}

function predictFrom(
  trained: Trained,
  request: PredictionRequest,
  window: LikelihoodWindow,
  likelihoodsOf: (sample: number) => Float32Array,
): Prediction[] {
  const { method } = request;
  const predictions = method.rule === 'family' ? predictByMessages(trained) : new Map<number, Float32Array>();

  const groups = groupsOf(request).filter(([first]) => window.ploidy[first] > 0 && !predictions.has(first));
  const crossovers = crossoverProbabilities(window);
  const typed = (sample: number) => ({ sample, ploidy: window.ploidy[sample] });
  for (const { samples, chain } of groups.length > 0 ? trained.folds() : []) {
    for (const group of groups.filter(([first]) => samples.has(first))) {
      const layout = layoutOf(typed(group[0]), group.slice(1).map(typed));
      const rows = predictExactly(
        { chain, crossovers, layout, likelihoods: group.map(likelihoodsOf) },
        method,
      );
      group.forEach((sample, member) => {
        const kept = predictions.get(sample);
        if (kept) merge(kept, rows[member], new SampleCalls(window, sample), method);
        else predictions.set(sample, rows[member]);
      });
    }
  }
  return [...predictions].map(([sample, row]) => {
    for (let i = 0; i < row.length; i++) row[i] = Math.log(row[i] + LEAST_PROBABILITY);
    return { sample, logs: row };
  });
}

/** A sample in several trios gets their geometric mean. */
function predictByMessages({ families }: Trained): Map<number, Float32Array> {
  const rows = new Map<number, Float32Array[]>();
  for (const messages of families) {
    messages.family.forEach(({ sample, haploid }, member) => {
      // Without relatives to tell its two haplotypes apart, a diploid is better off with the exact sum.
      if (sample < 0 || (messages.family.length === 1 && !haploid)) return;
      rows.set(sample, [...(rows.get(sample) ?? []), unordered(messages.belief(member, false), haploid)]);
    });
  }
  const mean = (all: readonly Float32Array[]) =>
    all[0].map((_, at) => Math.exp(all.reduce((log, row) => log + Math.log(row[at]), 0) / all.length));
  return new Map([...rows].map(([sample, all]) => [sample, all.length > 1 ? mean(all) : all[0]]));
}

/** The sets of samples whose exact likelihood the rule asks for, each with the child first. */
function groupsOf({ method: { rule }, families, trios }: PredictionRequest): number[][] {
  const people = families.flatMap(samplesOf).map((sample) => [sample]);
  if (rule === 'family' || rule === 'person') return people;
  const whole = trios.map((trio) => [trio.child, ...parentsOf(trio)]);
  if (rule === 'trio') {
    const related = new Set(whole.flat());
    return [...whole, ...people.filter(([sample]) => !related.has(sample))];
  }
  const duos = whole.flatMap(([child, ...parents]) =>
    parents.length === 2 ? parents.map((one) => [child, one]) : [],
  );
  return [...whole, ...duos, ...people];
}

function predictExactly(relatives: Relatives, { likelihood }: Method): Float32Array[] {
  return likelihood === 'viterbi-haplotypes'
    ? predictByViterbiHaplotypes(relatives)
    : predictGenotypes(relatives, likelihood);
}

/**
 * The combined rule flags a call only if every group does, so it keeps the prediction that doubts it least;
 * the trio rule keeps the one that doubts it most. A missing call gets the surest.
 */
function merge(kept: Float32Array, other: Float32Array, { calls }: SampleCalls, method: Method): void {
  const sign = method.rule === 'combined' ? -1 : 1;
  const merit = (row: Float32Array, site: number) =>
    calls[site] === NO_CALL
      ? Math.max(row[3 * site], row[3 * site + 1], row[3 * site + 2])
      : sign * ratioOf(row, site, calls[site], method);
  for (let site = 0; site < calls.length; site++) {
    if (merit(other, site) > merit(kept, site)) kept.set(other.subarray(3 * site, 3 * site + 3), 3 * site);
  }
}
