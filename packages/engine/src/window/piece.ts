// What a finished window leaves for the join. Besides `head`, a piece has these records:
//   stripe/N           a FinishedStripe, or a HeldStripe if `head.held`
//   table/NAME/N       rows as text, for each stripe of the table that has any
//   segments           PlacedSegment[]
//   description, fits  the model's FitDescription, and its parameters if they are to be saved
//   check              a WindowCheck, for the estimate of accuracy
//   faults             WindowFaults, and `allowances` if the model is to be saved
//   corrections        Corrections, of a command
//   phasing            StoredPhasing, of a command that phases
//   calls              [site][sample] ALT counts, if they are to fill in a copy of the input
import type { FindingRow } from '@weft/core';
import type { HeldOutTally } from '@weft/fitting';
import type { SampleTally } from '@weft/formats/posteriors';
import type { FillingTally } from '../summary/filling.ts';
import type { Seam } from './seams.ts';

/** What every piece says of itself. */
export interface PieceHead {
  readonly warnings: readonly string[];
}

export interface ModelHead extends PieceHead {
  readonly heldOut: HeldOutTally;
  readonly starts?: number;
  /** If the input's calls are kept. */
  readonly filling?: FillingTally;
  readonly stripes: number;
  /** Whether its stripes wait for the join, which alone knows the order of its haplotypes and founders. */
  readonly held: boolean;
  /** Of all its stripes, unless they are held. */
  readonly sampleTally?: SampleTally;
  /** Where it has a neighbour. */
  readonly before?: Seam;
  readonly after?: Seam;
}

/** All that a piece of one of the passes that come first holds. */
export interface TallyHead extends PieceHead {
  readonly tally: unknown;
}

export interface CommandHead extends TallyHead {
  /** Of the command's main table: the rows of the core, those of each sample, and some of them. */
  readonly rowCount: number;
  readonly rowsBySample: Uint32Array;
  readonly someRows: readonly FindingRow[];
}

/** Genotypes to replace, by ascending site. Sites are indices into the contig's. */
export interface Corrections {
  readonly sites: Uint32Array;
  readonly samples: Uint32Array;
  readonly genotypes: Uint8Array;
}
