import { Region } from './shared.js';
import { Options, SummaryTable, Warn, Evidence, Window, EvidenceOf, Posteriors, Wanted, Model } from './plugin-kit.js';
export { UsageError, WeftError } from './shared.js';

interface Elapsed {
    readonly cpuSeconds: number;
    readonly wallSeconds: number;
}
interface Usage {
    readonly threads: number;
    readonly reading: Elapsed;
    readonly fitting: Elapsed;
    readonly writing: Elapsed;
    readonly total: Elapsed;
    readonly peakMemoryBytes: number;
}
interface SampleSummary {
    readonly name: string;
    readonly depth: number;
    readonly reads?: {
        readonly seen: number;
        readonly lost: Readonly<Record<string, number>>;
    };
}
interface ImputedSample extends SampleSummary {
    readonly confidence: number;
    readonly heterozygosity: number;
    readonly callRate: number;
}
interface MosaicSegment {
    readonly contig: string;
    readonly start: number;
    readonly end: number;
    readonly origins: readonly string[];
    readonly probability: number;
}
interface Mosaic {
    readonly sample: string;
    readonly segments: readonly MosaicSegment[];
}
interface ContigSummary {
    readonly name: string;
    readonly sites: number;
    readonly start: number;
    readonly end: number;
}
interface RunFacts<Sample extends SampleSummary> {
    readonly plugin: string;
    readonly name: string;
    readonly options: Options;
    readonly seed: number;
    readonly source: 'alignments' | 'genotypes';
    readonly samples: readonly Sample[];
    readonly sites: number;
    readonly skippedSites: Readonly<Record<string, number>>;
    readonly contigs: readonly ContigSummary[];
    readonly windows: number;
    readonly reused: {
        readonly samples: number;
        readonly windows: number;
    };
    readonly work?: string;
    readonly outputs: readonly string[];
    readonly warnings: readonly string[];
    readonly mosaics: readonly Mosaic[];
    readonly usage: Usage;
}
interface SitePoint {
    readonly contig: string;
    readonly position: number;
    readonly frequency: number;
    readonly pileupFrequency?: number;
    readonly info: number;
    readonly hwe: number;
}
interface FrequencyBin {
    readonly from: number;
    readonly to: number;
    readonly sites: number;
    readonly meanInfo: number;
    readonly goodSites: number;
}
interface TrackBin {
    readonly contig: string;
    readonly start: number;
    readonly end: number;
    readonly usage?: readonly number[];
    readonly centimorgansPerMegabase?: number;
}
interface Convergence {
    readonly window: string;
    readonly starts: readonly (readonly number[])[];
}
interface TuningSummary {
    readonly chosen: Options;
    readonly trials: readonly {
        readonly changes: Options;
        readonly score: number;
    }[];
}
interface AccuracyEstimate {
    readonly r2: number;
    readonly claimedR2: number;
    readonly heldOutObservations: number;
    readonly heldOutLogLikelihood: number;
}
interface ImputeSummary extends RunFacts<ImputedSample> {
    readonly kind: 'impute';
    readonly starts: number;
    readonly tuning?: TuningSummary;
    readonly accuracy?: AccuracyEstimate;
    readonly frequencyBins: readonly FrequencyBin[];
    readonly sitePoints: readonly SitePoint[];
    readonly founderNames: readonly string[];
    readonly track: readonly TrackBin[];
    readonly convergence: readonly Convergence[];
}
interface FindingRow {
    readonly contig: string;
    readonly position: number;
    readonly sample?: string;
    readonly cells: readonly (string | number)[];
}
interface CommandRunSummary extends RunFacts<SampleSummary> {
    readonly kind: 'command';
    readonly lines: readonly string[];
    readonly tables: Readonly<Record<string, SummaryTable>>;
    readonly findings?: {
        readonly columns: readonly string[];
        readonly count: number;
        readonly countBySample: readonly number[];
        readonly rows: readonly FindingRow[];
    };
    readonly corrections: number;
}

interface FrequencyScore {
    readonly from: number;
    readonly to: number;
    readonly sites: number;
    readonly r2?: number;
    readonly concordance?: number;
}
interface SampleScore {
    readonly name: string;
    readonly genotypes: number;
    readonly r2?: number;
    readonly concordance?: number;
}
interface CalibrationBin {
    readonly from: number;
    readonly to: number;
    readonly genotypes: number;
    readonly meanProbability: number;
    readonly shareRight: number;
}
interface Score {
    readonly sites: number;
    readonly absentSites: number;
    readonly absentSamples: readonly string[];
    readonly frequenciesFrom: 'truth' | 'imputed';
    readonly r2?: number;
    readonly rare?: number;
    readonly low?: number;
    readonly common?: number;
    readonly concordance?: number;
    readonly missing: number;
    readonly byFrequency: readonly FrequencyScore[];
    readonly bySample: readonly SampleScore[];
    readonly calibration: readonly CalibrationBin[];
    readonly phase?: {
        readonly pairs: number;
        readonly switches: number;
        readonly switchError: number;
    };
}

interface ReadFilters {
    readonly excludeFlags: number;
    readonly minBaseQuality: number;
    readonly minMappingQuality: number;
    readonly maxInsertSize: number;
    readonly useSoftClips: boolean;
    readonly linkBarcodes: boolean;
    readonly maxBarcodeGap: number;
    readonly maxDepth: number;
    readonly keepFraction: number;
    readonly seed: number;
}

interface PanelRequest {
    readonly path: string;
    readonly name?: string;
    readonly legend?: string;
    readonly samples?: string;
    readonly populations?: readonly string[];
}
interface CellRequest {
    readonly field?: 'AD' | 'PL' | 'GL' | 'GT';
    readonly genotypeError?: number;
    readonly depthQuality?: number;
}
interface EvidenceRequest {
    readonly alignments?: readonly string[];
    readonly genotypes?: string;
    readonly founderGenotypes?: string;
    readonly extracted?: string;
    readonly sites?: string;
    readonly reference?: string;
    readonly region?: string;
    readonly buffer?: number;
    readonly filters?: Partial<Omit<ReadFilters, 'seed'>>;
    readonly cells?: CellRequest;
    readonly sampleNames?: readonly string[];
    readonly samples?: readonly string[];
    readonly sampleShare?: {
        readonly share: number;
        readonly keep?: readonly number[];
    };
    readonly panels?: readonly PanelRequest[];
    readonly pedigree?: string;
    readonly map?: string;
    readonly ploidy?: string;
    readonly sexes?: string;
}
interface Resources {
    readonly threads?: number;
    readonly memory?: number;
}
type Keep = 'nothing' | 'evidence' | 'all';
interface RunRequest extends EvidenceRequest, Resources {
    readonly out: string;
    readonly work?: string;
    readonly keep?: Keep;
    readonly seed?: number;
    readonly version?: string;
    readonly commandLine?: string;
}
interface AnalysisRequest extends RunRequest {
    readonly plugin: string;
    readonly options?: Readonly<Record<string, unknown>>;
    readonly tables?: Readonly<Record<string, string>>;
    readonly segments?: string;
    readonly mosaics?: boolean;
    readonly windowSites?: number;
    readonly flankSites?: number;
}
interface ImputeRequest extends AnalysisRequest {
    readonly model?: string;
    readonly starts?: number;
    readonly phase?: boolean;
    readonly founderDosages?: boolean;
    readonly callThreshold?: number;
    readonly bgenBits?: number;
    readonly fillMissing?: boolean;
    readonly saveModel?: string;
    readonly loadModel?: string;
    readonly exportFounders?: string;
    readonly exportMap?: string;
}
interface CommandRequest extends AnalysisRequest {
    readonly command: string;
    readonly summaries?: Readonly<Record<string, string>>;
    readonly corrected?: string;
}
interface Progress {
    readonly stage: 'planning' | 'reading' | 'tuning' | 'imputing' | 'joining';
    readonly fraction: number;
}
interface RunListeners {
    readonly warn?: Warn;
    readonly progress?: (progress: Progress) => void;
    readonly signal?: AbortSignal;
}

interface WindowRequest<Form extends Evidence['form'] = Evidence['form']> extends EvidenceRequest, Resources {
    readonly form?: Form;
}
declare function readWindow<Form extends Evidence['form'] = 'fragments'>(given: WindowRequest<Form>, listeners?: RunListeners): Promise<Window<EvidenceOf<Form>>>;

interface ScoreRequest {
    readonly truth: string;
    readonly imputed: string;
    readonly sites?: string;
    readonly calls?: boolean;
    readonly allSites?: boolean;
    readonly region?: string | Region;
    readonly warn?: Warn;
}
declare function scoreGenotypes(request: ScoreRequest): Promise<Score>;

interface WindowSettings {
    readonly options?: Readonly<Record<string, unknown>>;
    readonly seed?: number;
    readonly starts?: number;
    readonly wanted?: Partial<Wanted>;
    readonly warn?: Warn;
}
interface WindowResult {
    readonly posteriors: Posteriors;
    readonly fits: readonly unknown[];
    readonly options: Options;
}
declare function imputeWindow(model: Model, window: Window, settings?: WindowSettings): Promise<WindowResult>;

interface ModelChoice {
    readonly model?: string;
    readonly plugin?: string;
}
declare function findModel(choice?: ModelChoice): Promise<Model>;

interface ReviewFiles {
    readonly report?: string;
    readonly summary?: string;
}
interface ImputeSettings extends Omit<ImputeRequest, 'plugin' | 'model' | 'mosaics' | 'version'>, ModelChoice, ReviewFiles {
    readonly truth?: string;
}
interface ImputeResult extends ImputeSummary {
    readonly score?: Score;
}
interface CommandSettings extends Omit<CommandRequest, 'plugin' | 'mosaics' | 'version'>, ReviewFiles {
    readonly plugin?: string;
}

declare function impute(settings: ImputeSettings, listeners?: RunListeners): Promise<ImputeResult>;
declare function runCommand(settings: CommandSettings, listeners?: RunListeners): Promise<CommandRunSummary>;

declare const VERSION: string;

export { Region, VERSION, findModel, impute, imputeWindow, readWindow, runCommand, scoreGenotypes };
export type { AccuracyEstimate, CalibrationBin, CellRequest, CommandRunSummary, CommandSettings, ContigSummary, Convergence, Elapsed, FindingRow, FrequencyBin, FrequencyScore, ImputeResult, ImputeSettings, ImputedSample, Keep, ModelChoice, Mosaic, MosaicSegment, PanelRequest, Progress, ReadFilters, RunListeners, SampleScore, SampleSummary, Score, ScoreRequest, SitePoint, TrackBin, TuningSummary, Usage, WindowRequest, WindowResult, WindowSettings };
