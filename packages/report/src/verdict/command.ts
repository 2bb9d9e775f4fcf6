import { counted, sum, type CommandRunSummary, type SummaryTable } from '@weft/core';
import { mean } from '../numbers.ts';
import { doubtsOf, numbersOf, SCORE_COLUMN, tableWith } from '../sections/command-tables.ts';
import { percent } from '../words.ts';
import type { Outlier } from './outliers.ts';
import { commonAdvice, type Verdict } from './verdict.ts';

const ERROR_GRADES = [
  { below: 0.005, level: 'good', headline: 'The genotypes have few errors' },
  { below: 0.02, level: 'caution', headline: 'The genotypes have more errors than a good array' },
  { below: Infinity, level: 'poor', headline: 'The genotypes have many errors' },
] as const;

/** A site at which this share of the calls is wrong is better dropped than mended. */
const BAD_SITE = 0.05;

const ORIGIN_GRADES = [
  { least: 0.9, level: 'good', headline: 'The origins are clear' },
  { least: 0.75, level: 'caution', headline: 'The origins are uncertain in places' },
  { least: -Infinity, level: 'poor', headline: 'The origins cannot be told apart well' },
] as const;

/** The verdict on a command's run: by its error rates or its origins, if it has either. */
export function judgeCommand(summary: CommandRunSummary, outliers: readonly Outlier[]): Verdict {
  const { level, headline, grounds, next } = judgeErrors(summary) ??
    judgeOrigins(summary) ?? {
      level: 'unknown',
      headline: 'The analysis is finished',
      grounds: [],
      next: [],
    };
  return {
    level: level === 'good' && outliers.length > 0 ? 'caution' : level,
    headline: outliers.length > 0 ? `${headline}; ${counted(outliers.length, 'sample')} to check` : headline,
    grounds: [...summary.lines, ...grounds],
    next: [...commonAdvice(outliers, summary.warnings), ...next],
  };
}

function judgeErrors(summary: CommandRunSummary): Verdict | undefined {
  const bySample = tableWith(summary, 'SAMPLE', SCORE_COLUMN);
  if (!bySample) return undefined;
  const rate = mean(testedRates(bySample));
  const grade = ERROR_GRADES.find(({ below }) => rate < below);
  if (!grade) return { level: 'unknown', headline: 'No genotype was tested', grounds: [], next: [] };

  const bySite = tableWith(summary, 'POS', SCORE_COLUMN);
  const badSites = bySite ? testedRates(bySite).filter((siteRate) => siteRate >= BAD_SITE).length : 0;
  const wrongParents = Object.values(summary.tables).flatMap(doubtsOf).filter(Boolean).length;
  const steps = [
    wrongParents > 0 && 'Mend the pedigree and run again: a wrong parent makes right genotypes look wrong.',
    badSites > 0 &&
      `Drop the sites at which ${percent(BAD_SITE)} or more of the calls seem wrong. The table by site has ${counted(badSites, 'such site')}.`,
    nextFile(summary),
  ];
  return {
    level: wrongParents > 0 && grade.level === 'good' ? 'caution' : grade.level,
    headline:
      wrongParents > 0 ? `The pedigree has ${counted(wrongParents, 'doubtful parent')}` : grade.headline,
    grounds: [],
    next: steps.flatMap((text) => (text ? { text } : [])),
  };
}

/** A row with no calls has a rate of 0, which says nothing. */
function testedRates(table: SummaryTable): number[] {
  const calls = numbersOf(table, 'CALLS');
  return numbersOf(table, SCORE_COLUMN).filter((rate, row) => Number.isFinite(rate) && calls[row] !== 0);
}

function nextFile({ corrections, gapsFilled, findings }: CommandRunSummary): string {
  // A summary that counts the gaps apart has a line with both numbers.
  if (corrections > 0 && gapsFilled !== undefined)
    return 'Go on with the corrected copy, in which each changed genotype is marked CORRECTED.';
  if (corrections > 0)
    return `Go on with the corrected copy, which differs in ${counted(corrections, 'genotype')}.`;
  if (!findings?.count) return 'No genotype was flagged, so go on with the file as it is.';
  return 'Run again with --corrected to replace the likely errors, or set them to missing. A flagged genotype with a low score is usually right.';
}

function judgeOrigins({ mosaics }: CommandRunSummary): Verdict | undefined {
  const segments = mosaics.flatMap((mosaic) => mosaic.segments);
  const lengths = segments.map(({ start, end }) => end - start + 1);
  const certainty = sum(segments.map(({ probability }, i) => probability * lengths[i])) / sum(lengths);
  const grade = ORIGIN_GRADES.find(({ least }) => certainty >= least);
  if (!grade) return undefined;
  const improve = 'Add sites or panel haplotypes, or join panels that are too alike to be told apart.';
  return {
    level: grade.level,
    headline: grade.headline,
    grounds: [
      `In the ${counted(mosaics.length, 'sample')} drawn below, the origins given have a mean probability of ${certainty.toFixed(2)}.`,
    ],
    next: [
      ...(grade.level === 'good' ? [] : [{ text: improve }]),
      {
        text: 'Make sure that every source of the samples has a panel: a stretch from one that has none goes to the nearest.',
      },
      { text: 'Where single segments matter, keep those with a probability of 0.9 or more.' },
    ],
  };
}
