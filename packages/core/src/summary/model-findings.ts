/** A column of a plugin's findings by sample or by site. */
export interface FindingColumn {
  /** Its heading in a table, such as `CROSSOVERS`. */
  readonly name: string;
  /** The report plots a column of numbers that has this. Columns with one title are shares, and are stacked. */
  readonly plot?: {
    readonly title: string;
    /** The label of the axis, or in a stack, of this share. */
    readonly label: string;
    /** How to read it. */
    readonly note?: string;
    /** Set it if flags have no bearing on this column, so that they are not marked. */
    readonly ignoresFlags?: boolean;
    /** Along the genome: a line is drawn at this value, and where rows must be left out, the peaks stay. */
    readonly threshold?: number;
  };
}

/** What a plugin found of one sample or site. */
export interface FindingCells {
  /** One for each column; null where there is no value. */
  readonly cells: readonly (string | number | null)[];
  /** What is wrong with it, in a few words; absent if nothing is. */
  readonly flag?: string;
}

/** A row of the findings by sample. */
export interface SampleFinding extends FindingCells {
  readonly sample: string;
}

/** A row of the findings by site. */
export interface SiteFinding extends FindingCells {
  readonly contig: string;
  readonly position: number;
}

/** A reason not to trust a result, whatever its estimate of accuracy. */
export interface Doubt {
  /** The best verdict that the run can still get. */
  readonly level: 'caution' | 'poor';
  /** A sentence: what was seen, and how often. */
  readonly reason: string;
  /** A sentence: what to do. */
  readonly remedy: string;
}

/** A whole-run table of a model. */
export interface FindingTable {
  /** The stem of its file among the report's tables. */
  readonly name: string;
  readonly title: string;
  readonly columns: readonly string[];
  readonly rows: readonly FindingCells['cells'][];
}

/** What the report draws of a plugin's findings: each column that has a `plot`. */
export interface Figures {
  /** At most one row for a sample. Its columns join the report's table of samples. */
  readonly bySample?: { readonly columns: readonly FindingColumn[]; readonly rows: readonly SampleFinding[] };
  /** In genome order. A summary keeps up to 4,000 flagged rows and 4,000 others, evenly spread. */
  readonly bySite?: { readonly columns: readonly FindingColumn[]; readonly rows: readonly SiteFinding[] };
}

/** What a model says of a whole run, for the closing lines and the report. It is plain JSON. */
export interface ModelFindings extends Figures {
  /** The heading of its part of the report. */
  readonly title: string;
  /** Sentences with the figures of the whole run. A summary keeps 20. */
  readonly lines?: readonly string[];
  /** A summary keeps 20, each with up to 4,000 rows, evenly spread. */
  readonly tables?: readonly FindingTable[];
  /** Set it if sound samples differ widely in heterozygosity and confidence. The report then leaves those to the flags. */
  readonly judgesSamples?: boolean;
  /** It is also given as a warning. */
  readonly doubt?: Doubt;
}

/** Figures as a summary holds them. */
export interface FiguresSummary extends Figures {
  /** The flagged sites, with those that `bySite` has no room for. */
  readonly flaggedSites: number;
}

/** A model's findings as a summary holds them. */
export interface FindingsSummary extends ModelFindings, FiguresSummary {}
