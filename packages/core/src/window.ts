import type { CompactPanel } from './compact-panel.ts';
import type { Fragments } from './evidence/fragments.ts';
import type { GenotypeLikelihoods } from './evidence/likelihoods.ts';
import type { Genotypes } from './genotypes.ts';
import type { Panel } from './panel.ts';
import type { Pedigree } from './pedigree.ts';
import type { Sites } from './sites.ts';

/** What is known of the samples, in either form. Any input can be turned into both. */
export type Evidence = Fragments | GenotypeLikelihoods;

/** A trait or a covariate. */
export interface Variable {
  readonly name: string;
  /** By sample; NaN where it is missing. */
  readonly values: Float64Array;
}

/** All that a plugin is given of one stretch of the genome. Threads share its arrays: never write to them. */
export interface Window<E extends Evidence = Evidence> {
  /** At least one. */
  readonly sites: Sites;
  readonly samples: readonly string[];
  /** Each sample's ploidy, 1 or 2, which never changes within a window. */
  readonly ploidy: Uint8Array;
  readonly evidence: E;
  /** Each site's place on the genetic map, if the user gave one. */
  readonly centimorgans?: Float64Array;
  readonly pedigree?: Pedigree;
  /** In the order in which the user gave them. */
  readonly panels: readonly Panel[];
  /** In place of `panels`, if the plugin has `needs.compactPanels`. `compactPanelsOf` takes either. */
  readonly compactPanels?: readonly CompactPanel[];
  /** The traits, for a command that needs them. */
  readonly phenotypes?: readonly Variable[];
  /** One of text comes as an indicator for each of its values but the first, named as in `sex=male`. */
  readonly covariates?: readonly Variable[];
}

/** The window of a command that needs genotypes. */
export interface GenotypeWindow<G extends Genotypes = Genotypes> extends Omit<Window, 'evidence'> {
  readonly genotypes: G;
}
