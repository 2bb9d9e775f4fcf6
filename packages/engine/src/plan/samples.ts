import { countOf, deriveSeed, listSome, Random, range, UsageError, WeftError } from '@weft/core';
import type { EvidenceRequest } from '../request.ts';
import { MOST_SAMPLES } from '../session/limits.ts';

/** The samples of a run. */
export interface SampleChoice {
  readonly samples: readonly string[];
  /** For each of the input's samples, its index in the run, or -1. */
  readonly indices: readonly number[];
}

/** What decides the samples of a run. */
export interface SampleRequest extends EvidenceRequest {
  /** If `samples` may also name members of a pedigree, it is told all the input's names, and checks the others itself. */
  readonly noteAvailable?: (names: readonly string[]) => void;
}

/** Renames the samples of an input, and takes those that the request asks for, in the order of the input. */
export function chooseSamples(found: readonly string[], request: SampleRequest, seed: number): SampleChoice {
  const names = request.sampleNames ?? found;
  if (names.length !== found.length) {
    throw new UsageError(
      `${countOf(names.length)} new sample names were given, but the input has ${countOf(found.length)} samples.`,
    );
  }
  const count = Math.round((request.samples ?? names).length * (request.sampleShare?.share ?? 1));
  if (count > MOST_SAMPLES) {
    throw new WeftError(
      `The input has ${countOf(count)} samples, but a run takes at most ${countOf(MOST_SAMPLES)}. ` +
        'Fit some with --save-model, and apply that to the others with --load-model.',
    );
  }
  const known = new Set<string>();
  for (const name of names) {
    if (known.has(name))
      throw new UsageError(`Two samples are named '${name}'. Give each a name of its own.`);
    known.add(name);
  }
  const unknown = request.samples?.filter((name) => !known.has(name)) ?? [];
  request.noteAvailable?.(names);
  if (unknown.length > 0 && !request.noteAvailable) {
    throw new UsageError(`--samples names ${listSome(unknown)}, but the input has only ${listSome(names)}.`);
  }
  if (unknown.length > 0 && unknown.length === request.samples?.length) {
    throw new UsageError(
      `--samples names only ${listSome(unknown)}, of whom the input has no data. Name their relatives too; the input has ${listSome(names)}.`,
    );
  }
  const wanted = new Set(request.samples ?? names);
  let kept = range(0, names.length).filter((sample) => wanted.has(names[sample]));
  if (request.sampleShare) kept = drawShare(kept, request.sampleShare, seed);

  if (kept.length === 0)
    throw new WeftError('The input has no samples. Give reads or genotypes of at least one.');
  const indices = names.map(() => -1);
  kept.forEach((sample, index) => (indices[sample] = index));
  return { samples: kept.map((sample) => names[sample]), indices };
}

function drawShare(
  samples: readonly number[],
  { share, keep = [] }: NonNullable<EvidenceRequest['sampleShare']>,
  seed: number,
): number[] {
  const available = new Set(samples);
  const absent = keep.find((sample) => !available.has(sample));
  if (absent !== undefined)
    throw new UsageError(`Sample number ${absent + 1} cannot be kept: there is none.`);
  const count = Math.max(1, Math.round(share * samples.length));
  const drawn = new Set(keep);
  for (const sample of new Random(deriveSeed(seed, 'samples')).shuffled(samples)) {
    if (drawn.size < count) drawn.add(sample);
  }
  return samples.filter((sample) => drawn.has(sample));
}
