import { countOf, sum, type CommandSummary, type Inputs, type Warn } from 'weft/plugin-kit';
import { summariseParents } from './parents.ts';
import {
  byContig,
  CALLS,
  COUNTS,
  EXPECTED_ERRORS,
  LIKELY_ERRORS,
  MENDEL_ERRORS,
  MISSING,
  type Tally,
} from './tally.ts';
import { figuresOf, verdictOf } from './verdict.ts';

export const SUMMARIES = {
  bySample: 'calls and errors by sample',
  bySite: 'calls and errors by site, for the sites that have an error',
  byParent: 'how well each parent fits each of its children',
};

const COLUMNS = ['CALLS', 'MISSING', 'LIKELY_ERRORS', 'MENDEL_ERRORS', 'ERROR_RATE'];
/** With fewer, little more is found than Mendel's rules find. */
const FEW_HAPLOTYPES = 24;

function cellsOf(counts: ArrayLike<number>, row: number): number[] {
  const at = COUNTS * row;
  const rate = counts[at + EXPECTED_ERRORS] / Math.max(1, counts[at + CALLS]);
  return [
    ...[CALLS, MISSING, LIKELY_ERRORS, MENDEL_ERRORS].map((what) => counts[at + what]),
    Number(rate.toPrecision(3)),
  ];
}

/** The counts of the sites that have an error. A record's Mendel errors join those of a window at its position. */
function siteCounts(tallies: readonly Tally[]) {
  return [...byContig(tallies)].flatMap(([contig, own]) => {
    const all = own.flatMap(({ positions, sites, ofRecords }) =>
      Array.from(positions, (position, i) => ({
        position,
        ofRecords,
        counts: sites.slice(COUNTS * i, COUNTS * (i + 1)),
      })),
    );
    const kept: typeof all = [];
    for (const row of all.sort((a, b) => a.position - b.position)) {
      const last = kept.at(-1);
      if (row.ofRecords && last?.position === row.position)
        last.counts[MENDEL_ERRORS] += row.counts[MENDEL_ERRORS];
      else kept.push(row);
    }
    return kept.map(({ position, counts }) => ({ contig, position, counts }));
  });
}

/** The rate of a row as its table gives it, or NaN if it has no call. */
const rateOf = (counts: ArrayLike<number>, row: number) =>
  counts[COUNTS * row + CALLS] > 0 ? (cellsOf(counts, row).at(-1) ?? NaN) : NaN;

export function summarise(
  tallies: readonly Tally[],
  { samples, warn, wanted = [] }: Inputs & { readonly warn: Warn; readonly wanted?: readonly string[] },
): CommandSummary {
  const bySample = new Float64Array(COUNTS * samples.length);
  for (const tally of tallies) tally.samples.forEach((count, i) => (bySample[i] += count));
  const total = (what: number) => sum(bySample.filter((_, i) => i % COUNTS === what));
  const mendelErrors = sum(
    tallies.map(({ sites }) => sum(sites.filter((_, i) => i % COUNTS === MENDEL_ERRORS))),
  );
  const { byParent, wrongParents } = summariseParents(tallies, samples, warn);

  const hasWindows = tallies.some(({ ofRecords }) => !ofRecords);
  const haplotypes = tallies.reduce((most, tally) => Math.max(most, tally.haplotypes), 0);
  if (hasWindows && haplotypes < FEW_HAPLOTYPES) {
    warn(
      `There are only ${haplotypes} independent haplotypes to learn from, so many errors will be missed. Add --panel.`,
    );
  }
  if (hasWindows && total(CALLS) === 0) {
    warn(
      'The input has no called genotypes, so none was tested. To call them from depths or likelihoods, use weft impute.',
    );
  }
  const heterozygotes = sum(tallies.map((tally) => tally.haploidHeterozygotes));
  if (heterozygotes > 0) {
    warn(
      `Heterozygous calls of haploid samples were not tested (${countOf(heterozygotes)} in all). ` +
        'Check the sexes, and that --ploidy names the right assembly.',
    );
  }

  const rate = (100 * total(EXPECTED_ERRORS)) / Math.max(1, total(CALLS));
  const bySite = siteCounts(tallies);
  const rates = {
    bySample: samples.map((sample, i) => ({ sample, rate: rateOf(bySample, i) })),
    bySite: bySite.map(({ counts, ...site }) => ({ ...site, rate: rateOf(counts, 0) })),
  };
  const flags = sum(tallies.map((tally) => tally.flags ?? tally.positions.length));
  const worst = { column: 'ERROR_RATE' };
  return {
    verdict: verdictOf(rates, { wrongParents, flags, isCorrected: wanted.includes('corrections') }),
    figures: figuresOf(rates),
    lines: [
      `Calls tested: ${countOf(total(CALLS))}. Likely errors: ${countOf(total(LIKELY_ERRORS))}. ` +
        `Estimated error rate: ${rate.toPrecision(2)}%.`,
      byParent.rows.length > 0 || tallies.some(({ ofRecords }) => ofRecords?.hasTrios)
        ? `Mendel errors: ${countOf(mendelErrors)}.`
        : 'No parent was genotyped with its child, so there was no Mendel check.',
    ],
    tables: {
      bySample: {
        columns: ['SAMPLE', ...COLUMNS],
        rows: samples.map((name, i) => [name, ...cellsOf(bySample, i)]),
        worst,
      },
      bySite: {
        columns: ['CHROM', 'POS', ...COLUMNS],
        rows: bySite.map(({ contig, position, counts }) => [contig, position, ...cellsOf(counts, 0)]),
        worst,
      },
      byParent,
    },
  };
}
