/** A column of a model's table by sample or by site. */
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
  };
}

/** What a model found of one sample or site. */
export interface FindingCells {
  /** One for each column; null where there is no value. */
  readonly cells: readonly (string | number | null)[];
  /** What is wrong with it, in a few words; absent if nothing is. */
  readonly flag?: string;
}

/** A row of a model's table by sample. */
export interface SampleFinding extends FindingCells {
  readonly sample: string;
}

/** A row of a model's table by site. */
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

/** What a model says of a whole run, for the closing lines and the report. It is plain JSON. */
export interface ModelFindings {
  /** The heading of its part of the report. */
  readonly title: string;
  /** Sentences with the figures of the whole run. A summary keeps 20. */
  readonly lines?: readonly string[];
  /** At most one row for a sample. Its columns join the report's table of samples. */
  readonly bySample?: { readonly columns: readonly FindingColumn[]; readonly rows: readonly SampleFinding[] };
  /** In genome order. A summary keeps up to 4,000 flagged rows and 4,000 others, evenly spread. */
  readonly bySite?: { readonly columns: readonly FindingColumn[]; readonly rows: readonly SiteFinding[] };
  /** A summary keeps 20, each with up to 4,000 rows, evenly spread. */
  readonly tables?: readonly FindingTable[];
  /** Set it if sound samples differ widely in heterozygosity and confidence. The report then leaves those to the flags. */
  readonly judgesSamples?: boolean;
  /** It is also given as a warning. */
  readonly doubt?: Doubt;
}

/** A model's findings as a summary holds them. */
export interface FindingsSummary extends ModelFindings {
  /** The flagged sites, with those that `bySite` has no room for. */
  readonly flaggedSites: number;
}
