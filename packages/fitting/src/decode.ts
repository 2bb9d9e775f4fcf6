import {
  range,
  WeftError,
  type DecodeRequest,
  type Model,
  type Options,
  type Posteriors,
  type Wanted,
  type Window,
} from '@weft/core';

/** Genotype probabilities and nothing else. */
export const GENOTYPES_ONLY: Wanted = { phase: false, founderDosages: false, segments: false, tables: [] };

/** Keeps one request's posteriors to a few megabytes. */
const GENOTYPES_PER_BLOCK = 400_000;
const MOST_SAMPLES_PER_BLOCK = 32;
const SUM_TOLERANCE = 1e-3;

/** Cuts `samples` into the blocks that are decoded together, keeping the model's groups whole. */
export function decodeBlocks(
  model: Model,
  window: Window,
  samples: readonly number[] = range(0, window.samples.length),
): number[][] {
  const size = Math.min(MOST_SAMPLES_PER_BLOCK, GENOTYPES_PER_BLOCK / window.sites.positions.length);
  const waiting = new Set(samples);
  const blocks: number[][] = [];
  for (const group of [...(model.groups?.(window) ?? []), ...samples.map((sample) => [sample])]) {
    const members = group.filter((sample) => waiting.delete(sample));
    if (members.length === 0) continue;
    const last = blocks.at(-1);
    if (last && last.length + members.length <= size) last.push(...members);
    else blocks.push(members);
  }
  return blocks;
}

/** Averages the posteriors of `fits`. Phase, founders and findings cannot be averaged, and are the first's. */
export function decodeFits(
  model: Model,
  fits: readonly unknown[],
  window: Window,
  request: DecodeRequest<Options>,
): Posteriors {
  const decode = (fit: unknown, wanted: Wanted) => {
    const posteriors = model.decode(fit, window, { ...request, wanted });
    checkPosteriors(model, window, request.samples, posteriors);
    return posteriors;
  };
  const first = decode(fits[0], request.wanted);
  if (fits.length === 1) return first;
  const mean = first.probabilities.map((probability) => probability / fits.length);
  for (const fit of fits.slice(1)) {
    const { probabilities } = decode(fit, GENOTYPES_ONLY);
    for (let i = 0; i < mean.length; i++) mean[i] += probabilities[i] / fits.length;
  }
  return { ...first, probabilities: mean };
}

function checkPosteriors(model: Model, window: Window, samples: readonly number[], posteriors: Posteriors) {
  const { contig, positions } = window.sites;
  const invalid = (fault: string) =>
    new WeftError(`The model '${model.name}' gave invalid posteriors: ${fault}. Tell its author.`);
  const { probabilities: p, phase, altFirst } = (posteriors as Posteriors | undefined) ?? {};
  const genotypes = samples.length * positions.length;
  if (!(p instanceof Float32Array) || p.length !== 3 * genotypes) {
    throw invalid(`probabilities must be a Float32Array of ${3 * genotypes}, three for each sample and site`);
  }
  if (phase && phase.length !== genotypes) throw invalid(`phase must have ${genotypes} values`);
  if (altFirst && altFirst.length !== genotypes) throw invalid(`altFirst must have ${genotypes} values`);
  const bad = firstInvalidGenotype(p);
  if (bad < 0) return;
  const sample = window.samples[samples[Math.floor(bad / positions.length)]];
  const values = p.subarray(3 * bad, 3 * bad + 3).join(', ');
  throw invalid(`${sample} has ${values} at ${contig}:${positions[bad % positions.length]}`);
}

function firstInvalidGenotype(p: Float32Array): number {
  for (let i = 0; i < p.length; i += 3) {
    const error = Math.abs(p[i] + p[i + 1] + p[i + 2] - 1);
    if (!(error < SUM_TOLERANCE && p[i] >= 0 && p[i + 1] >= 0 && p[i + 2] >= 0)) return i / 3;
  }
  return -1;
}
