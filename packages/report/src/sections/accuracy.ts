import { dot, line } from '@observablehq/plot';
import { counted, type Score } from '@weft/core';
import { colorOf, legendOf } from '../plots/colors.ts';
import type { Figure } from '../plots/figure.ts';
import { diagonal } from '../plots/guides.ts';
import { countAxis, ranked, scatter } from '../plots/scatter.ts';
import { tableOf, type Section } from '../section.ts';
import type { Outlier } from '../verdict/outliers.ts';
import { frequencyRange, percent, shortened } from '../words.ts';

/** The comparison with true genotypes. */
export function accuracySection(score: Score, outliers: readonly Outlier[]): Section {
  const outlying = new Set(outliers.map(({ sample }) => sample));
  const samples = score.bySample.map(({ name, r2 = NaN }) => ({
    y: r2,
    name: shortened(name, 40),
    flagged: outlying.has(name),
  }));
  const lowest = Math.min(...score.calibration.flatMap((bin) => [bin.meanProbability, bin.shareRight]));
  const domain = [Math.min(0.9, Math.floor(10 * lowest) / 10), 1];
  const figures = [
    frequencyFigure(score),
    scatter(
      {
        title: 'Accuracy by sample',
        note: 'A sample far below the rest, and not for want of depth, may have been mislabelled in one of the two files.',
      },
      ranked(samples),
      { x: countAxis('Samples, from worst to best'), y: { label: 'r²' } },
    ),
    scatter(
      {
        title: 'Calibration',
        note: 'On the diagonal, a genotype is right as often as GP says. Below it, the model is too sure of itself.',
      },
      score.calibration.map((bin) => ({
        x: bin.meanProbability,
        y: bin.shareRight,
        name: counted(bin.genotypes, 'genotype'),
      })),
      {
        x: { label: 'Probability of the best genotype', domain },
        y: { label: 'Share that is right', domain },
      },
      [diagonal(domain)],
    ),
  ];
  const tables = [
    tableOf('accuracy-by-frequency', score.byFrequency, {
      MAF_FROM: ({ from }) => from,
      MAF_TO: ({ to }) => to,
      SITES: ({ sites }) => sites,
      R2: ({ r2 }) => r2,
      CONCORDANCE: ({ concordance }) => concordance,
    }),
    tableOf('calibration', score.calibration, {
      FROM: ({ from }) => from,
      TO: ({ to }) => to,
      GENOTYPES: ({ genotypes }) => genotypes,
      MEAN_PROBABILITY: ({ meanProbability }) => meanProbability,
      SHARE_RIGHT: ({ shareRight }) => shareRight,
    }),
  ];
  return { title: 'Accuracy against the truth', figures, tables };
}

function frequencyFigure({ byFrequency, frequenciesFrom, phase }: Score): Figure | undefined {
  if (byFrequency.length === 0) return undefined;
  const x = byFrequency.map(frequencyRange);
  const marks = (['r2', 'concordance'] as const).map((y, series) => [
    line(byFrequency, { x, y, stroke: colorOf(series) }),
    dot(byFrequency, {
      x,
      y,
      fill: colorOf(series),
      title: byFrequency.map(({ sites }) => counted(sites, 'site')),
    }),
  ]);
  const switches = phase ? ` The switch error of the phase is ${percent(phase.switchError)}.` : '';
  return {
    title: 'Accuracy by frequency',
    note: `Judge by r²: at a rare site, concordance is high even if no carrier is found.${switches}`,
    legend: legendOf(['r² of the dosage', 'Concordance']),
    options: {
      x: {
        label: `${frequenciesFrom === 'truth' ? 'True' : 'Imputed'} minor allele frequency (%)`,
        type: 'point',
        domain: x,
      },
      y: {
        label: 'Accuracy',
        domain: [
          Math.min(0.98, ...byFrequency.flatMap(({ r2 = 1, concordance = 1 }) => [r2, concordance])),
          1,
        ],
        nice: true,
      },
      marks,
    },
  };
}
