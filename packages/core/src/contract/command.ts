import type { Span } from '../arrays.ts';
import type { Genotypes } from '../genotypes.ts';
import type { Findings, RowBatch, TableRow } from '../posteriors.ts';
import type { Figures } from '../summary/model-findings.ts';
import type { Evidence, GenotypeWindow, Window } from '../window.ts';
import type { Analysis, Context, Inputs, Needs } from './analysis.ts';
import type { OptionSchema, OptionsOf } from './options.ts';

/** A genotype to write in place of the input's. */
export interface Correction {
  readonly site: number;
  readonly sample: number;
  /** The ALT count; 0 or 2 for a haploid. */
  readonly genotype: number;
}

/** The context of one window in any pass of a command. */
export interface PassContext<Options, E extends Evidence = Evidence, W = Window<E>> extends Context<
  Options,
  E,
  W
> {
  /** The sites that this window reports; the rest are its flanks. */
  readonly core: Span;
  /** Unlike `seed`, it is the same in every window and pass, as a permutation of the samples must be. */
  readonly runSeed: number;
  /** The result of the pass before, if there was one. Threads share its large arrays: never write to them. */
  readonly previous: unknown;
}

/** The context of one window in a command's last pass, which is its own `analyse`. */
export interface CommandContext<Options, E extends Evidence = Evidence, W = Window<E>> extends PassContext<
  Options,
  E,
  W
> {
  /** The outputs that the user asked for: table names, `segments` and `corrections`. */
  readonly wanted: readonly string[];
  /** Adds rows to a table, and keeps none in memory. The arrays may be filled anew once it returns. */
  readonly write: (table: string, rows: RowBatch) => void;
}

/** The context in which a pass is finished, or a run summed up. */
export interface RunContext<Options>
  extends Inputs, Pick<PassContext<Options>, 'options' | 'warn' | 'runSeed' | 'previous'> {}

/** One walk over the genome, which learns something for the next. Its tallies and its result are plain data. */
export interface Pass<Options, Tally = unknown, W = Window> {
  /** Gives a tally of the window's core. It runs on the coordinating thread, and hands its heavy work to `context.run`. */
  analyse(window: W, context: PassContext<Options, Evidence, W>): Tally | Promise<Tally>;
  /** Joins the tally of the next window to that of all before it, which it may change and return. */
  merge(total: Tally, next: Tally): Tally;
  /** Gives the result of the pass, or a promise of it. Without it, that is the total. */
  finish?(total: Tally, context: RunContext<Options>): unknown;
}

/** The phase of a window's called heterozygotes, flanks included. Both arrays are `[sample][site]`. */
export interface Phasing {
  /** 1 if ALT is on the first haplotype, else 0. */
  readonly altFirst: Uint8Array;
  /** The probability that it stands right to the sample's heterozygote before it; NaN to leave it unphased. */
  readonly confidence: Float32Array;
}

/** What a command found in one window. */
export interface CommandResult<Tally> extends Findings {
  readonly corrections?: readonly Correction[];
  /** Of a command that `phases`. */
  readonly phasing?: Phasing;
  /** Plain data about the core, for `summarise`. */
  readonly tally: Tally;
}

/** A whole-run table, such as totals by sample. */
export interface SummaryTable {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (string | number)[])[];
  /** The report shows first the rows that have one of `values` in this column, or without them, its greatest numbers. */
  readonly worst?: { readonly column: string; readonly values?: readonly string[] };
}

/** Whether a command's result is to be trusted. The report begins with it. */
export interface CommandVerdict {
  readonly level: 'good' | 'caution' | 'poor' | 'unknown';
  /** A sentence without its full stop. */
  readonly headline: string;
  /** Sentences that it rests on, besides the summary's lines. */
  readonly grounds?: readonly string[];
  /** Sentences on what to do next. */
  readonly next?: readonly string[];
}

/** What a command says of a whole run. */
export interface CommandSummary {
  /** Sentences for the user. */
  readonly lines: readonly string[];
  /** By the names declared in {@link Command.summaries}. */
  readonly tables?: Readonly<Record<string, SummaryTable>>;
  readonly verdict?: CommandVerdict;
  readonly figures?: Figures;
}

/** A record of a genotype file with its calls. It may be of any kind: an indel, multi-allelic, symbolic or repeated. */
export interface CalledRecord {
  readonly contig: string;
  readonly position: number;
  /** `.` if it has none. */
  readonly id: string;
  /** REF, then each ALT. */
  readonly alleles: readonly string[];
  /** `[sample][2]`: GT, as indices into the alleles; -1 where one is missing. A haploid call's allele stands twice. */
  readonly calls: Int32Array;
  /** By sample: what the run's rules give here, 0 included; or 1 where the call is haploid. */
  readonly ploidy: Uint8Array;
  /** The positions of the sites at which the windows saw this record's cells; none if it is no site. */
  readonly sitePositions: readonly number[];
}

/** A row of a table, written with its record's CHROM and POS. */
export type RecordRow = Omit<TableRow, 'site'>;

/** Looks at the records of a genotype file one by one, in the file's order. */
export interface RecordScanner<Tally> {
  /** Gives the record's rows by table, if it has any. They go among the windows' rows, in genome order. */
  add(record: CalledRecord): Readonly<Record<string, readonly RecordRow[]>> | undefined;
  /** Gives the tallies that `summarise` gets in place of the windows'. `contigs` are in genome order. */
  finish(contigs: readonly string[]): readonly Tally[];
}

/** An analysis whose result is not genotypes. It becomes `weft NAME`, with the inputs of `weft impute`. */
export interface Command<
  Schema extends OptionSchema = OptionSchema,
  Tally = unknown,
  E extends Evidence = Evidence,
  W = Window<E>,
> extends Analysis<Schema, E, W> {
  /** What `--out` receives: the name of one of its tables or summaries, or `segments`; or `genotypes`, if it `phases`. */
  readonly output: string;
  /**
   * Whether `--out` is a copy of `--vcf` with its calls phased. Its sites are then all the file's variants, of any kind, and
   * weft carries the phase from each window to the next. It needs likelihoods.
   */
  readonly phases?: boolean;
  /** Whether it can give corrections, which `--corrected` applies to a copy of the input. */
  readonly corrections?: boolean;
  /** One line of help for each whole-run table; each gets a flag of its name that takes a file. */
  readonly summaries?: Readonly<Record<string, string>>;

  /** The passes over the genome that come before its own `analyse`, in order. */
  readonly passes?: readonly Pass<OptionsOf<Schema>, unknown, W>[];

  /** Runs on the coordinating thread, and hands its heavy work to `context.run`. */
  analyse(window: W, context: CommandContext<OptionsOf<Schema>, E, W>): Promise<CommandResult<Tally>>;

  /** As that of a {@link Pass}. With it, `summarise` gets one tally, and those of the windows are never all in memory. */
  merge?(total: Tally, next: Tally): Tally;

  /**
   * Asks to see every record that has a call, within the run's region, once all windows are done. It is not called if
   * the input is reads. It gives undefined if it needs none.
   */
  scanRecords?(
    tallies: readonly Tally[],
    context: Inputs & Pick<CommandContext<OptionsOf<Schema>, E>, 'options' | 'wanted' | 'warn'>,
  ): RecordScanner<Tally> | undefined;

  /** `tallies` are in genome order. */
  summarise(
    tallies: readonly Tally[],
    context: RunContext<OptionsOf<Schema>> & Pick<CommandContext<OptionsOf<Schema>>, 'wanted'>,
  ): CommandSummary;
}

/** A command that stands on imputed genotypes. They come from a file, from a saved model, or from a fit in the same run. */
export interface GenotypeCommand<
  Schema extends OptionSchema = OptionSchema,
  Tally = unknown,
  G extends Genotypes = Genotypes,
> extends Omit<
  Command<Schema, Tally, Evidence, GenotypeWindow<G>>,
  'needs' | 'corrections' | 'phases' | 'scanRecords'
> {
  readonly needs: Omit<Needs, 'evidence'> & { readonly genotypes: G['form'] };
}
