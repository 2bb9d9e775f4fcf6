import type { CommandRunSummary, ImputeSummary, ModelFindings, RunSummary, Score } from '@weft/core';
import type { Section } from './section.ts';
import { accuracySection } from './sections/accuracy.ts';
import { plotsOf } from './sections/declared-columns.ts';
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
import { findOutliers, type Outlier, type Sample } from './verdict/outliers.ts';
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
  return { input, ...(summary.kind === 'impute' ? ofImputation(summary, score) : ofCommand(summary)) };
}

function ofImputation(summary: ImputeSummary, score?: Score): Omit<Report, 'input'> {
  const findings = summary.modelFindings;
  const { samples, outliers, section } = judgeSamples(summary, findings, score);
  const sections = [
    ...(score ? [accuracySection(score, outliers)] : []),
    ...(findings ? [modelSection(findings, summary.contigs)] : []),
    section,
    ...fitSections(summary, samples),
    mosaicsSection(summary, summary.founderNames),
  ];
  return { verdict: judgeImputation(summary, outliers, score), outliers, sections };
}

function ofCommand(summary: CommandRunSummary): Omit<Report, 'input'> {
  const { figures, usage, reused } = summary;
  const imputation = summary.imputation && { ...summary.imputation, usage, reused };
  const ofModel = imputation?.modelFindings;
  const bySample = figures?.bySample ?? ofModel?.bySample;
  const { samples, outliers, section } = judgeSamples(imputation ?? summary, { ...ofModel, bySample });
  // Origins keep the colours that they have as shares.
  const shares = plotsOf(figures?.bySample?.columns ?? []).find(({ labels }) => labels.length > 1)?.labels;
  const sections = [
    findingsSection(summary),
    mosaicsSection(summary, shares ?? []),
    section,
    ...(imputation ? fitSections(imputation, samples) : []),
  ];
  return {
    verdict: judgeCommand(summary, outliers, imputation && judgeImputation(imputation, [])),
    outliers,
    sections,
  };
}

function judgeSamples(
  summary: RunSummary,
  findings?: Pick<ModelFindings, 'bySample' | 'judgesSamples'>,
  score?: Score,
) {
  const scores = new Map(score?.bySample.map((own) => [own.name, own]));
  const found = new Map(findings?.bySample?.rows.map((row) => [row.sample, row]));
  const mixtures = new Set(summary.kind === 'impute' ? summary.faults?.mixtures : []);
  const samples = summary.samples.map((sample) => ({
    ...sample,
    score: scores.get(sample.name),
    found: found.get(sample.name),
    isMixture: mixtures.has(sample.name),
  }));
  const outliers = summary.sites > 0 ? findOutliers(samples, findings?.judgesSamples) : [];
  return {
    samples,
    outliers,
    section: samplesSection(samples, outliers, summary.source === 'alignments', findings),
  };
}

const fitSections = (summary: ImputeSummary, samples: readonly Sample[]) => [
  ...(summary.faults ? [faultsSection(summary.faults, samples, summary.sites)] : []),
  sitesSection(summary),
  fitSection(summary),
  foundersSection(summary),
];
