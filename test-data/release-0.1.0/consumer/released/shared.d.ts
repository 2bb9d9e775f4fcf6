interface Span {
    readonly from: number;
    readonly to: number;
}
interface TypedArrayType<T> {
    readonly BYTES_PER_ELEMENT: number;
    new (length: number): T;
    new (buffer: ArrayBufferLike, byteOffset: number, length: number): unknown;
}
declare function sharedArray<T>(type: TypedArrayType<T>, length: number): T;
declare function evenSpans(count: number, limit: number): Span[];

declare class WeftError extends Error {
    name: string;
}
declare class UsageError extends WeftError {
    name: string;
}
type Warn = (message: string) => void;

interface Fragments {
    readonly form: 'fragments';
    readonly sampleOffsets: Uint32Array;
    readonly fragmentOffsets: Uint32Array;
    readonly sites: Uint32Array;
    readonly alleles: Uint8Array;
    readonly qualities: Uint8Array;
}
declare const MATCH_LIKELIHOOD: Float64Array<ArrayBuffer>;
declare const MISMATCH_LIKELIHOOD: Float64Array<ArrayBuffer>;
declare function observationsOf({ sampleOffsets, fragmentOffsets }: Fragments, sample: number): Span;

declare const NO_CALL = -1;
interface GenotypeLikelihoods {
    readonly form: 'likelihoods';
    readonly values: Float32Array;
    readonly calls?: Int8Array;
}

declare const UNKNOWN_ALLELE = 255;
interface Panel {
    readonly name: string;
    readonly haplotypeSamples: readonly string[];
    readonly alleles: Uint8Array;
}

interface Individual {
    readonly name: string;
    readonly family?: string;
    readonly father: number;
    readonly mother: number;
    readonly sex: 'male' | 'female' | 'unknown';
    readonly sample: number;
    readonly replicates?: readonly number[];
    readonly member?: string;
    readonly design?: {
        readonly code: string;
        readonly founders: readonly number[];
    };
    readonly homozygous?: boolean;
    readonly exchangeableFounders?: boolean;
}
type Pedigree = readonly Individual[];

interface Region {
    readonly contig: string;
    readonly start: number;
    readonly end: number;
}
interface Sites {
    readonly contig: string;
    readonly positions: Uint32Array;
    readonly ref: readonly string[];
    readonly alt: readonly string[];
    readonly ids?: readonly string[];
}

type Evidence = Fragments | GenotypeLikelihoods;
interface Window<E extends Evidence = Evidence> {
    readonly sites: Sites;
    readonly samples: readonly string[];
    readonly ploidy: Uint8Array;
    readonly evidence: E;
    readonly centimorgans?: Float64Array;
    readonly pedigree?: Pedigree;
    readonly panels: readonly Panel[];
}

interface OptionBase {
    readonly summary: string;
    readonly short?: string;
    readonly required?: boolean;
}
interface NumberOption extends OptionBase {
    readonly type: 'number' | 'integer';
    readonly default?: number | 'auto';
    readonly min?: number;
    readonly max?: number;
    readonly auto?: true;
}
interface BooleanOption extends OptionBase {
    readonly type: 'boolean';
    readonly default: boolean;
}
interface TextOption extends OptionBase {
    readonly type: 'text' | 'file';
    readonly default?: string;
    readonly choices?: readonly string[];
}
type OptionSpec = NumberOption | BooleanOption | TextOption;
type OptionSchema = Readonly<Record<string, OptionSpec>>;
type OptionValue<Spec> = Spec extends {
    type: 'boolean';
} ? boolean : Spec extends {
    choices: readonly (infer Choice)[];
} ? Choice : Spec extends {
    type: 'text' | 'file';
} ? string : Spec extends {
    auto: true;
} ? number | 'auto' : number;
type OptionsOf<Schema extends OptionSchema> = {
    readonly [Name in keyof Schema]: OptionValue<Schema[Name]> | (Schema[Name] extends {
        default: unknown;
    } | {
        required: true;
    } ? never : undefined);
};
type Options = Readonly<Record<string, string | number | boolean | undefined>>;

type Need = 'required' | 'optional';
interface Needs<E extends Evidence = Evidence> {
    readonly evidence: E['form'];
    readonly pedigree?: Need;
    readonly panel?: Need;
    readonly map?: Need;
}
interface Shape {
    readonly samples: number;
    readonly sites: number;
    readonly basePairs: number;
    readonly panelHaplotypes: number;
}
interface WindowShape extends Shape {
    readonly starts: number;
    readonly depth?: number;
}
interface WindowSize {
    readonly sites: number;
    readonly flank: number;
}
interface Cost {
    readonly windowBytes: number;
    readonly threadBytes: number;
    readonly cpuSeconds: number;
}
interface TableSpec {
    readonly summary: string;
    readonly bySample: boolean;
    readonly columns: readonly string[];
}
type Step<Input, Output, E extends Evidence = Evidence> = (input: Input, window: Window<E>) => Output;
interface Context<Options, E extends Evidence = Evidence> {
    readonly options: Options;
    readonly seed: number;
    readonly run: <Input, Output>(step: Step<Input, Output, E>, input: Input) => Promise<Output>;
    readonly warn: Warn;
    readonly progress: (fraction: number) => void;
}
interface Analysis<Schema extends OptionSchema = OptionSchema, E extends Evidence = Evidence> {
    readonly name: string;
    readonly summary: string;
    readonly options?: Schema;
    readonly needs: Needs<E>;
    readonly steps?: Readonly<Record<string, Step<never, unknown, E>>>;
    readonly tables?: Readonly<Record<string, TableSpec>>;
    readonly segments?: boolean;
    check?(options: OptionsOf<Schema>, inputs: Inputs): void;
    windowSize?(options: OptionsOf<Schema>, shape: Shape): WindowSize;
    cost?(options: OptionsOf<Schema>, shape: WindowShape): Cost;
}
interface Inputs extends Pick<Window, 'samples' | 'pedigree'> {
    readonly panelNames: readonly string[];
    readonly hasMap: boolean;
}

interface OriginSegment {
    readonly sample: number;
    readonly from: number;
    readonly to: number;
    readonly origins: readonly string[];
    readonly probability: number;
}
interface TableRow {
    readonly site: number;
    readonly sample?: number;
    readonly cells: readonly (string | number)[];
}
interface Findings {
    readonly tables?: Readonly<Record<string, readonly TableRow[]>>;
    readonly segments?: readonly OriginSegment[];
}
interface Posteriors extends Findings {
    readonly probabilities: Float32Array;
    readonly phase?: Uint8Array;
    readonly founderDosages?: Float32Array;
}

interface Correction {
    readonly site: number;
    readonly sample: number;
    readonly genotype: number;
}
interface CommandContext<Options, E extends Evidence = Evidence> extends Context<Options, E> {
    readonly core: Span;
    readonly wanted: readonly string[];
}
interface CommandResult<Tally> extends Findings {
    readonly corrections?: readonly Correction[];
    readonly tally: Tally;
}
interface SummaryTable {
    readonly columns: readonly string[];
    readonly rows: readonly (readonly (string | number)[])[];
}
interface CommandSummary {
    readonly lines: readonly string[];
    readonly tables?: Readonly<Record<string, SummaryTable>>;
}
interface Command<Schema extends OptionSchema = OptionSchema, Tally = unknown, E extends Evidence = Evidence> extends Analysis<Schema, E> {
    readonly output: string;
    readonly corrections?: boolean;
    readonly summaries?: Readonly<Record<string, string>>;
    analyse(window: Window<E>, context: CommandContext<OptionsOf<Schema>, E>): Promise<CommandResult<Tally>>;
    summarise(tallies: readonly Tally[], context: Inputs & {
        readonly options: OptionsOf<Schema>;
        readonly warn: Warn;
    }): CommandSummary;
}

interface Wanted {
    readonly phase: boolean;
    readonly founderDosages: boolean;
    readonly segments: boolean;
    readonly tables: readonly string[];
}
interface DecodeRequest<Options> {
    readonly samples: readonly number[];
    readonly options: Options;
    readonly seed: number;
    readonly wanted: Wanted;
}
interface FitContext<Options, E extends Evidence = Evidence> extends Context<Options, E> {
    readonly start: number;
    readonly starts: number;
}
interface CombineContext<Options, Parameters, E extends Evidence = Evidence> extends Context<Options, E> {
    readonly score: (candidate: Parameters) => Promise<number>;
}
interface TuneContext<Options> {
    readonly options: Options;
    readonly score: (changes: Partial<Options>) => Promise<number>;
}
interface FitDescription {
    readonly founders?: {
        readonly names: readonly string[];
        readonly named: boolean;
        readonly alleles: Float32Array;
        readonly usage?: Float32Array;
    };
    readonly centimorgans?: Float64Array;
    readonly convergence?: readonly (readonly number[])[];
}
interface Model<Schema extends OptionSchema = OptionSchema, Parameters = unknown, E extends Evidence = Evidence> extends Analysis<Schema, E> {
    readonly parametersVersion?: number;
    readonly starts?: number;
    readonly gives?: readonly ('phase' | 'founderDosages')[];
    readonly holdOut?: boolean;
    fit(window: Window<E>, context: FitContext<OptionsOf<Schema>, E>): Parameters | Promise<Parameters>;
    decode(parameters: Parameters, window: Window<E>, request: DecodeRequest<OptionsOf<Schema>>): Posteriors;
    combine?(fits: readonly Parameters[], window: Window<E>, context: CombineContext<OptionsOf<Schema>, Parameters, E>): Parameters | Promise<Parameters>;
    tune?(window: Window<E>, context: TuneContext<OptionsOf<Schema>>): Promise<Partial<OptionsOf<Schema>>>;
    groups?(window: Window<E>): readonly (readonly number[])[];
    fitsWithoutSamples?(options: OptionsOf<Schema>, shape: Shape): boolean;
    mostFitSamples?(options: OptionsOf<Schema>, shape: Shape): number;
    describe?(parameters: Parameters, window: Window<E>, options: OptionsOf<Schema>): FitDescription;
}

declare const CONTRACT_VERSION = 1;
interface Plugin {
    readonly name: string;
    readonly contract: number;
    readonly models?: readonly Model[];
    readonly commands?: readonly Command[];
}
type EvidenceOf<Form> = Extract<Evidence, {
    form: Form;
}>;
declare function definePlugin(plugin: Plugin): Plugin;
declare function defineModel<const Schema extends OptionSchema, Parameters, Form extends Evidence['form']>(model: Model<Schema, Parameters, EvidenceOf<Form>> & {
    readonly needs: {
        readonly evidence: Form;
    };
}): Model;
declare function defineCommand<const Schema extends OptionSchema, Tally, Form extends Evidence['form']>(command: Command<Schema, Tally, EvidenceOf<Form>> & {
    readonly needs: {
        readonly evidence: Form;
    };
}): Command;

export { CONTRACT_VERSION, MATCH_LIKELIHOOD, MISMATCH_LIKELIHOOD, NO_CALL, UNKNOWN_ALLELE, UsageError, WeftError, defineCommand, defineModel, definePlugin, evenSpans, observationsOf, sharedArray };
export type { Analysis, BooleanOption, CombineContext, Command, CommandContext, CommandResult, CommandSummary, Context, Correction, Cost, DecodeRequest, Evidence, EvidenceOf, Findings, FitContext, FitDescription, Fragments, GenotypeLikelihoods, Individual, Inputs, Model, Need, Needs, NumberOption, OptionSchema, OptionSpec, OptionValue, Options, OptionsOf, OriginSegment, Panel, Pedigree, Plugin, Posteriors, Region, Shape, Sites, Span, Step, SummaryTable, TableRow, TableSpec, TextOption, TuneContext, TypedArrayType, Wanted, Warn, Window, WindowSize };
