import {
  lowerBound,
  NO_CALL,
  sharedArray,
  type Evidence,
  type Fragments,
  type GenotypeLikelihoods,
  type Span,
} from '@weft/core';
import { lowerQualities } from '@weft/reads';
import { EVIDENCE } from '../records/kinds.ts';
import { readRecords } from '../records/record-file.ts';
import { assembleFragments } from './assemble-fragments.ts';
import { BaseFindings } from './base-findings.ts';
import { chunkName, chunksOf, type EvidenceFile } from './cohort.ts';
import { unpackLikelihoods, type LikelihoodChunk } from './likelihood-chunk.ts';

/** Some consecutive sites of one contig, and some samples in ascending order. */
export interface Selection {
  readonly contig: number;
  readonly span: Span;
  readonly samples: readonly number[];
  /** `BaseFindings.excesses`, if the caller has them, which spares each thread from finding them again. */
  readonly excesses?: BaseFindings['excesses'];
}

/** A chunk of fragments as it is stored: the bytes of each input file, or null if it has none there. */
export type FragmentChunk = readonly (Uint8Array | null)[];

/** The stored evidence of a selection, in shared memory, with sites and samples counted from its first. */
export function loadEvidence(files: readonly EvidenceFile[], selection: Selection): Evidence {
  return files[0].form === 'fragments'
    ? loadFragments(files, selection)
    : loadLikelihoods(files[0], selection);
}

/** The place of each of `samples` among the `selected`, or -1. */
const rowsIn = (selected: readonly number[], samples: readonly number[]) =>
  samples.map((sample) => {
    const row = lowerBound(selected, sample);
    return selected[row] === sample ? row : -1;
  });

function loadFragments(files: readonly EvidenceFile[], selection: Selection): Fragments {
  const { contig, span, samples, excesses = BaseFindings.of(files).excesses } = selection;
  const chunks = files.flatMap((stored) => {
    const rows = stored.inputs.map((input) => rowsIn(samples, input.samples));
    const needed = rows.map((own) => own.some((row) => row >= 0));
    if (!needed.includes(true)) return [];
    return readRecords(EVIDENCE, stored, (file) =>
      chunksOf(span, stored.chunkSites)
        .map(({ index }) => chunkName(contig, index))
        .filter((name) => file.has(name))
        .flatMap((name) =>
          (file.value(name) as FragmentChunk).flatMap((bytes, input) =>
            bytes && needed[input] ? { bytes, name: stored.path, samples: rows[input] } : [],
          ),
        ),
    );
  });
  const fragments = assembleFragments(chunks, samples.length, span);
  samples.forEach((sample, row) => {
    const excess = excesses.get(sample);
    if (excess) lowerQualities(fragments, row, excess);
  });
  return fragments;
}

export function loadLikelihoods(
  stored: EvidenceFile,
  { contig, span, samples }: Selection,
): GenotypeLikelihoods {
  const cells = samples.length * (span.to - span.from);
  const rows = rowsIn(samples, stored.inputs[0].samples);
  const values = sharedArray(Float32Array, 3 * cells).fill(1);
  let calls: Int8Array | undefined;
  readRecords(EVIDENCE, stored, (file) => {
    for (const { index, from } of cells > 0 ? chunksOf(span, stored.chunkSites) : []) {
      const chunk = file.value(chunkName(contig, index)) as LikelihoodChunk;
      if (chunk.calls) calls ??= sharedArray(Int8Array, cells).fill(NO_CALL);
      unpackLikelihoods(chunk, from, rows, { form: 'likelihoods', values, calls }, span);
    }
  });
  return { form: 'likelihoods', values, ...(calls && { calls }) };
}
