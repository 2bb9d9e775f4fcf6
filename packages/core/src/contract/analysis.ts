import type { Warn } from '../errors.ts';
import type { Genotypes } from '../genotypes.ts';
import type { Evidence, Window } from '../window.ts';
import type { OptionSchema, OptionsOf } from './options.ts';

/** Whether an input must or may be given. One that is not mentioned is refused. */
export type Need = 'required' | 'optional';

/** The inputs that a model or a command takes. */
export interface Needs<E extends Evidence = Evidence> {
  readonly evidence: E['form'];
  /** What a {@link GenotypeCommand} gives in place of `evidence`. */
  readonly genotypes?: Genotypes['form'];
  readonly pedigree?: Need;
  readonly panel?: Need;
  /** Whether it reads its panels through `compactPanelsOf`, so that no byte need be held for each allele. */
  readonly compactPanels?: boolean;
  readonly map?: Need;
  /** Only of a command: traits from `--phenotypes`. */
  readonly phenotypes?: Need;
  /** Only of a command: the columns of that table that `--covariates` names. */
  readonly covariates?: Need;
}

/** The size of a piece of work, known before any read is. */
export interface Shape {
  readonly samples: number;
  readonly sites: number;
  /** From the first site to the last. */
  readonly basePairs: number;
  /** Over all panels; 0 without one. */
  readonly panelHaplotypes: number;
  /** Whether the input is a genotype file that is read as likelihoods. */
  readonly hasLikelihoods?: boolean;
}

/** The size of the work on one window. */
export interface WindowShape extends Shape {
  readonly starts: number;
  /** The mean observations of a sample at a site. Until the evidence is read, it is a guess. */
  readonly depth?: number;
}

/** How a contig is cut. A contig of up to `sites + 2 * flank` sites stays whole. */
export interface WindowSize {
  /** The most sites that one window reports; `Infinity` keeps every contig whole. */
  readonly sites: number;
  /** The sites on either side that it sees but leaves to its neighbours. */
  readonly flank: number;
}

/** What one window costs, besides its evidence and posteriors. */
export interface Cost {
  /** Memory held for the window, whatever the number of threads. */
  readonly windowBytes: number;
  /** Memory that each thread needs. */
  readonly threadBytes: number;
  /** CPU time on a recent server core. */
  readonly cpuSeconds: number;
}

/** A table that the user can ask for, with a flag of the table's name that takes a file. */
export interface TableSpec {
  readonly summary: string;
  /**
   * What a row is about, and so its first columns: `site` (CHROM POS) unless given. A command's table may also be by
   * `sitePair` (CHROM POS POS2), by `samplePair` at a site (SAMPLE1 SAMPLE2 CHROM POS), or by `none`.
   */
  readonly key?: 'site' | 'sitePair' | 'samplePair' | 'none';
  /** Whether the rows of a table by site also name a SAMPLE. */
  readonly bySample?: boolean;
  /** The columns after those of the key. */
  readonly columns: readonly string[];
}

/**
 * Work that can run on another thread. Its input and output are plain data and are copied, except for arrays
 * made by `sharedArray`. It keeps no state between calls.
 */
export type Step<Input, Output, E extends Evidence = Evidence, W = Window<E>> = (
  input: Input,
  window: W,
) => Output;

/** What the engine lends to a plugin while it works on a window. */
export interface Context<Options, E extends Evidence = Evidence, W = Window<E>> {
  readonly options: Options;
  /** The only source of randomness: seed a `Random` from it. */
  readonly seed: number;
  /** Runs one of the plugin's `steps` on the thread pool. Start many, then await them in a fixed order. */
  readonly run: <Input, Output>(step: Step<Input, Output, E, W>, input: Input) => Promise<Output>;
  readonly warn: Warn;
  /** Tells how much of this call is done, from 0 to 1. */
  readonly progress: (fraction: number) => void;
}

/** What models and commands both declare. */
export interface Analysis<
  Schema extends OptionSchema = OptionSchema,
  E extends Evidence = Evidence,
  W = Window<E>,
> {
  readonly name: string;
  /** One line for `--help`. */
  readonly summary: string;
  readonly options?: Schema;
  readonly needs: Needs<E>;
  /** Every function that it passes to {@link Context.run}. */
  readonly steps?: Readonly<Record<string, Step<never, unknown, E, W>>>;
  readonly tables?: Readonly<Record<string, TableSpec>>;
  /** Whether it can give origin segments, which `--segments` writes as BED. */
  readonly segments?: boolean;
  /** Gives values, from what the inputs say, to options that the user left out. It is called before `check`. */
  defaults?(options: OptionsOf<Schema>, inputs: Inputs, warn: Warn): Partial<OptionsOf<Schema>>;
  /** Throws a `UsageError` if the options do not fit the inputs. It is called before any read is. */
  check?(options: OptionsOf<Schema>, inputs: Inputs): void;
  /** `shape` is that of the whole contig. */
  windowSize?(options: OptionsOf<Schema>, shape: Shape): WindowSize;
  cost?(options: OptionsOf<Schema>, shape: WindowShape): Cost;
}

/** What is known of a run's inputs before their evidence is read. */
export interface Inputs extends Pick<Window, 'samples' | 'pedigree' | 'phenotypes' | 'covariates'> {
  readonly panelNames: readonly string[];
  readonly hasMap: boolean;
  /**
   * The founders that the file of a cross names, a backcross's recurrent parent first. Each is a sample, unless it has
   * an `allele`: the genotypes are then coded by founder, and it carries that allele at every site.
   */
  readonly founders?: readonly { readonly name: string; readonly allele?: 'REF' | 'ALT' }[];
  /** How `file` says that its cross was made, unless there is a pedigree. With `guess`, it is assumed for that reason. */
  readonly design?: { readonly code: string; readonly file: string; readonly guess?: string };
}
