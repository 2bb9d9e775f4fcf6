import type { RunSummary, Score } from '@weft/core';
import type { Section } from './section.ts';
import { accuracySection } from './sections/accuracy.ts';
import { errorRatesOf, sharesOf } from './sections/command-tables.ts';
import { faultsSection } from './sections/faults.ts';
import { findingsSection } from './sections/findings.ts';
import { fitSection } from './sections/fit.ts';
import { foundersSection } from './sections/founders.ts';
import { modelSection } from './sections/model.ts';
import { mosaicsSection } from './sections/mosaics.ts';
import { samplesSection } from './sections/samples.ts';
import { sitesSection } from './sections/sites.ts';
import { judgeCommand } from './verdict/command.ts';
import { judgeImputation } from './verdict/impute.ts';
import { findOutliers, type Outlier } from './verdict/outliers.ts';
import type { Verdict } from './verdict/verdict.ts';

/** What a report is made from. */
export interface ReportInput {
  readonly summary: RunSummary;
  /** The comparison with true genotypes, if there were any. */
  readonly score?: Score;
  /** The version of weft. */
  readonly version: string;
  /** The command line, to be shown as it is. */
  readonly command?: string;
}

/** A report, before it is drawn or written. */
export interface Report {
  readonly input: ReportInput;
  readonly verdict: Verdict;
  readonly outliers: readonly Outlier[];
  readonly sections: readonly Section[];
}

/** Judges a run, and lays out the topics that apply to it. */
export function composeReport(input: ReportInput): Report {
  const { summary, score } = input;
  const scores = new Map(score?.bySample.map((own) => [own.name, own]));
  const errorRates = summary.kind === 'command' ? errorRatesOf(summary) : undefined;
  const findings = summary.kind === 'impute' ? summary.modelFindings : undefined;
  const found = new Map(findings?.bySample?.rows.map((row) => [row.sample, row]));
  const mixtures = new Set(summary.kind === 'impute' ? summary.faults?.mixtures : []);
  const samples = summary.samples.map((sample) => ({
    ...sample,
    score: scores.get(sample.name),
    errorRate: errorRates?.get(sample.name),
    found: found.get(sample.name),
    isMixture: mixtures.has(sample.name),
  }));
  const outliers = summary.sites > 0 ? findOutliers(samples, findings?.judgesSamples) : [];
  const bySample = samplesSection(samples, outliers, summary.source === 'alignments', findings);
  if (summary.kind === 'command') {
    const sections = [
      findingsSection(summary, outliers),
      mosaicsSection(summary, sharesOf(summary)?.origins ?? []),
      bySample,
    ];
    return { input, verdict: judgeCommand(summary, outliers), outliers, sections };
  }
  const sections = [
    ...(score ? [accuracySection(score, outliers)] : []),
    ...(findings ? [modelSection(findings, summary.contigs)] : []),
    bySample,
    ...(summary.faults ? [faultsSection(summary.faults, samples, summary.sites)] : []),
    sitesSection(summary),
    fitSection(summary),
    foundersSection(summary),
    mosaicsSection(summary, summary.founderNames),
  ];
  return { input, verdict: judgeImputation(summary, outliers, score), outliers, sections };
}
