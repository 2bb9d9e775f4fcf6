import { counted, type CommandRunSummary, type CommandVerdict } from '@weft/core';
import type { Outlier } from './outliers.ts';
import { commonAdvice, type Verdict } from './verdict.ts';

const UNJUDGED: CommandVerdict = { level: 'unknown', headline: 'The analysis is finished' };

/** From the worst. No analysis is better than the genotypes that it stands on. */
const DOUBTS = ['poor', 'caution'] as const;

/** A command's own verdict, lowered by outlying samples and by the verdict on the imputation that it began with. */
export function judgeCommand(
  summary: CommandRunSummary,
  outliers: readonly Outlier[],
  imputed?: Verdict,
): Verdict {
  const { level, headline, grounds = [], next = [] } = summary.verdict ?? UNJUDGED;
  const isUnsure = outliers.length > 0 || imputed?.level === 'unknown';
  const levels = [level, imputed?.level, level === 'good' && isUnsure && 'caution'];
  const clauses = [
    headline,
    ...(imputed && imputed.level !== 'good' ? [imputed.headline.replace(/^T/, 't')] : []),
    ...(outliers.length > 0 ? [`${counted(outliers.length, 'sample')} to check`] : []),
  ];
  return {
    level: DOUBTS.find((doubt) => levels.includes(doubt)) ?? level,
    headline: clauses.join('; '),
    grounds: [...summary.lines, ...grounds, ...(imputed?.grounds ?? [])],
    next: [...commonAdvice(outliers, summary.warnings), ...next.map((text) => ({ text }))],
  };
}
