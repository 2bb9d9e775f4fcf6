// Every exported type, against the declarations in released/. It compiles only if each has all its members still,
// at any depth, and if what a user gave weft is still taken and what a user got from it is still given.
import type * as Weft from 'weft';
import type * as Conformance from 'weft/conformance';
import type * as Kit from 'weft/plugin-kit';
import type * as ConformanceThen from './released/conformance.js';
import type * as WeftThen from './released/index.js';
import type * as KitThen from './released/plugin-kit.js';

type Leaf = string | number | boolean | undefined | ArrayBufferView | AbortSignal | ((...args: never) => unknown);

/** The members of a type, as `filters.maxDepth`. Assignability alone would miss the loss of an optional one. */
type Members<T> = T extends Leaf
  ? never
  : T extends readonly (infer Item)[]
    ? Members<Item>
    : { [Key in keyof T & string]-?: Key | `${Key}.${Members<T[Key]> & string}` }[keyof T & string];

type Kept<Then, Now, Lost = Exclude<Members<Then>, Members<Now>>> = [Lost] extends [never] ? true : { lost: Lost };
type Given<Then, Now> = [Then] extends [Now] ? Kept<Then, Now> : 'no longer taken';
type Got<Then, Now> = [Now] extends [Then] ? Kept<Then, Now> : 'no longer given';
type Both<Then, Now> = [Then] extends [Now] ? Got<Then, Now> : 'no longer taken';
type Holds<Promise extends true> = Promise;

type Schema = {
  count: { type: 'integer'; auto: true; default: 1; summary: '' };
  rule: { type: 'text'; choices: readonly ['a', 'b']; summary: '' };
};
type Settings = { count: number };

export type Types = [
  Holds<Both<WeftThen.Region, Weft.Region>>,
  Holds<Got<WeftThen.AccuracyEstimate, Weft.AccuracyEstimate>>,
  Holds<Got<WeftThen.CalibrationBin, Weft.CalibrationBin>>,
  Holds<Given<WeftThen.CellRequest, Weft.CellRequest>>,
  Holds<Got<WeftThen.CommandRunSummary, Weft.CommandRunSummary>>,
  Holds<Given<WeftThen.CommandSettings, Weft.CommandSettings>>,
  Holds<Got<WeftThen.ContigSummary, Weft.ContigSummary>>,
  Holds<Got<WeftThen.Convergence, Weft.Convergence>>,
  Holds<Got<WeftThen.Elapsed, Weft.Elapsed>>,
  Holds<Got<WeftThen.FindingRow, Weft.FindingRow>>,
  Holds<Got<WeftThen.FrequencyBin, Weft.FrequencyBin>>,
  Holds<Got<WeftThen.FrequencyScore, Weft.FrequencyScore>>,
  Holds<Got<WeftThen.ImputeResult, Weft.ImputeResult>>,
  Holds<Given<WeftThen.ImputeSettings, Weft.ImputeSettings>>,
  Holds<Got<WeftThen.ImputedSample, Weft.ImputedSample>>,
  Holds<Given<WeftThen.Keep, Weft.Keep>>,
  Holds<Given<WeftThen.ModelChoice, Weft.ModelChoice>>,
  Holds<Got<WeftThen.Mosaic, Weft.Mosaic>>,
  Holds<Got<WeftThen.MosaicSegment, Weft.MosaicSegment>>,
  Holds<Given<WeftThen.PanelRequest, Weft.PanelRequest>>,
  Holds<Got<WeftThen.Progress, Weft.Progress>>,
  Holds<Given<WeftThen.ReadFilters, Weft.ReadFilters>>,
  Holds<Given<WeftThen.RunListeners, Weft.RunListeners>>,
  Holds<Got<WeftThen.SampleScore, Weft.SampleScore>>,
  Holds<Got<WeftThen.SampleSummary, Weft.SampleSummary>>,
  Holds<Got<WeftThen.Score, Weft.Score>>,
  Holds<Given<WeftThen.ScoreRequest, Weft.ScoreRequest>>,
  Holds<Got<WeftThen.SitePoint, Weft.SitePoint>>,
  Holds<Got<WeftThen.TrackBin, Weft.TrackBin>>,
  Holds<Got<WeftThen.TuningSummary, Weft.TuningSummary>>,
  Holds<Got<WeftThen.Usage, Weft.Usage>>,
  Holds<Given<WeftThen.WindowRequest, Weft.WindowRequest>>,
  Holds<Got<WeftThen.WindowResult, Weft.WindowResult>>,
  Holds<Given<WeftThen.WindowSettings, Weft.WindowSettings>>,
  Holds<Given<KitThen.Analysis, Kit.Analysis>>,
  Holds<Given<KitThen.BooleanOption, Kit.BooleanOption>>,
  Holds<Got<KitThen.CombineContext<Settings, number>, Kit.CombineContext<Settings, number>>>,
  Holds<Given<KitThen.Command, Kit.Command>>,
  Holds<Got<KitThen.CommandContext<Settings>, Kit.CommandContext<Settings>>>,
  Holds<Given<KitThen.CommandResult<number>, Kit.CommandResult<number>>>,
  Holds<Given<KitThen.CommandSummary, Kit.CommandSummary>>,
  Holds<Got<KitThen.Context<Settings>, Kit.Context<Settings>>>,
  Holds<Given<KitThen.Correction, Kit.Correction>>,
  Holds<Given<KitThen.Cost, Kit.Cost>>,
  Holds<Got<KitThen.DecodeRequest<Settings>, Kit.DecodeRequest<Settings>>>,
  Holds<Both<KitThen.Evidence, Kit.Evidence>>,
  Holds<Both<KitThen.EvidenceOf<'fragments'>, Kit.EvidenceOf<'fragments'>>>,
  Holds<Given<KitThen.Findings, Kit.Findings>>,
  Holds<Got<KitThen.FitContext<Settings>, Kit.FitContext<Settings>>>,
  Holds<Given<KitThen.FitDescription, Kit.FitDescription>>,
  Holds<Both<KitThen.Fragments, Kit.Fragments>>,
  Holds<Both<KitThen.GenotypeLikelihoods, Kit.GenotypeLikelihoods>>,
  Holds<Both<KitThen.Individual, Kit.Individual>>,
  Holds<Got<KitThen.Inputs, Kit.Inputs>>,
  Holds<Given<KitThen.Model, Kit.Model>>,
  Holds<Given<KitThen.Need, Kit.Need>>,
  Holds<Given<KitThen.Needs, Kit.Needs>>,
  Holds<Given<KitThen.NumberOption, Kit.NumberOption>>,
  Holds<Given<KitThen.OptionSchema, Kit.OptionSchema>>,
  Holds<Given<KitThen.OptionSpec, Kit.OptionSpec>>,
  Holds<Both<KitThen.OptionValue<Schema['count']>, Kit.OptionValue<Schema['count']>>>,
  Holds<Both<KitThen.Options, Kit.Options>>,
  Holds<Both<KitThen.OptionsOf<Schema>, Kit.OptionsOf<Schema>>>,
  Holds<Both<KitThen.OriginSegment, Kit.OriginSegment>>,
  Holds<Both<KitThen.Panel, Kit.Panel>>,
  Holds<Both<KitThen.Pedigree, Kit.Pedigree>>,
  Holds<Given<KitThen.Plugin, Kit.Plugin>>,
  Holds<Both<KitThen.Posteriors, Kit.Posteriors>>,
  Holds<Got<KitThen.Shape, Kit.Shape>>,
  Holds<Both<KitThen.Sites, Kit.Sites>>,
  Holds<Both<KitThen.Span, Kit.Span>>,
  Holds<Given<KitThen.Step<number, string>, Kit.Step<number, string>>>,
  Holds<Both<KitThen.SummaryTable, Kit.SummaryTable>>,
  Holds<Both<KitThen.TableRow, Kit.TableRow>>,
  Holds<Given<KitThen.TableSpec, Kit.TableSpec>>,
  Holds<Given<KitThen.TextOption, Kit.TextOption>>,
  Holds<Got<KitThen.TuneContext<Settings>, Kit.TuneContext<Settings>>>,
  Holds<Given<KitThen.TypedArrayType<Float32Array>, Kit.TypedArrayType<Float32Array>>>,
  Holds<Got<KitThen.Wanted, Kit.Wanted>>,
  Holds<Both<KitThen.Warn, Kit.Warn>>,
  Holds<Both<KitThen.Window, Kit.Window>>,
  Holds<Given<KitThen.WindowSize, Kit.WindowSize>>,
  Holds<Got<ConformanceThen.ConformanceCheck, Conformance.ConformanceCheck>>,
  Holds<Given<ConformanceThen.ConformanceSetup, Conformance.ConformanceSetup>>,
];

export type Values = [
  Holds<Got<typeof WeftThen.VERSION, typeof Weft.VERSION>>,
  Holds<Got<typeof WeftThen.impute, typeof Weft.impute>>,
  Holds<Got<typeof WeftThen.runCommand, typeof Weft.runCommand>>,
  Holds<Got<typeof WeftThen.scoreGenotypes, typeof Weft.scoreGenotypes>>,
  Holds<Got<typeof WeftThen.imputeWindow, typeof Weft.imputeWindow>>,
  Holds<Got<typeof WeftThen.readWindow, typeof Weft.readWindow>>,
  Holds<Got<typeof WeftThen.UsageError, typeof Weft.UsageError>>,
  Holds<Got<typeof WeftThen.WeftError, typeof Weft.WeftError>>,
  Holds<Got<typeof KitThen.MATCH_LIKELIHOOD, typeof Kit.MATCH_LIKELIHOOD>>,
  Holds<Got<typeof KitThen.MISMATCH_LIKELIHOOD, typeof Kit.MISMATCH_LIKELIHOOD>>,
  Holds<Got<typeof KitThen.NO_CALL, typeof Kit.NO_CALL>>,
  Holds<Got<typeof KitThen.UNKNOWN_ALLELE, typeof Kit.UNKNOWN_ALLELE>>,
  Holds<Got<typeof KitThen.deriveSeed, typeof Kit.deriveSeed>>,
  Holds<Got<typeof KitThen.evenSpans, typeof Kit.evenSpans>>,
  Holds<Got<typeof KitThen.observationsOf, typeof Kit.observationsOf>>,
  Holds<Got<typeof KitThen.sharedArray, typeof Kit.sharedArray>>,
  Holds<Got<typeof ConformanceThen.conformanceChecks, typeof Conformance.conformanceChecks>>,
];
