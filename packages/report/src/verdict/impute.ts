import {
  counted,
  countOf,
  flagOf,
  sum,
  type Doubt,
  type ImputeSummary,
  type Score,
  type TuningSummary,
} from '@weft/core';
import { greatest, mean } from '../numbers.ts';
import { optionLabel, percent, shellWord } from '../words.ts';
import type { Outlier } from './outliers.ts';
import { commonAdvice, type Advice, type Verdict } from './verdict.ts';

/** The filters of the STITCH paper. */
export const LEAST_INFO = 0.4;
const LEAST_HWE = 1e-6;

const GRADES = [
  { least: 0.9, level: 'good', headline: 'The genotypes are accurate' },
  { least: 0.7, level: 'caution', headline: 'The genotypes are usable, with care' },
  { least: -Infinity, level: 'poor', headline: 'The genotypes are not reliable' },
] as const;

/** By this much may the posteriors overrate themselves before INFO misleads. */
const OVERCONFIDENT = 0.05;
/** Where this share of the well-imputed sites fails Hardy-Weinberg, the cohort is not mating at random. */
const STRUCTURED = 0.1;

/** Whether to trust an imputation: by the truth if there is any, and else by held-out evidence. */
export function judgeImputation(
  summary: ImputeSummary,
  outliers: readonly Outlier[],
  score?: Score,
): Verdict {
  if (summary.sites === 0) {
    const next = [{ text: 'Check the region and the site list.' }, ...commonAdvice([], summary.warnings)];
    return { level: 'unknown', headline: 'There was no site to impute', grounds: [], next };
  }
  const r2 = measuredR2(score) ?? summary.accuracy?.r2;
  const doubt = summary.modelFindings?.doubt;
  const grade = lowered(gradeOf(summary, score), doubt);
  const { level, headline } = grade ?? {
    level: 'unknown' as const,
    headline: 'The accuracy could not be checked',
  };
  const next = [
    ...(doubt ? [{ text: doubt.remedy }] : []),
    ...(level === 'unknown'
      ? [{ text: 'Give --truth, with genotypes of a few samples, to measure it.' }]
      : []),
    // More data do not mend a model that does not fit.
    ...(grade && grade.level !== 'good' && !doubt ? improvements(summary) : []),
    ...(doubt ? [] : overconfidence(summary, r2)),
    ...(summary.tuning ? choicesAtTheEdge(summary.tuning, summary) : []),
    ...commonAdvice(outliers, summary.warnings),
    siteFilter(summary),
  ];
  return { level, headline, grounds: [...(doubt ? [doubt.reason] : []), ...grounds(summary, score)], next };
}

type Grade = (typeof GRADES)[number];

/** A model's doubt caps the grade. It never makes an unchecked run usable. */
function lowered(grade: Grade | undefined, doubt?: Doubt): Grade | undefined {
  const isCapped = doubt?.level === 'poor' || (doubt && grade?.level === 'good');
  return isCapped ? GRADES.find(({ level }) => level === doubt.level) : grade;
}

/** An estimate earns a grade only if its interval reaches no more than this below that grade. */
const LEEWAY = 0.05;

function gradeOf({ accuracy, noEstimate }: ImputeSummary, score?: Score) {
  const [low = Infinity] = accuracy?.interval ?? [];
  const r2 = measuredR2(score) ?? (accuracy && Math.min(accuracy.r2, low + LEEWAY));
  const gradeAt = (value: number) => GRADES.find(({ least }) => value >= least);
  if (r2 !== undefined) return gradeAt(r2);
  // A check that is too rough for a number may still show that the result is poor.
  const best = noEstimate?.interval && gradeAt(noEstimate.interval[1]);
  return best?.level === 'poor' ? best : undefined;
}

function measuredR2(score?: Score): number | undefined {
  return score?.r2 ?? score?.common;
}

function grounds({ accuracy, noEstimate, filling, samples }: ImputeSummary, score?: Score): string[] {
  const sentences: string[] = [];
  const where = 'at sites with a minor allele frequency of 5% or more';
  const measured = measuredR2(score);
  if (score && measured !== undefined) {
    const whose = counted(score.bySample.length, 'sample');
    sentences.push(`Against the true genotypes of ${whose}, r² is ${measured.toFixed(3)} ${where}.`);
  }
  if (accuracy) {
    const basis = `Judged by ${countOf(accuracy.heldOutObservations)} observations that the fit did not see`;
    const interval = accuracy.interval?.map((end) => end.toFixed(3)).join(' to ');
    const [range, place] = [
      interval ? ` (95% interval ${interval})` : '',
      sentences.length > 0 ? '' : ` ${where}`,
    ];
    sentences.push(`${basis}, r² is about ${accuracy.r2.toFixed(3)}${range}${place}.`);
  } else if (noEstimate) sentences.push(`The accuracy cannot be estimated: ${noEstimate.reason}.`);
  if (filling) {
    const { kept, filled, missing } = filling;
    return [
      ...sentences,
      `${counted(kept, 'call')} were kept, and ${countOf(filled)} of ${counted(missing, 'gap')} filled.`,
    ];
  }
  const callRate = mean(samples.map((sample) => sample.callRate));
  return [...sentences, `${percent(callRate)} of the genotypes are certain enough to be called.`];
}

function improvements({ fixedOptions = [], shortFlags }: ImputeSummary): Advice[] {
  const fixed = fixedOptions.map((name) => (shortFlags?.[name] ? `-${shortFlags[name]}` : flagOf(name)));
  const choose = `Run again without ${fixed.join(' and ')}, so that ${fixed.length > 1 ? 'they are' : 'it is'} chosen from the data.`;
  return [
    { text: 'Analyse the dosages (DS), which carry the uncertainty, and not the calls (GT).' },
    ...(fixed.length > 0 ? [{ text: choose }] : []),
    { text: 'For more accuracy, add samples or depth, raise --starts, or use a reference panel.' },
  ];
}

function overconfidence({ accuracy, filling }: ImputeSummary, r2 = Infinity): Advice[] {
  if (!accuracy || filling || accuracy.claimedR2 - r2 <= OVERCONFIDENT) return [];
  return [
    {
      text: `Do not take INFO_SCORE or GP at face value: they claim an r² of ${accuracy.claimedR2.toFixed(2)}. Too many founders for the data is the usual cause.`,
    },
  ];
}

function choicesAtTheEdge({ chosen, trials }: TuningSummary, summary: ImputeSummary): Advice[] {
  return Object.entries(chosen).flatMap(([name, value]) => {
    const tried = new Set(trials.map(({ changes }) => Number(changes[name])).filter(Number.isFinite));
    if (tried.size < 2 || value !== greatest([...tried])) return [];
    return [
      {
        text: `The largest ${optionLabel(name, summary)} that was tried, ${value}, did best. A larger one may do better.`,
      },
    ];
  });
}

function siteFilter({ sitePoints, frequencyBins, sites, outputs, faults }: ImputeSummary): Advice {
  const informative = sitePoints.filter(({ info }) => info > LEAST_INFO);
  const isStructured =
    informative.filter(({ hwe }) => hwe <= LEAST_HWE).length > STRUCTURED * informative.length;
  const share = isStructured
    ? informative.length / sitePoints.length
    : sum(frequencyBins.map(({ goodSites }) => goodSites)) / sites;
  const text = isStructured
    ? `Keep the sites that are well imputed, about ${percent(share)}. Do not filter on HWE: many sites fail it, as they do in inbred lines, crosses and mixed populations.`
    : `Keep the sites that are well imputed and in Hardy-Weinberg proportions: ${percent(share)} of them.`;
  const passing = Object.keys(faults?.filteredSites ?? {}).length > 0 ? 'FILTER="PASS" && ' : '';
  const filter = `${passing}INFO_SCORE>${LEAST_INFO}${isStructured ? '' : ` && HWE>${LEAST_HWE.toExponential()}`}`;
  const vcf = outputs.at(0) ?? '';
  if (!/\.vcf(\.b?gz)?$/i.test(vcf)) return { text: `${text} The condition is ${filter}.` };
  return { text, command: `bcftools view -i '${filter}' -Oz -o filtered.vcf.gz ${shellWord(vcf)}` };
}
