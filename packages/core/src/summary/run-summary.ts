import type { CommandVerdict, SummaryTable } from '../contract/command.ts';
import type { Options } from '../contract/options.ts';
import type { FaultSummary } from './faults.ts';
import type { FiguresSummary, FindingsSummary } from './model-findings.ts';

/** Seconds of CPU (user and system, all threads) and of the clock. */
export interface Elapsed {
  readonly cpuSeconds: number;
  readonly wallSeconds: number;
}

/** What this process spent. Work that an earlier run or another job finished is not in it. */
export interface Usage {
  readonly threads: number;
  readonly reading: Elapsed;
  /** Tuning, fitting and decoding. */
  readonly fitting: Elapsed;
  readonly writing: Elapsed;
  readonly total: Elapsed;
  /** Of the total CPU time, that of the coordinating thread, which more cores do not shorten. Only Linux tells it. */
  readonly coordinatingSeconds?: number;
  /** The most that the whole process ever held. */
  readonly peakMemoryBytes: number;
}

/** What was read of one sample. */
export interface SampleSummary {
  readonly name: string;
  /** Mean observations at a site. From a genotype file, the share of sites with data. */
  readonly depth: number;
  /** The reads that were looked at, and how many each filter took. Only for alignments. */
  readonly reads?: { readonly seen: number; readonly lost: Readonly<Record<string, number>> };
  /** The share of its bases at sites that are wrong, and the share that their qualities foretell. Only for alignments. */
  readonly baseErrorRate?: number;
  readonly statedErrorRate?: number;
}

/** How one sample came out. Each is a mean over the sites at which it has a genotype. */
export interface ImputedSample extends SampleSummary {
  /** The probability of its most probable genotype. */
  readonly confidence: number;
  /** The probability of a heterozygote. */
  readonly heterozygosity: number;
  /** The share of genotypes at or above the call threshold. */
  readonly callRate: number;
  /** The share of its reads that are foreign, beyond the cohort's median. It needs reads, and eight samples. */
  readonly contamination?: number;
  /** Set for a member of the pedigree that the input lacks, and that was imputed from its relatives. */
  readonly isUngenotyped?: boolean;
}

/** A stretch of one sample that descends from one pair of founders or populations, in positions. */
export interface MosaicSegment {
  readonly contig: string;
  readonly start: number;
  readonly end: number;
  readonly origins: readonly string[];
  readonly probability: number;
}

/** The origin segments of one sample, in genome order. */
export interface Mosaic {
  readonly sample: string;
  readonly segments: readonly MosaicSegment[];
}

/** A contig that has sites. */
export interface ContigSummary {
  readonly name: string;
  readonly sites: number;
  /** The positions of its first and last site. */
  readonly start: number;
  readonly end: number;
}

/** How the cells of a genotype file were read. It is of all the file's samples. */
export interface CellSummary {
  /** The cells that gave evidence, by the fields that it came from, such as `AD` or `GT with DP`. */
  readonly fields: Readonly<Record<string, number>>;
  /** The calls that were taken as missing, as their cells show no data. */
  readonly callsWithoutData: number;
  /** What was learnt of the cells that have only a call. */
  readonly calls?: {
    /** Their share of the evidence. */
    readonly share: number;
    /** False if there were too few, or too little linkage, for their errors to show. */
    readonly isChecked: boolean;
    /** The share of the homozygotes that are miscalled; 0 if it is too small to see. */
    readonly homozygoteError: number;
    /** The share of the heterozygotes that are called homozygous, beyond what DP and GQ explain. */
    readonly lostHeterozygotes: number;
  };
  /** Why these cells cannot check a result, if they cannot. */
  readonly doubt?: string;
}

/** What the summaries of models and commands share. All is plain JSON, and none grows with the genome. */
export interface RunFacts<Sample extends SampleSummary> {
  readonly plugin: string;
  /** The name of the model or the command. */
  readonly name: string;
  /** As used, with `auto` replaced, and with the path of an option that is a file. */
  readonly options: Options;
  /** The letters by which some options are known. */
  readonly shortFlags?: Readonly<Record<string, string>>;
  readonly seed: number;
  readonly source: 'alignments' | 'genotypes';
  /** Only of a genotype file. */
  readonly cells?: CellSummary;
  readonly samples: readonly Sample[];
  readonly sites: number;
  /** The sites that could not be used, by cause. */
  readonly skippedSites: Readonly<Record<string, number>>;
  /** In genome order; the 200 with most sites, if there are more. */
  readonly contigs: readonly ContigSummary[];
  readonly windows: number;
  /** What an earlier run had left in the work folder. */
  readonly reused: { readonly samples: number; readonly windows: number };
  /** The work folder, if anything is left in it. */
  readonly work?: string;
  /** The files that were written, the main one first. */
  readonly outputs: readonly string[];
  /** The first 100 distinct warnings. */
  readonly warnings: readonly string[];
  /** The first samples' origins, if they were asked for: up to 24 samples and 10,000 segments. */
  readonly mosaics: readonly Mosaic[];
  readonly usage: Usage;
}

/** One site's statistics. */
export interface SitePoint {
  readonly contig: string;
  readonly position: number;
  /** The ALT frequency after imputation. */
  readonly frequency: number;
  /** The ALT frequency in the input; absent where there is no data. */
  readonly pileupFrequency?: number;
  readonly info: number;
  readonly hwe: number;
}

/** All sites whose minor allele frequency is from `from` up to `to`. */
export interface FrequencyBin {
  readonly from: number;
  readonly to: number;
  readonly sites: number;
  /** 0 if there is no site. */
  readonly meanInfo: number;
  /** Those with INFO above 0.4 and a Hardy-Weinberg P above 1e-6. */
  readonly goodSites: number;
}

/** The fit over one stretch of the genome. */
export interface TrackBin {
  readonly contig: string;
  readonly start: number;
  readonly end: number;
  /** Each founder's share of the cohort's haplotypes. */
  readonly usage?: readonly number[];
  /** The fitted switch rate. */
  readonly centimorgansPerMegabase?: number;
}

/** The log-likelihood after each round, for each start of one window. */
export interface Convergence {
  readonly window: string;
  readonly starts: readonly (readonly number[])[];
}

/** The choice of the options that were `auto`. */
export interface TuningSummary {
  readonly chosen: Options;
  /** Each setting tried, with the mean log-likelihood that it gave to held-out evidence. */
  readonly trials: readonly { readonly changes: Options; readonly score: number }[];
}

/** How accurate the written genotypes are likely to be, judged without truth. */
export interface AccuracyEstimate {
  /** The r² to expect at sites with a minor allele frequency of 5% or more. */
  readonly r2: number;
  /** The least and the most that it is likely to be: a 95% interval. */
  readonly interval?: readonly [number, number];
  /** What calling each site from its own evidence and allele frequency would give. */
  readonly singleSiteR2?: number;
  /** What the posteriors claim of themselves, before held-out evidence corrects it. */
  readonly claimedR2: number;
  readonly heldOutObservations: number;
  readonly heldOutLogLikelihood: number;
}

/** What `fillMissing` did. */
export interface FillingSummary {
  /** The input's calls, and those of them for which the model finds another genotype more probable. */
  readonly kept: number;
  readonly doubted: number;
  /** The genotypes without a call, and those of them that got one. */
  readonly missing: number;
  readonly filled: number;
  /** The share of those that should be right; absent where there is no estimate of accuracy. */
  readonly rightShare?: number;
}

/** The summary of an imputation. */
export interface ImputeSummary extends RunFacts<ImputedSample> {
  readonly kind: 'impute';
  readonly starts: number;
  /** The starts that a window got, on average, if some needed fewer than `starts`. */
  readonly meanStarts?: number;
  readonly tuning?: TuningSummary;
  /** The options that the user gave, and that the model would else have chosen from the data. */
  readonly fixedOptions?: readonly string[];
  /** Absent where it cannot be made; `noEstimate` then says why. */
  readonly accuracy?: AccuracyEstimate;
  /** `interval` is given if the reason is only that it is too wide. */
  readonly noEstimate?: { readonly reason: string; readonly interval?: readonly [number, number] };
  readonly filling?: FillingSummary;
  readonly faults?: FaultSummary;
  readonly frequencyBins: readonly FrequencyBin[];
  /** Up to 4,000 sites, evenly spread. */
  readonly sitePoints: readonly SitePoint[];
  readonly founderNames: readonly string[];
  /** Up to about 1,000 bins, in genome order; none if the model does not describe its fit. */
  readonly track: readonly TrackBin[];
  /** Of up to 6 windows. */
  readonly convergence: readonly Convergence[];
  /** What the model itself says of the run, if it says anything. */
  readonly modelFindings?: FindingsSummary;
}

/** One row of a command's main table. */
export interface FindingRow {
  readonly contig: string;
  readonly position: number;
  readonly sample?: string;
  readonly cells: readonly (string | number)[];
}

/** The summary of a command. */
export interface CommandRunSummary extends RunFacts<SampleSummary> {
  readonly kind: 'command';
  /** The command's own sentences. */
  readonly lines: readonly string[];
  /** The command's whole-run tables. One of more than 20,000 rows is thinned evenly. */
  readonly tables: Readonly<Record<string, SummaryTable>>;
  readonly verdict?: CommandVerdict;
  readonly figures?: FiguresSummary;
  /** The imputation that it stands on, if that was part of the run. */
  readonly imputation?: Omit<ImputeSummary, 'usage' | 'reused' | 'work'>;
  /** The table that the main output holds, if it is one by site. */
  readonly findings?: {
    readonly columns: readonly string[];
    readonly count: number;
    /** The rows that name each sample. */
    readonly countBySample: readonly number[];
    /** Up to 4,000 rows, evenly spread. */
    readonly rows: readonly FindingRow[];
  };
  /** The genotypes that were replaced in the corrected copy. */
  readonly corrections: number;
  /** Those of them that had been missing. */
  readonly gapsFilled?: number;
}

/** What a run found and spent: the material of the closing lines and of the report. */
export type RunSummary = ImputeSummary | CommandRunSummary;
