import type { Warn } from '../errors.ts';
import type { Span } from '../arrays.ts';
import type { Findings, TableRow } from '../posteriors.ts';
import type { Evidence, Window } from '../window.ts';
import type { Analysis, Context, Inputs } from './analysis.ts';
import type { OptionSchema, OptionsOf } from './options.ts';

/** A genotype to write in place of the input's. */
export interface Correction {
  readonly site: number;
  readonly sample: number;
  /** The ALT count; 0 or 2 for a haploid. */
  readonly genotype: number;
}

/** The context of one window of a command. */
export interface CommandContext<Options, E extends Evidence = Evidence> extends Context<Options, E> {
  /** The sites that this window reports; the rest are its flanks. */
  readonly core: Span;
  /** The outputs that the user asked for: table names, `segments` and `corrections`. */
  readonly wanted: readonly string[];
}

/** What a command found in one window. */
export interface CommandResult<Tally> extends Findings {
  readonly corrections?: readonly Correction[];
  /** Plain data about the core, for `summarise`. */
  readonly tally: Tally;
}

/** A whole-run table, such as totals by sample. */
export interface SummaryTable {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (string | number)[])[];
}

/** What a command says of a whole run. */
export interface CommandSummary {
  /** Sentences for the user. */
  readonly lines: readonly string[];
  /** By the names declared in {@link Command.summaries}. */
  readonly tables?: Readonly<Record<string, SummaryTable>>;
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
> extends Analysis<Schema, E> {
  /** What `--out` receives: the name of a table, or `segments`. */
  readonly output: string;
  /** Whether it can give corrections, which `--corrected` applies to a copy of the input. */
  readonly corrections?: boolean;
  /** One line of help for each whole-run table; each gets a flag of its name that takes a file. */
  readonly summaries?: Readonly<Record<string, string>>;

  /** Runs on the coordinating thread, and hands its heavy work to `context.run`. */
  analyse(window: Window<E>, context: CommandContext<OptionsOf<Schema>, E>): Promise<CommandResult<Tally>>;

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
    context: Inputs & { readonly options: OptionsOf<Schema>; readonly warn: Warn },
  ): CommandSummary;
}
