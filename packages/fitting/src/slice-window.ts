import {
  sharedArray,
  sliceCompactPanel,
  sliceSites,
  type Evidence,
  type Span,
  type Window,
} from '@weft/core';
import { selectFragments } from './select-fragments.ts';

/** The part of a window whose sites are in `span`. */
export function sliceWindow(window: Window, span: Span): Window {
  const { from, to } = span;
  return {
    ...window,
    sites: sliceSites(window.sites, span),
    evidence: sliceEvidence(window, span),
    ...(window.centimorgans && { centimorgans: window.centimorgans.slice(from, to) }),
    ...(window.compactPanels && {
      compactPanels: window.compactPanels.map((panel) => sliceCompactPanel(panel, span)),
    }),
    panels: window.panels.map((panel) => {
      const haplotypes = panel.haplotypeSamples.length;
      return { ...panel, alleles: panel.alleles.subarray(from * haplotypes, to * haplotypes) };
    }),
  };
}

function sliceEvidence({ evidence, samples, sites }: Window, span: Span): Evidence {
  if (evidence.form === 'fragments') {
    return selectFragments(evidence, new Uint8Array(evidence.fragmentOffsets.length - 1).fill(1), span);
  }
  const length = span.to - span.from;
  const values = sharedArray(Float32Array, 3 * samples.length * length);
  const calls = evidence.calls && sharedArray(Int8Array, samples.length * length);
  samples.forEach((_, sample) => {
    const first = sample * sites.positions.length + span.from;
    values.set(evidence.values.subarray(3 * first, 3 * (first + length)), 3 * sample * length);
    if (evidence.calls) calls?.set(evidence.calls.subarray(first, first + length), sample * length);
  });
  return { form: 'likelihoods', values, ...(calls && { calls }) };
}
