import { clamp, evenSpans, NO_CALL, sum, WeftError } from '@weft/core';
import { streamPieces, type Cells, type RecordMatch } from '@weft/formats/genotypes';
import type { Piece } from '@weft/formats/sites';
import {
  CALL_AND_DEPTH,
  CALL_AND_QUALITY,
  calledGenotype,
  evidenceCells,
  isCall,
  kindOf,
  KIND_COUNT,
  PROBABILITIES,
  UNSUPPORTED,
  type KindRules,
} from '../cell-kinds.ts';
import { checkCallOptions, type CallOptions } from '../options.ts';
import { learnCallErrors, type CallErrors } from './call-errors.ts';
import { PriorFinder, type ProbabilityPrior } from './probability-prior.ts';

/** What a file's first records show of how to read its cells. */
export interface Survey extends KindRules {
  /** If any cell's evidence is its GP. */
  readonly prior?: ProbabilityPrior;
  /** If they were learnt. The losses are those beyond what DP and GQ explain. */
  readonly errors?: CallErrors;
}

const SURVEYED = { cells: 2 ** 21, leastSites: 256, mostSites: 4096 };
/** The survey ends once it has this many cells, if all of them have depths or likelihoods. */
const ENOUGH_CELLS = 2 ** 15;
const PIECE_RECORDS = 64;
/** A caller's default is 0/0. If this share of the calls without data are others, some other source made them. */
const REAL_CALLS = 0.05;
/** A loss within this of what DP and GQ explain is theirs. */
const LEAST_FURTHER_LOSS = 0.1;

/** The sites that hold about the first `records` records, in small pieces, so that reading can stop after any. */
export function firstPieces({ sites, matched }: RecordMatch, records: number): Piece[] {
  const sitesPerRecord = sites.count / Math.max(1, matched);
  const pieces: Piece[] = [];
  let left = Math.ceil(records * sitesPerRecord);
  for (let contig = 0; contig < sites.contigs.length && left > 0; contig++) {
    const count = Math.min(left, sites.contigs[contig].positions.length);
    for (const span of evenSpans(count, Math.ceil(PIECE_RECORDS * sitesPerRecord)))
      pieces.push({ contig, span });
    left -= count;
  }
  return pieces;
}

class Surveyor {
  readonly kinds = new Float64Array(KIND_COUNT);
  readonly priors = new PriorFinder();
  /** The calls without data that are not 0/0. */
  realCalls = 0;
  /** `[sample]`: its calls, and the sums over them of the losses that DP and that GQ foretell. */
  readonly foretold: Record<'calls' | 'byDepth' | 'byQuality', Float64Array>;
  readonly #rules: KindRules;

  constructor(samples: number, rules: KindRules) {
    const column = () => new Float64Array(samples);
    this.foretold = { calls: column(), byDepth: column(), byQuality: column() };
    this.#rules = rules;
  }

  /** Counts a record, and gives its diploid calls that are evidence. */
  add(cells: Cells): Int8Array {
    const { calls, byDepth, byQuality } = this.foretold;
    const row = new Int8Array(calls.length).fill(NO_CALL);
    const before = this.kinds[PROBABILITIES];
    for (let sample = 0; sample < row.length; sample++) {
      const kind = kindOf(cells, sample, this.#rules);
      const call = calledGenotype(cells, sample);
      this.kinds[kind]++;
      if (kind === UNSUPPORTED && call > 0) this.realCalls++;
      if (!isCall(kind) || cells.ploidy[sample] !== 2 || call === NO_CALL) continue;
      row[sample] = call;
      calls[sample]++;
      if (kind === CALL_AND_DEPTH) byDepth[sample] += 2 ** (1 - cells.totalDepths[sample]);
      if (kind === CALL_AND_QUALITY)
        byQuality[sample] += Math.min(1, 2 * 10 ** (-cells.qualities[sample] / 10));
    }
    if (this.kinds[PROBABILITIES] > before) this.priors.add(cells);
    return row;
  }
}

async function readFirstRecords(match: RecordMatch, options: CallOptions, rules: KindRules) {
  const samples = match.source.samples.length;
  const surveyor = new Surveyor(samples, rules);
  const { kinds } = surveyor;
  const pieces = firstPieces(match, clamp(SURVEYED.cells / samples, SURVEYED.leastSites, SURVEYED.mostSites));
  const rows: Int8Array[][] = [];
  const results = streamPieces(match, pieces, evidenceCells(samples, options), () => {
    const own: Int8Array[] = [];
    return { add: (site, cells) => void (own[site] = surveyor.add(cells)), finish: () => Object.values(own) };
  });
  for await (const { piece, result } of results) {
    rows[piece] = result;
    const doubtful = sum(kinds.subarray(PROBABILITIES)) + surveyor.realCalls;
    if (doubtful === 0 && sum(kinds) >= ENOUGH_CELLS) break;
  }
  return { surveyor, rows: rows.flat() };
}

/** Reads the first few million cells of a file. */
export async function surveyCells(match: RecordMatch, options: CallOptions): Promise<Survey> {
  checkCallOptions(options);
  const { path, samples } = match.source;
  if (samples.length === 0)
    throw new WeftError(
      `${path} is a sites-only file: it has no samples. Give it to --sites, or give genotypes.`,
    );
  const { field } = options;
  let { surveyor, rows } = await readFirstRecords(match, options, { field });
  const onlyCalls = field === 'GT' || (!field && sum(surveyor.kinds.subarray(UNSUPPORTED + 1)) === 0);
  const keepsUnsupported = onlyCalls && surveyor.realCalls > REAL_CALLS * surveyor.kinds[UNSUPPORTED];
  if (keepsUnsupported)
    ({ surveyor, rows } = await readFirstRecords(match, options, { field, keepsUnsupported }));
  const { calls, byDepth, byQuality } = surveyor.foretold;
  const rules = {
    field,
    keepsUnsupported,
    ...(surveyor.kinds[PROBABILITIES] > 0 && { prior: surveyor.priors.prior }),
  };
  if (!options.learn || sum(calls) === 0) return rules;

  const errors = learnCallErrors(rows, calls.length);
  const lost = sum(errors.losses.map((loss, sample) => loss * calls[sample]));
  // An array's GQ is a score of its own, and is low for calls that are all but certain.
  const ignoresQualities =
    errors.standing === 'checked' && sum(byQuality) > 3 * lost + LEAST_FURTHER_LOSS * sum(calls);
  const losses = errors.losses.map((loss, sample) => {
    const foretold =
      (byDepth[sample] + (ignoresQualities ? 0 : byQuality[sample])) / Math.max(1, calls[sample]);
    if (foretold === 0) return loss;
    return loss - foretold > LEAST_FURTHER_LOSS ? (loss - foretold) / (1 - foretold) : 0;
  });
  return { ...rules, ignoresQualities, errors: { ...errors, losses } };
}
