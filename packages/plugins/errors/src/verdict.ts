// What the report says and draws of a run.
import { counted, median, robustSpread, sum, type CommandVerdict, type Figures } from 'weft/plugin-kit';

/** The estimated share of wrong calls; NaN where none was tested. */
export interface ErrorRates {
  readonly bySample: readonly { readonly sample: string; readonly rate: number }[];
  /** Of the sites that have an error. */
  readonly bySite: readonly { readonly contig: string; readonly position: number; readonly rate: number }[];
}

const GRADES = [
  { below: 0.005, level: 'good', headline: 'The genotypes have few errors' },
  { below: 0.02, level: 'caution', headline: 'The genotypes have more errors than a good array' },
  { below: Infinity, level: 'poor', headline: 'The genotypes have many errors' },
] as const;

/** A site at which this share of the calls is wrong is better dropped than mended. */
const BAD_SITE = 0.05;

/** A sample stands out if its rate is above the median by all of these, among enough samples for a median. */
const OUTLYING = { deviations: 5, medians: 2, rate: 0.005, leastSamples: 8 };

const testedRates = ({ bySample }: ErrorRates) => bySample.map(({ rate }) => rate).filter(Number.isFinite);

export function verdictOf(
  rates: ErrorRates,
  { wrongParents, flags, isCorrected }: { wrongParents: number; flags: number; isCorrected: boolean },
): CommandVerdict {
  const tested = testedRates(rates);
  const grade = GRADES.find(({ below }) => sum(tested) / tested.length < below);
  if (!grade) return { level: 'unknown', headline: 'No genotype was tested' };
  const badSites = rates.bySite.filter(({ rate }) => rate >= BAD_SITE).length;
  const next = [
    wrongParents > 0 && 'Mend the pedigree and run again: a wrong parent makes right genotypes look wrong.',
    badSites > 0 &&
      `Drop the sites at which ${100 * BAD_SITE}% or more of the calls seem wrong. The table by site has ${counted(badSites, 'such site')}.`,
    isCorrected
      ? 'Go on with the corrected copy, in which each changed genotype is marked CORRECTED.'
      : flags === 0
        ? 'No genotype was flagged, so go on with the file as it is.'
        : 'Run again with --corrected to replace the likely errors, or set them to missing. A flagged genotype with a low score is usually right.',
  ];
  return {
    level: wrongParents > 0 && grade.level === 'good' ? 'caution' : grade.level,
    headline:
      wrongParents > 0 ? `The pedigree has ${counted(wrongParents, 'doubtful parent')}` : grade.headline,
    next: next.filter((step) => typeof step === 'string'),
  };
}

const rounded = (value: number) => Number(value.toPrecision(3));
const percentOf = (rate: number) => [Number.isFinite(rate) ? rounded(100 * rate) : null];
const plotted = (title: string, note: string) => [
  { name: 'ERROR_PERCENT', plot: { title, note, label: 'Estimated error rate (%)' } },
];

export function figuresOf(rates: ErrorRates): Figures {
  const tested = testedRates(rates);
  const usual = tested.length < OUTLYING.leastSamples ? NaN : median(tested);
  const limit =
    usual + Math.max(OUTLYING.deviations * robustSpread(tested), OUTLYING.medians * usual, OUTLYING.rate);
  return {
    bySample: {
      columns: plotted(
        'Errors by sample',
        'A sample far above the rest has poor DNA, is contaminated, or is not who the pedigree says.',
      ),
      rows: rates.bySample.map(({ sample, rate }) => ({
        sample,
        cells: percentOf(rate),
        ...(rate > limit && { flag: `high error rate (${rounded(rate)}; median ${rounded(usual)})` }),
      })),
    },
    bySite: {
      columns: plotted(
        'Errors by site',
        'A lone high site is a bad marker. A run of them points to a deletion, a duplication or a misplaced stretch of the map.',
      ),
      rows: rates.bySite.map(({ rate, ...site }) => ({ ...site, cells: percentOf(rate) })),
    },
  };
}
