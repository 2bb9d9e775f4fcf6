import { deriveSeed, WeftError, type Analysis, type Options, type Shape } from '@weft/core';
import { cutWindows, DEFAULT_WINDOW_SIZE, type Bounds } from '../job/bounds.ts';
import { shapeOf, type PlannedWindow } from '../job/job.ts';
import type { AnalysisRequest } from '../request.ts';
import type { CohortDraft } from './plan-cohort.ts';

type Placed = Bounds & { readonly contig: number; readonly saved?: number };

function describe({ list }: CohortDraft, seed: number, window: Placed): PlannedWindow {
  const { contig, positions } = list.contigs[window.contig];
  const { span, core } = window;
  return {
    ...window,
    start: positions[core.from],
    end: positions[core.to - 1],
    basePairs: positions[span.to - 1] - positions[span.from],
    // From its own place, so that a contig comes out the same alone as in a whole genome.
    seed: deriveSeed(seed, contig, positions[span.from]),
  };
}

const breaksOf = ({ cohort }: CohortDraft, contig: number) =>
  cohort.contigs[contig].stretches.map(({ from }) => from);

/** The shape of all that is modelled of each contig. */
function contigShapes(draft: CohortDraft): Shape[] {
  return draft.bounds.map((bounds, contig) =>
    shapeOf(draft.cohort, describe(draft, 0, { ...bounds, contig })),
  );
}

/** Cuts the contigs into windows, by the data and the options alone. */
export function planWindows(
  draft: CohortDraft,
  analysis: Pick<Analysis, 'name' | 'windowSize'>,
  options: Options,
  {
    windowSites,
    flankSites,
    seed,
  }: Pick<AnalysisRequest, 'windowSites' | 'flankSites'> & { readonly seed: number },
): PlannedWindow[] {
  const shapes = contigShapes(draft);
  return draft.bounds.flatMap((bounds, contig) => {
    if (bounds.core.from === bounds.core.to) return [];
    const own = analysis.windowSize?.(options, shapes[contig]) ?? DEFAULT_WINDOW_SIZE;
    if (!(own.sites >= 1 && own.flank >= 0)) {
      throw new WeftError(`'${analysis.name}' gave an invalid window size. Tell its author.`);
    }
    const sites = Math.floor(windowSites ?? own.sites);
    // The plugin's flank was chosen for its own windows, and would keep much smaller ones from being cut.
    const flank = Math.floor(flankSites ?? (windowSites ? Math.min(own.flank, windowSites / 4) : own.flank));
    const windows = cutWindows(bounds, breaksOf(draft, contig), { sites, flank });
    return windows.map((window) => describe(draft, seed, { ...window, contig }));
  });
}

/** A saved model's windows, with their cores cut to the region and where the ploidy changes. */
export function planSavedWindows(
  draft: CohortDraft,
  saved: readonly (Bounds & { readonly contig: string; readonly saved: number })[],
  seed: number,
): PlannedWindow[] {
  const contigs = new Map(draft.list.contigs.map(({ contig }, index) => [contig, index]));
  return saved.flatMap((window) => {
    const contig = contigs.get(window.contig);
    if (contig === undefined) return [];
    const reported = draft.bounds[contig].core;
    const core = {
      from: Math.max(reported.from, window.core.from),
      to: Math.min(reported.to, window.core.to),
    };
    if (core.from >= core.to) return [];
    const parts = cutWindows({ span: core, core }, breaksOf(draft, contig), { sites: Infinity, flank: 0 });
    return parts.map((part) => describe(draft, seed, { ...window, contig, core: part.core }));
  });
}
