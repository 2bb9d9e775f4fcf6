import type { Span } from '../arrays.ts';
import type { Warn } from '../errors.ts';
import type { Posteriors } from '../posteriors.ts';
import type { Sites } from '../sites.ts';
import type { ModelFindings } from '../summary/model-findings.ts';
import type { Evidence, Window } from '../window.ts';
import type { Analysis, Context, Inputs, Shape } from './analysis.ts';
import type { OptionSchema, OptionsOf } from './options.ts';

export type * from '../summary/model-findings.ts';

/** The optional parts of {@link Posteriors} that the user asked for. A model need not compute the others. */
export interface Wanted {
  readonly phase: boolean;
  readonly founderDosages: boolean;
  /** Asks for `altFirst`, and comes with `phase`. */
  readonly haplotypeDosages?: boolean;
  readonly segments: boolean;
  readonly tables: readonly string[];
}

/** What `decode` is asked. */
export interface DecodeRequest<Options> {
  /** Indices into the window's samples. A sample's result must not depend on which others are here. */
  readonly samples: readonly number[];
  readonly options: Options;
  /** The same for every request of a window. */
  readonly seed: number;
  readonly wanted: Wanted;
}

/** The context of one start of a fit. */
export interface FitContext<Options, E extends Evidence = Evidence> extends Context<Options, E> {
  /** Which start this is, from 0. */
  readonly start: number;
  readonly starts: number;
}

/** The context in which starts are combined. */
export interface CombineContext<Options, Parameters, E extends Evidence = Evidence> extends Context<
  Options,
  E
> {
  /** The mean log-likelihood of evidence that no fit saw; greater is better. It is 0 if none was held out. */
  readonly score: (candidate: Parameters) => Promise<number>;
}

/** The context in which `auto` options are chosen. */
export interface TuneContext<Options> {
  readonly options: Options;
  /** Fits part of the data with these options changed, and gives the mean held-out log-likelihood. */
  readonly score: (changes: Partial<Options>) => Promise<number>;
}

/** A fit in terms that every model shares, for reports and exports. */
export interface FitDescription {
  readonly founders?: {
    readonly names: readonly string[];
    /** Whether the names mean the same in every window; if not, they are matched across the flanks. */
    readonly named: boolean;
    /** `[site][founder]`: the probability of ALT. */
    readonly alleles: Float32Array;
    /** `[site][founder]`: each founder's share of the cohort's haplotypes. */
    readonly usage?: Float32Array;
  };
  /** Each site's fitted genetic distance from the window's first. */
  readonly centimorgans?: Float64Array;
  /** The log-likelihood after each round, for each start. */
  readonly convergence?: readonly (readonly number[])[];
}

/** What `diagnose` gave for one window. */
export interface DiagnosedWindow<Diagnosis = unknown> {
  readonly diagnosis: Diagnosis;
  /** All the window's sites. */
  readonly sites: Sites;
  /** Those that it reports. Count only these, as the others belong to its neighbours. */
  readonly core: Span;
}

/** The context in which a model sums up a run. */
export interface SummaryContext<Options> {
  readonly options: Options;
  /** All the run's samples. */
  readonly samples: readonly string[];
  /** For warnings with the counts of the whole run. */
  readonly warn: Warn;
}

/**
 * A way to turn evidence into genotypes. It opens no file, starts no thread and prints nothing.
 *
 * `Parameters` is plain data (objects, arrays, typed arrays), as it crosses threads and is saved.
 */
export interface Model<
  Schema extends OptionSchema = OptionSchema,
  Parameters = unknown,
  E extends Evidence = Evidence,
> extends Analysis<Schema, E> {
  /** Change it when saved parameters would mean something else. 1 unless given. */
  readonly parametersVersion?: number;
  /** The number of starts when the user gives none; 1 unless given. */
  readonly starts?: number;
  /**
   * The optional parts of the posteriors that `decode` can give. With `parentalPhase`, a child of a genotyped parent has
   * its haplotypes in the order of its parents in every window, so they are not exchanged at a join.
   */
  readonly gives?: readonly ('phase' | 'founderDosages' | 'haplotypeDosages' | 'parentalPhase')[];
  /** A run that is given panels of so many haplotypes, and no `--model`, is told of this one. */
  readonly suitsPanelsFrom?: number;
  /** Set it to false if `fit` must see all the evidence; the run then has no estimate of its accuracy. */
  readonly holdOut?: boolean;
  /**
   * Whether its steps may run on the thread of its `fit`, without a copy of their input: they change none of it but arrays
   * in shared memory, and `fit` keeps nothing in a kernel that they use. A worker can then take a whole window, which is
   * faster for a genome on many cores and for small contigs.
   */
  readonly pureSteps?: boolean;
  /** Set it if the model allows for bad sites itself. One that gets a FILTER then keeps all its evidence. */
  readonly learnsSiteErrors?: boolean;

  /**
   * Whether a model that needs fragments can take likelihoods too. It then gets them from a file of calls or deep
   * likelihoods, each of which would make many reads.
   */
  takesLikelihoods?(options: OptionsOf<Schema>): boolean;

  /**
   * Learns one window's parameters, once for each start. A model without `steps` is fitted on a worker
   * thread. One with `steps` is fitted on the coordinating thread, and hands its heavy work to `context.run`.
   */
  fit(window: Window<E>, context: FitContext<OptionsOf<Schema>, E>): Parameters | Promise<Parameters>;

  /** Gives the posteriors of some samples, on a worker thread. They may be samples that `fit` never saw. */
  decode(parameters: Parameters, window: Window<E>, request: DecodeRequest<OptionsOf<Schema>>): Posteriors;

  /** Makes one set of parameters from all starts. Without it, the starts' posteriors are averaged. */
  combine?(
    fits: readonly Parameters[],
    window: Window<E>,
    context: CombineContext<OptionsOf<Schema>, Parameters, E>,
  ): Parameters | Promise<Parameters>;

  /**
   * Whether a start ended with nothing left to mend, and not for want of rounds. With it, and no `--starts`, `starts` is only the
   * most: a window whose first start predicts held-out evidence all but perfectly gets no other, or one if it did not settle.
   */
  isSettled?(parameters: Parameters): boolean;

  /** Gives values to the options that are `auto`. It is called once for a run, and only if there are any. */
  tune?(window: Window<E>, context: TuneContext<OptionsOf<Schema>>): Promise<Partial<OptionsOf<Schema>>>;

  /** The samples none of whose evidence may be held out, such as the founders of a cross. */
  spared?(window: Window<E>, options: OptionsOf<Schema>): readonly number[];

  /** True if the samples are taken for inbred lines, so that calls without heterozygotes need no warning. */
  expectsInbreds?(options: OptionsOf<Schema>, inputs: Inputs): boolean;

  /** True if its posteriors lack heterozygotes by design. Foreign reads and reference bias are then not sought by them. */
  missesHeterozygotes?(options: OptionsOf<Schema>): boolean;

  /** Sets of samples, such as families, that are cheaper to decode in one request. */
  groups?(window: Window<E>): readonly (readonly number[])[];

  /** True if `fit` ignores the samples, as with a panel; they are then taken a batch at a time. */
  fitsWithoutSamples?(options: OptionsOf<Schema>, shape: Shape): boolean;

  /**
   * The most samples that `tune` and `fit` need. Of a larger cohort without a pedigree they see so many, evenly
   * spread, and all are then decoded a batch at a time.
   */
  mostFitSamples?(options: OptionsOf<Schema>, shape: Shape): number;

  describe?(parameters: Parameters, window: Window<E>, options: OptionsOf<Schema>): FitDescription;

  /**
   * Gives plain data about the first fit of a window, for `summarise`, on a worker thread. Where samples are taken
   * a batch at a time, `window` has only those that `fit` saw.
   */
  diagnose?(parameters: Parameters, window: Window<E>, options: OptionsOf<Schema>): unknown;

  /** Sums up a run from what `diagnose` gave. The windows come in genome order, and are read as they are asked for. */
  summarise?(windows: Iterable<DiagnosedWindow>, context: SummaryContext<OptionsOf<Schema>>): ModelFindings;
}
