import { counted, listSome } from '@weft/core';
import type { Outlier } from './outliers.ts';

/** Something to do next. */
export interface Advice {
  readonly text: string;
  /** A shell command that does it. */
  readonly command?: string;
}

/** What a report begins with. */
export interface Verdict {
  readonly level: 'good' | 'caution' | 'poor' | 'unknown';
  readonly headline: string;
  /** The sentences that the headline rests on. */
  readonly grounds: readonly string[];
  readonly next: readonly Advice[];
}

/** Advice on outlying samples and on the run's warnings, which every kind of run can have. */
export function commonAdvice(outliers: readonly Outlier[], warnings: readonly string[]): Advice[] {
  const advice: Advice[] = [];
  if (outliers.length > 0) {
    const names = listSome(outliers.map(({ sample }) => sample));
    advice.push({
      text: `Check ${counted(outliers.length, 'outlying sample')}: ${names}. The reasons are under Samples.`,
    });
  }
  if (warnings.length > 0)
    advice.push({ text: `Read the ${warnings.length > 1 ? 'warnings' : 'warning'} below.` });
  return advice;
}
