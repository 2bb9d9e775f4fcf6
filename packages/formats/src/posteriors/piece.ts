import type { Sites } from '@weft/core';
import type { SampleTally, SiteStatistics } from './statistics.ts';

/** Finished records, which a file takes as they are. It is plain data, to be sent between threads or saved. */
export interface Records {
  readonly sites: Sites;
  readonly bytes: Uint8Array;
  /** In a VCF, each record's virtual offset within `bytes`, and lastly that of their end. */
  readonly offsets: Float64Array;
}

/** The records of some imputed sites, and their statistics. */
export interface Piece extends Records {
  readonly statistics: SiteStatistics;
  readonly sampleTally: SampleTally;
}

/** A file that is made by joining records in genome order. */
export interface Joiner<Part = Piece> {
  append(part: Part): void;
  /** Writes what goes beside the file, and gives all their names. */
  finish(): void;
  /** Removes what was written. It never throws, and does nothing after {@link finish}. */
  abort(): void;
}
