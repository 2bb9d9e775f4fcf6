import { NO_CALL, type ParentCheck } from 'weft/plugin-kit';
import { errorProbability } from './scores.ts';
import type { Verdicts } from './tables.ts';

/** What is counted of each sample and site, as indices into a row of counts. */
export const [CALLS, MISSING, LIKELY_ERRORS, MENDEL_ERRORS, EXPECTED_ERRORS] = [0, 1, 2, 3, 4];
export const COUNTS = 5;

/** A parent and its child, here as indices into the samples. */
export interface ParentTally extends ParentCheck {
  /** The sites at which both are called, and those of them at which their calls differ. */
  readonly sites: number;
  readonly different: number;
}

/** The counts of one window's core, or of what a contig's records add to those. */
export interface Tally {
  readonly contig: string;
  /** `[sample][COUNTS]`. */
  readonly samples: Float64Array;
  /** The sites with a likely error or a Mendel error, and their counts, `[site][COUNTS]`. */
  readonly positions: Uint32Array;
  readonly sites: Float32Array;
  readonly parents: readonly ParentTally[];
  readonly haploidHeterozygotes: number;
  /** Of the cohort's founders and the panels. */
  readonly haplotypes: number;
  /** A window's rows of the table of flags. Those of release 0.1.0 do not count them. */
  readonly flags?: number;
  /** The place and the child of each of a window's Mendel errors. */
  readonly mendel?: { readonly positions: Uint32Array; readonly children: Uint32Array };
  /** Only if it is of records: whether any had a child with a genotyped parent. */
  readonly ofRecords?: { readonly hasTrios: boolean };
}

/** Each contig's tallies, in the order in which they come. */
export function byContig(tallies: readonly Tally[]): Map<string, Tally[]> {
  const groups = new Map<string, Tally[]>(tallies.map(({ contig }) => [contig, []]));
  for (const tally of tallies) groups.get(tally.contig)?.push(tally);
  return groups;
}

/** Counts a window's findings. `checks` are of its core, and name samples. */
export function tallyOf(verdicts: Verdicts, checks: readonly ParentCheck[], haplotypes: number): Tally {
  const { sites, core, judged, mendelErrors } = verdicts;
  const bySample = new Float64Array(COUNTS * judged.length);
  const bySite = new Float64Array(COUNTS * sites.positions.length);
  let haploidHeterozygotes = 0;
  judged.forEach((one, sample) => {
    const count = (site: number, what: number, amount: number) => {
      bySample[COUNTS * sample + what] += amount;
      bySite[COUNTS * site + what] += amount;
    };
    for (let site = core.from; site < core.to; site++) {
      if (one.own.calls[site] !== NO_CALL) {
        const probability = errorProbability(one, site);
        count(site, CALLS, 1);
        count(site, EXPECTED_ERRORS, probability);
        if (probability >= 0.5) count(site, LIKELY_ERRORS, 1);
      } else if (one.own.isChangeable(site)) count(site, MISSING, 1);
      else if (one.own.isHaploidHeterozygote(site)) haploidHeterozygotes++;
    }
  });
  for (const { site, implicated } of mendelErrors) {
    bySite[COUNTS * site + MENDEL_ERRORS]++;
    for (const sample of implicated) bySample[COUNTS * sample + MENDEL_ERRORS]++;
  }
  const flagged = [...sites.positions.keys()].filter(
    (site) => bySite[COUNTS * site + LIKELY_ERRORS] + bySite[COUNTS * site + MENDEL_ERRORS] > 0,
  );
  return {
    contig: sites.contig,
    samples: bySample,
    positions: Uint32Array.from(flagged, (site) => sites.positions[site]),
    sites: Float32Array.from(
      flagged.flatMap((site) => [...bySite.subarray(COUNTS * site, COUNTS * (site + 1))]),
    ),
    parents: checks.map((check) => ({ ...check, ...compareCalls(verdicts, check) })),
    haploidHeterozygotes,
    haplotypes,
    mendel: {
      positions: Uint32Array.from(mendelErrors, ({ site }) => sites.positions[site]),
      children: Uint32Array.from(mendelErrors, ({ trio }) => trio.child),
    },
  };
}

function compareCalls({ judged, core }: Verdicts, { child, parent }: ParentCheck) {
  const [own, other] = [judged[child].own.calls, judged[parent].own.calls];
  let [sites, different] = [0, 0];
  for (let site = core.from; site < core.to; site++) {
    if (own[site] === NO_CALL || other[site] === NO_CALL) continue;
    sites++;
    if (own[site] !== other[site]) different++;
  }
  return { sites, different };
}
