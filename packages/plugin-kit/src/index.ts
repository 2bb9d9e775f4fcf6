/**
 * What a plugin is written with: the contract's types, the functions that check a plugin against them, and a
 * few helpers.
 *
 * @module weft/plugin-kit
 */
export {
  CONTRACT_VERSION,
  defineCommand,
  defineModel,
  definePlugin,
  UsageError,
  WeftError,
} from '@weft/core';

// Evidence.
export {
  allocateFragments,
  MATCH_LIKELIHOOD,
  MISMATCH_LIKELIHOOD,
  NO_CALL,
  observationsOf,
  ownLikelihoods,
  trimFragments,
  UNKNOWN_ALLELE,
} from '@weft/core';

// Large panels.
export { BLOCK_SITES, blocksOf, compactPanelsOf, joinBlocks, packBlock } from '@weft/core';

// Arrays, random numbers and kernels.
export {
  argmax,
  clamp,
  deriveSeed,
  dot,
  evenSpans,
  Kernel,
  lazyKernel,
  lowerBound,
  median,
  padToVectors,
  Random,
  range,
  robustSpread,
  sharedArray,
  sum,
  thinned,
} from '@weft/core';

// Messages.
export { counted, countOf, flagOf, listSome } from '@weft/core';

// Maps, pedigrees and the statistics of a site.
export * from '@weft/genetics';

export type {
  Analysis,
  BooleanOption,
  CalledRecord,
  CombineContext,
  Command,
  CommandContext,
  CommandResult,
  CommandSummary,
  CommandVerdict,
  CompactPanel,
  Context,
  Correction,
  Cost,
  DecodeRequest,
  DiagnosedWindow,
  Dosages,
  Doubt,
  Evidence,
  EvidenceOf,
  Figures,
  FindingCells,
  FindingColumn,
  Findings,
  FindingTable,
  FitContext,
  FitDescription,
  Fragments,
  GenotypeCommand,
  GenotypeLikelihoods,
  GenotypeProbabilities,
  Genotypes,
  GenotypesOf,
  GenotypeWindow,
  Haplotypes,
  Individual,
  Inputs,
  Model,
  ModelFindings,
  Need,
  Needs,
  NumberOption,
  Observation,
  Options,
  OptionSchema,
  OptionsOf,
  OptionSpec,
  OptionValue,
  Origins,
  OriginSegment,
  Panel,
  PanelBlock,
  Pass,
  PassContext,
  Pedigree,
  Phasing,
  Plugin,
  Posteriors,
  RecordRow,
  RecordScanner,
  RowBatch,
  RunContext,
  SampleFinding,
  Shape,
  SiteFinding,
  Sites,
  Span,
  Step,
  SummaryContext,
  SummaryTable,
  TableRow,
  TableSpec,
  TextOption,
  TuneContext,
  TypedArrayType,
  Variable,
  Wanted,
  Warn,
  Window,
  WindowShape,
  WindowSize,
} from '@weft/core';
