export { Analysis, BooleanOption, CONTRACT_VERSION, CombineContext, Command, CommandContext, CommandResult, CommandSummary, Context, Correction, Cost, DecodeRequest, Evidence, EvidenceOf, Findings, FitContext, FitDescription, Fragments, GenotypeLikelihoods, Individual, Inputs, MATCH_LIKELIHOOD, MISMATCH_LIKELIHOOD, Model, NO_CALL, Need, Needs, NumberOption, OptionSchema, OptionSpec, OptionValue, Options, OptionsOf, OriginSegment, Panel, Pedigree, Plugin, Posteriors, Shape, Sites, Span, Step, SummaryTable, TableRow, TableSpec, TextOption, TuneContext, TypedArrayType, UNKNOWN_ALLELE, UsageError, Wanted, Warn, WeftError, Window, WindowSize, defineCommand, defineModel, definePlugin, evenSpans, observationsOf, sharedArray } from './shared.js';

declare function deriveSeed(seed: number, ...labels: readonly (number | string)[]): number;
declare class Random {
    #private;
    constructor(seed: number);
    uniform(): number;
    below(limit: number): number;
    exponential(mean?: number): number;
    normal(): number;
    weighted(weights: ArrayLike<number>): number;
    shuffled<T>(items: Iterable<T>): T[];
}

export { Random, deriveSeed };
