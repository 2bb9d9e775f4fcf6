import type { Warn } from '@weft/core';
import type { ReadFilters } from '@weft/reads';

/** A phased reference panel: a VCF or BCF, an IMPUTE hap file with its legend, or what `weft panel` wrote. */
export interface PanelRequest {
  readonly path: string;
  /** The file's name, unless given. */
  readonly name?: string;
  readonly legend?: string;
  /** An IMPUTE sample file, and the values of its POP column to keep. */
  readonly samples?: string;
  readonly populations?: readonly string[];
}

/** How the cells of a genotype file become evidence. What is left out takes its default. */
export interface CellRequest {
  /** The only field to use, in place of the best that each cell has. */
  readonly field?: 'AD' | 'PL' | 'GL' | 'GP' | 'DS' | 'GT';
  /** The probability that a called genotype is wrong. Unless it is given, a model learns it from the calls. */
  readonly genotypeError?: number;
  /** The phred quality of a read that AD counts. */
  readonly depthQuality?: number;
  /** Read samples of more than two copies as diploids, in place of refusing them. */
  readonly asDiploid?: boolean;
}

/** Where the evidence comes from: `alignments`, `genotypes` or `extracted`. Paths are from the working directory. */
export interface EvidenceRequest {
  /** BAM and CRAM files, or lists of them. */
  readonly alignments?: readonly string[];
  /** A VCF, BCF, PLINK or cross CSV file. */
  readonly genotypes?: string;
  /** R/qtl2's `founder_geno` file, which goes with its `genotypes`. */
  readonly founderGenotypes?: string;
  /** What `extractOnly` wrote. Its sites are used, and no alignment is read. */
  readonly extracted?: string;
  /** A site list. Without it, the sites are the saved model's, the first panel's or the genotype file's. */
  readonly sites?: string;
  /** A FASTA: needed for CRAM, and checked against the sites' REF. */
  readonly reference?: string;
  /** `CONTIG` or `CONTIG:FROM-TO`. */
  readonly region?: string;
  /** The bases on either side of `region` whose sites are modelled but not reported. 0 unless given. */
  readonly buffer?: number;
  /** Which reads count. What is left out takes its default. */
  readonly filters?: Partial<Omit<ReadFilters, 'seed'>>;
  /** How the cells of `genotypes` are read. */
  readonly cells?: CellRequest;
  /** New names in the order of the input: one for each alignment file, or else one for each sample. */
  readonly sampleNames?: readonly string[];
  /** Use only these samples, by their names after renaming. A model of families also takes members of `pedigree` without data. */
  readonly samples?: readonly string[];
  /** Use only this share of the samples, drawn at random, and always those with these indices (from 0). */
  readonly sampleShare?: { readonly share: number; readonly keep?: readonly number[] };
  readonly panels?: readonly PanelRequest[];
  readonly pedigree?: string;
  readonly map?: string;
  /** The unit of the map's distances, whatever its header says. `Mb` and `bp` say that it is physical. */
  readonly mapUnit?: 'cM' | 'M' | 'Mb' | 'bp';
  /** A ploidy file, or the name of a built-in one. */
  readonly ploidy?: string;
  /** A file that gives each sample's sex. Without it, the pedigree does. */
  readonly sexes?: string;
}

/** What a process may use. It never changes a result. */
export interface Resources {
  /** All cores unless given. */
  readonly threads?: number;
  /** A budget in bytes for the whole process. */
  readonly memory?: number;
}

/** What the work folder still holds after a run that succeeds. */
export type Keep = 'nothing' | 'evidence' | 'all';

/** What every run that writes a file is told. */
export interface RunRequest extends EvidenceRequest, Resources {
  readonly out: string;
  /** `weft-work` beside `out`, unless given. Runs may share one. */
  readonly work?: string;
  /** `evidence` for alignments and `nothing` for a genotype file, unless given. */
  readonly keep?: Keep;
  /** 1 unless given. */
  readonly seed?: number;
  /** The version of weft, for the header of the output. Windows of another version are not reused. */
  readonly version?: string;
  /** The command line, for the header of the output. */
  readonly commandLine?: string;
}

/** What a model and a command are both told. */
export interface AnalysisRequest extends RunRequest {
  /** The plugin's module: a file URL, an absolute path, or the name of a package installed beside weft. */
  readonly plugin: string;
  /** Only those that the user gave. An option of type `file` is a path. */
  readonly options?: Readonly<Record<string, unknown>>;
  /** The file for each table that is wanted, by the name that the plugin declares. */
  readonly tables?: Readonly<Record<string, string>>;
  /** A BED file for origin segments. */
  readonly segments?: string;
  /** Put the first samples' origin segments in the summary, if the plugin has any. */
  readonly mosaics?: boolean;
  /** The most sites that a window reports, and the sites of each flank, in place of the plugin's choice. */
  readonly windowSites?: number;
  readonly flankSites?: number;
}

/** An imputation. `out` is BGEN if it ends in `.bgen`, and else VCF. */
export interface ImputeRequest extends AnalysisRequest {
  /** It may be left out if the plugin has only one. */
  readonly model?: string;
  readonly starts?: number;
  readonly phase?: boolean;
  readonly founderDosages?: boolean;
  /** Write each haplotype's dosage, as HDS. It implies `phase`. */
  readonly haplotypeDosages?: boolean;
  /** Write each cell's reads of REF and ALT, as AD. */
  readonly alleleDepths?: boolean;
  /** Look for repeats, contamination, reference bias and overfitting, and allow for them. True unless given. */
  readonly screen?: boolean;
  /** The probability at which GT is called; 0.9 unless given. */
  readonly callThreshold?: number;
  readonly bgenBits?: number;
  /** Keep the calls of the genotype file, and impute only those that are missing. */
  readonly fillMissing?: boolean;
  /** Also write every member of `pedigree` that the input lacks. The model must be one that requires a pedigree. */
  readonly ungenotyped?: boolean;
  /** Where to save the fitted model. */
  readonly saveModel?: string;
  /** A saved model to apply, in place of a fit. */
  readonly loadModel?: string;
  /** Where to write the founders' alleles, as VCF. */
  readonly exportFounders?: string;
  /** Where to write the fitted genetic map. */
  readonly exportMap?: string;
}

/** The imputation that a command begins with. It has the command's inputs, seed and windows. */
export interface CommandImputation extends Pick<
  ImputeRequest,
  'plugin' | 'model' | 'options' | 'starts' | 'screen' | 'loadModel' | 'saveModel'
> {
  /** A VCF or BCF for the imputed genotypes; unless given, the command's `out` with `.imputed.vcf.gz` added. */
  readonly out?: string;
}

/** A plugin's command. `out` receives the output that the command declares. */
export interface CommandRequest extends AnalysisRequest {
  readonly command: string;
  /** The file for each of the command's whole-run tables that is wanted. */
  readonly summaries?: Readonly<Record<string, string>>;
  /** Where to write a copy of `genotypes` with the corrections applied. */
  readonly corrected?: string;
  /** A table with a row for each sample. */
  readonly phenotypes?: string;
  /** Headings of that table. `traits` may be left out if only one column is no covariate. */
  readonly traits?: readonly string[];
  readonly covariates?: readonly string[];
  /** For a command that needs genotypes. Without it, they are those of `genotypes`. */
  readonly imputation?: CommandImputation;
}

/** How far one stage of a run has come. Stages come in this order; any may be passed over, and a command's passes repeat them. */
export interface Progress {
  readonly stage: 'planning' | 'reading' | 'tuning' | 'imputing' | 'joining';
  /** From 0 to 1. */
  readonly fraction: number;
}

/** What a caller hears during a run, and how it can stop one. */
export interface RunListeners {
  readonly warn?: Warn;
  readonly progress?: (progress: Progress) => void;
  /** Aborting stops the threads, removes unfinished files and keeps finished work. */
  readonly signal?: AbortSignal;
}
