// The published settings name each member that they take from the engine's requests, so that none is published by accident.
import type { ImputeSummary, Score } from '@weft/core';
import type { CommandImputation, CommandRequest, ImputeRequest } from '@weft/engine';
import type { ModelChoice } from './plugins/find.ts';

/** What is written about a run, once its own output is whole. */
export interface ReviewFiles {
  /** A self-contained HTML page; its numbers go beside it as JSON and TSV. */
  readonly report?: string;
  /** A JSON file for the summary. */
  readonly summary?: string;
}

type Inputs =
  | 'alignments'
  | 'genotypes'
  | 'founderGenotypes'
  | 'extracted'
  | 'sites'
  | 'reference'
  | 'panels'
  | 'pedigree'
  | 'map'
  | 'mapUnit'
  | 'ploidy'
  | 'sexes';
type Selection = 'region' | 'buffer' | 'filters' | 'cells' | 'sampleNames' | 'samples' | 'sampleShare';
type Running = 'threads' | 'memory' | 'work' | 'keep' | 'seed' | 'windowSites' | 'flankSites' | 'commandLine';
type Common = Inputs | Selection | Running | 'out' | 'options' | 'tables' | 'segments';
type Fitting = 'starts' | 'screen' | 'saveModel' | 'loadModel';
type Genotypes =
  | 'phase'
  | 'founderDosages'
  | 'haplotypeDosages'
  | 'alleleDepths'
  | 'callThreshold'
  | 'bgenBits'
  | 'fillMissing'
  | 'ungenotyped';

/** An imputation: the flags of `weft impute`, as data. */
export interface ImputeSettings
  extends
    Pick<ImputeRequest, Common | Fitting | Genotypes | 'exportFounders' | 'exportMap'>,
    ModelChoice,
    ReviewFiles {
  /** True genotypes to score the output against. They never influence it. */
  readonly truth?: string;
}

/** The summary of an imputation, with its score if there was truth. */
export interface ImputeResult extends ImputeSummary {
  readonly score?: Score;
}

/** The imputation that a command begins with. It has the command's inputs, seed and windows. */
export interface ImputationSettings
  extends Pick<CommandImputation, Fitting | 'options' | 'out'>, ModelChoice {}

/** A run of a plugin's command. */
export interface CommandSettings
  extends
    Pick<
      CommandRequest,
      Common | 'command' | 'summaries' | 'corrected' | 'phenotypes' | 'traits' | 'covariates'
    >,
    ReviewFiles {
  /** The package name or the path of the plugin that has the command, if it is not built in. */
  readonly plugin?: string;
  /** For a command that needs genotypes. Without it, `genotypes` are taken as they are, and reads get the default model. */
  readonly imputation?: ImputationSettings;
}
