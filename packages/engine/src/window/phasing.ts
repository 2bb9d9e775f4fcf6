import { relativeTo, type Command, type Phasing, type Span, type Window } from '@weft/core';
import { packPhase } from '@weft/formats/vcf/rewriter';
import { seamOf } from '../job/bounds.ts';
import { neighboursOf } from '../job/job.ts';
import { faultyFindings } from './findings.ts';
import type { Seam } from './seams.ts';
import type { WindowRun } from './window-run.ts';

/** What a command found of a window's phase. Only the join knows which way round each sample goes. */
export interface StoredPhasing {
  /** `[site of the core][sample]`, by `packPhase`. */
  readonly phases: Int8Array;
  readonly before?: Seam;
  readonly after?: Seam;
}

export function packPhasing(
  { job, index, planned }: WindowRun,
  command: Command,
  { evidence, sites, samples }: Window,
  phasing?: Phasing,
): StoredPhasing {
  const count = sites.positions.length;
  if (
    phasing?.altFirst.length !== samples.length * count ||
    phasing.confidence.length !== phasing.altFirst.length
  )
    throw faultyFindings(command, 'no phasing with altFirst and confidence for each sample and site');
  const calls = evidence.form === 'likelihoods' ? evidence.calls : undefined;
  /** The cells of `span`, which lie so far apart along the sites and along the samples. */
  const pack = (span: Span, bySite: number, bySample: number) => {
    const { from, to } = relativeTo(planned.span.from, span);
    const packed = new Int8Array((to - from) * samples.length);
    for (let sample = 0; sample < samples.length; sample++) {
      for (let site = from, cell = sample * count + from; site < to; site++, cell++) {
        if (calls?.[cell] === 1)
          packed[(site - from) * bySite + sample * bySample] = packPhase(
            phasing.altFirst[cell] > 0,
            phasing.confidence[cell],
          );
      }
    }
    return packed;
  };
  const seamAt = (span: Span, join: number): Seam => {
    const length = span.to - span.from;
    return { sites: length, join: join - span.from, phase: pack(span, 1, length) };
  };
  const { before, after } = neighboursOf(job, index);
  const phases = pack(planned.core, samples.length, 1);
  // Nothing ties a sample's first heterozygote to those of the windows before, unless the flank has one.
  const flank = planned.core.from - planned.span.from;
  for (let sample = 0; before && sample < samples.length; sample++) {
    const site = (calls?.subarray(sample * count, (sample + 1) * count).indexOf(1) ?? -1) - flank;
    const at = site * samples.length + sample;
    if (phases[at]) phases[at] = packPhase(phases[at] > 0, 0.5);
  }
  return {
    phases,
    before: before && seamAt(seamOf(before, planned), planned.core.from),
    after: after && seamAt(seamOf(planned, after), planned.core.to),
  };
}
