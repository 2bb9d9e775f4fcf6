import {
  NO_CALL,
  observationsOf,
  relativeTo,
  SITE_FILTERS,
  type Evidence,
  type Fragments,
  type Sites,
  type Span,
  type Window,
} from '@weft/core';
import type { ReadWeights } from '@weft/formats/posteriors';
import {
  alleleWeights,
  fragmentLikelihoods,
  screenSites,
  SiteCounts,
  weakenFiltered,
  weakenLikelihoods,
  weakReadsOf,
} from '@weft/reads';
import { ploidyOf, type Cohort } from './cohort.ts';
import { loadEvidence, loadLikelihoods, type Selection } from './load-evidence.ts';
import { loadPanels } from './load-panels.ts';
import { loadSiteCounts } from './site-counts.ts';
import { loadSites } from './site-file.ts';

/** What to load. The ploidy is that of the core. */
export interface WindowSelection extends Selection {
  readonly core: Span;
  readonly form: Evidence['form'];
  /** If the reads were screened. */
  readonly screen?: SiteScreen;
  /** Whether filtered sites are only marked. */
  readonly keepsFiltered?: boolean;
  /** In place of `screen`: the rows of `samples` whose reads are to be screened now. */
  readonly screened?: readonly number[];
  /** For a caller that has them already. */
  readonly withoutPanels?: boolean;
}

/** What the reads show of all a window's sites. */
export interface SiteScreen {
  /** Indices into `SITE_FILTERS`. */
  readonly filters: Uint8Array;
  /** Of ALT, among the reads. */
  readonly frequencies: Float32Array;
  /** The size of the cohort that was screened. */
  readonly samples?: number;
}

/** A window, and what the output needs of the input that the window does not keep. */
export interface LoadedWindow {
  readonly window: Window;
  /** If `screened` asked for it. */
  readonly screen?: SiteScreen;
  /** The screened reads, if the window has them only as likelihoods. */
  readonly reads?: Fragments;
  /** If the evidence was stored as fragments. */
  readonly weights?: ReadWeights;
  /** `[sample][site]`: the input's calls, if they are to be kept. */
  readonly calls?: Int8Array;
}

/** All of a window but what is known of its samples' genotypes. */
export function loadFrame(
  cohort: Cohort,
  selection: Omit<WindowSelection, 'form'>,
): Omit<Window, 'evidence'> {
  const { contig, span, samples } = selection;
  const { pedigree } = cohort;
  const copies = ploidyOf(cohort, selection);
  return {
    sites: loadSites(cohort.sites, contig, span),
    samples: samples.map((sample) => cohort.samples[sample]),
    ploidy: Uint8Array.from(samples, (sample) => Math.max(1, copies[sample])),
    ...loadPanels(selection.withoutPanels ? [] : cohort.panels, selection),
    ...(samples.length === cohort.samples.length && pedigree && { pedigree }),
  };
}

/** Builds a window from the work folder, with all its large arrays in shared memory. */
export function loadWindow(cohort: Cohort, selection: WindowSelection): LoadedWindow {
  const { span, form, screened } = selection;
  const siteCount = span.to - span.from;
  let stored = loadEvidence(cohort.evidence, selection);
  const weights = stored.form === 'fragments' && alleleWeights(stored, siteCount);
  blankOtherPloidies(cohort, selection, stored);
  const frame = loadFrame(cohort, selection);
  const { sites, ploidy } = frame;
  const screen =
    screened &&
    screenOf(
      stored.form === 'fragments'
        ? SiteCounts.of(stored, siteCount, screened)
        : loadSiteCounts(cohort.evidence[0], selection),
      sites,
      cohort.samples.length,
    );
  const { filters, samples: size = cohort.samples.length } = screen ?? selection.screen ?? {};
  const filtered = filters?.some(Boolean) ? filters : undefined;
  if (filtered && !selection.keepsFiltered) {
    if (stored.form === 'fragments') stored = weakenFiltered(stored, filtered, weakReadsOf(size));
    else weakenLikelihoods(stored, filtered);
  }
  const reads = stored.form === 'fragments' && form === 'likelihoods' ? stored : undefined;
  const window: Window = {
    ...frame,
    sites: {
      ...sites,
      ...(filtered && { filters: Array.from(filtered, (filter) => SITE_FILTERS[filter].id) }),
    },
    evidence: reads ? fragmentLikelihoods(reads, siteCount, ploidy) : stored,
  };
  return {
    window,
    ...(screen && { screen }),
    ...(filters && reads && { reads }),
    ...(weights && { weights }),
    ...(cohort.calls && { calls: loadLikelihoods(cohort.calls, selection).calls }),
  };
}

const screenOf = (counts: SiteCounts, { positions }: Sites, samples: number): SiteScreen => ({
  filters: screenSites(counts, positions),
  frequencies: Float32Array.from(positions, (_, site) => counts.altFrequency(site)),
  samples,
});

/**
 * A flank may cross a change of ploidy, so that phase and founders carry across it. The samples whose ploidy
 * differs there would mislead the fit, so their evidence is made to say nothing; so is that of a contig they lack.
 */
function blankOtherPloidies(cohort: Cohort, selection: WindowSelection, evidence: Evidence): void {
  const { contig, span, samples } = selection;
  const own = ploidyOf(cohort, selection);
  const siteCount = span.to - span.from;
  for (const stretch of cohort.contigs[contig].stretches) {
    const overlap = { from: Math.max(stretch.from, span.from), to: Math.min(stretch.to, span.to) };
    const { from, to } = relativeTo(span.from, overlap);
    const ploidy = cohort.ploidies[stretch.ploidy];
    for (const [row, sample] of from < to ? samples.entries() : []) {
      if (ploidy[sample] === own[sample] && own[sample] > 0) continue;
      if (evidence.form === 'likelihoods') {
        evidence.values.fill(1, 3 * (row * siteCount + from), 3 * (row * siteCount + to));
        evidence.calls?.fill(NO_CALL, row * siteCount + from, row * siteCount + to);
        continue;
      }
      const observations = observationsOf(evidence, row);
      for (let i = observations.from; i < observations.to; i++) {
        if (evidence.sites[i] >= from && evidence.sites[i] < to) evidence.qualities[i] = 0;
      }
    }
  }
}
