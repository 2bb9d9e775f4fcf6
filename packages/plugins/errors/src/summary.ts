import { sum, type CommandSummary, type Inputs, type Warn } from 'weft/plugin-kit';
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

/** The rows of `bySite`. A record's Mendel errors join the row of a window that has its position. */
function siteRows(tallies: readonly Tally[]): (string | number)[][] {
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
    return kept.map(({ position, counts }) => [contig, position, ...cellsOf(counts, 0)]);
  });
}

const format = (count: number) => Math.round(count).toLocaleString('en-US');

export function summarise(
  tallies: readonly Tally[],
  { samples, warn }: Inputs & { readonly warn: Warn },
): CommandSummary {
  const bySample = new Float64Array(COUNTS * samples.length);
  for (const tally of tallies) tally.samples.forEach((count, i) => (bySample[i] += count));
  const total = (what: number) => sum(bySample.filter((_, i) => i % COUNTS === what));
  const mendelErrors = sum(
    tallies.map(({ sites }) => sum(sites.filter((_, i) => i % COUNTS === MENDEL_ERRORS))),
  );
  const byParent = summariseParents(tallies, samples, warn);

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
      `Heterozygous calls of haploid samples were not tested (${format(heterozygotes)} in all). ` +
        'Check the sexes, and that --ploidy names the right assembly.',
    );
  }

  const rate = (100 * total(EXPECTED_ERRORS)) / Math.max(1, total(CALLS));
  return {
    lines: [
      `Calls tested: ${format(total(CALLS))}. Likely errors: ${format(total(LIKELY_ERRORS))}. ` +
        `Estimated error rate: ${rate.toPrecision(2)}%.`,
      byParent.rows.length > 0 || tallies.some(({ ofRecords }) => ofRecords?.hasTrios)
        ? `Mendel errors: ${format(mendelErrors)}.`
        : 'No parent was genotyped with its child, so there was no Mendel check.',
    ],
    tables: {
      bySample: {
        columns: ['SAMPLE', ...COLUMNS],
        rows: samples.map((name, i) => [name, ...cellsOf(bySample, i)]),
      },
      bySite: {
        columns: ['CHROM', 'POS', ...COLUMNS],
        rows: siteRows(tallies),
      },
      byParent,
    },
  };
}
