// A fit takes a mixture's two genomes for one, and bends its haplotypes to suit. That costs the other samples too.
import type { Model, Window } from '@weft/core';
import { selectFragments } from '@weft/fitting';
import { FOREIGN_SHARES } from '@weft/reads';
import { fittedSamples, type ImputeJob } from '../job/job.ts';
import { excessOf, type Background } from './background.ts';

/** Fewer mixtures are not worth a second fit: a tenth of simulated rats raised the others' errors by a third. */
const LEAST_SHARE = 0.04;
const SHARES = FOREIGN_SHARES.length;

/** Which of the fitted samples a second fit should leave out; none, if it is not worth making. */
export function mixturesToLeaveOut(
  job: ImputeJob,
  { needs }: Model,
  foreign: Float32Array,
  background: Background,
): number[] {
  // A pedigree's members cannot stand in for one another.
  if (job.savedModel || needs.evidence !== 'fragments' || needs.pedigree) return [];
  const fitted = fittedSamples(job);
  const mixtures = fitted.flatMap((sample, row) =>
    excessOf(foreign.subarray(sample * SHARES, (sample + 1) * SHARES), background).isClear ? row : [],
  );
  return mixtures.length >= LEAST_SHARE * fitted.length ? mixtures : [];
}

/** The window without the reads of some of its samples. */
export function withoutReadsOf(window: Window, samples: readonly number[]): Window {
  const { evidence, sites } = window;
  if (samples.length === 0 || evidence.form !== 'fragments') return window;
  const keep = new Uint8Array(evidence.fragmentOffsets.length - 1).fill(1);
  for (const sample of samples)
    keep.fill(0, evidence.sampleOffsets[sample], evidence.sampleOffsets[sample + 1]);
  return { ...window, evidence: selectFragments(evidence, keep, { from: 0, to: sites.positions.length }) };
}
