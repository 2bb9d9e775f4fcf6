import { barX, ruleX, text } from '@observablehq/plot';
import { median, sum, type FindingColumn, type ModelFindings } from '@weft/core';
import type { Cell } from '@weft/formats/tables';
import { greatest } from '../numbers.ts';
import { PLAIN } from '../plots/colors.ts';
import type { Figure } from '../plots/figure.ts';
import { countAxis, ranked, scatter } from '../plots/scatter.ts';
import { tableOf, type Section, type ShownTable } from '../section.ts';
import { shareLost, type Outlier, type Sample } from '../verdict/outliers.ts';
import { capitalised, columnName, percent, rounded, shortened, spaced } from '../words.ts';
import { cellsOf, shownColumns } from './declared-columns.ts';

/** Depth, reads lost to each filter, and how sure the model is, by sample. */
export function samplesSection(
  samples: readonly Sample[],
  outliers: readonly Outlier[],
  hasReads: boolean,
  findings?: Pick<ModelFindings, 'bySample' | 'judgesSamples'>,
): Section {
  const outlying = new Set(outliers.map(({ sample }) => sample));
  const points = (y: (sample: Sample) => number | undefined) =>
    samples.map((sample) => ({
      x: sample.depth,
      y: y(sample) ?? NaN,
      name: shortened(sample.name, 40),
      flagged: outlying.has(sample.name),
    }));
  const depths = samples.map(({ depth }) => depth);
  // One deep sample would otherwise squeeze all the rest into a corner.
  const type = greatest(depths) > 8 * median(depths) ? ('sqrt' as const) : undefined;
  const depthAxis = {
    label: hasReads ? 'Usable depth at the sites' : 'Depth, or share of sites with a genotype',
    type,
  };
  const againstDepth = (
    title: string,
    note: string,
    label: string,
    y: (sample: Sample) => number | undefined,
  ) => scatter({ title, note }, points(y), { x: depthAxis, y: { label } });
  const filters = [...new Set(samples.flatMap(({ reads }) => Object.keys(reads?.lost ?? {})))];

  const figures = [
    scatter(
      {
        title: hasReads ? 'Depth by sample' : 'Data by sample',
        note: `The ${hasReads ? 'bases that passed every filter' : 'data that the input has'}, at an average site. The median is ${rounded(median(depths))}.`,
      },
      ranked(points(({ depth }) => depth)),
      { x: countAxis('Samples, from least to most'), y: { ...depthAxis, zero: true } },
    ),
    lossesByFilter(samples, filters),
    againstDepth(
      'Reads lost, by sample',
      'A sample that loses far more than the rest has a poor library, or was aligned differently.',
      'Reads lost to all filters (%)',
      (sample) => 100 * (shareLost(sample) ?? NaN),
    ),
    againstDepth(
      'Confidence by sample',
      'It should rise with depth. A deep sample with low confidence fits the model badly, and may be of another population.',
      'Mean probability of the best genotype',
      ({ confidence }) => confidence,
    ),
    againstDepth(
      'Heterozygosity by sample',
      findings?.judgesSamples
        ? 'The model judges each sample by what it expects of it, so one far from the rest may well be sound.'
        : 'A sample far above the rest may be a mixture of two.',
      'Expected share of heterozygous sites',
      ({ heterozygosity }) => heterozygosity,
    ),
  ];
  const outlierTable = tableOf('outliers', outliers, {
    SAMPLE: ({ sample }) => sample,
    REASONS: ({ reasons }) => reasons.join(', '),
  });
  const tables = [
    { ...outlierTable, title: 'Outlying samples' },
    sampleTable(samples, filters, findings?.bySample?.columns),
  ];
  return { title: 'Samples', figures, tables };
}

function lossesByFilter(samples: readonly Sample[], filters: readonly string[]): Figure | undefined {
  const seen = sum(samples.map(({ reads }) => reads?.seen ?? 0));
  const bars = filters
    .map((filter) => ({
      y: capitalised(spaced(filter)).replace('qc', 'QC'),
      x: (100 * sum(samples.map(({ reads }) => reads?.lost[filter] ?? 0))) / seen,
    }))
    .filter(({ x }) => x > 0)
    .sort((a, b) => b.x - a.x);
  if (bars.length === 0) return undefined;
  const label = ({ x }: { x: number }) => percent(x / 100);
  return {
    title: 'Reads lost to each filter',
    note: 'Over all samples. A read counts under the first filter that took it.',
    options: {
      marginLeft: 120,
      marginRight: 60,
      x: { label: 'Reads (%)', grid: true },
      y: { label: 'Filter', domain: bars.map(({ y }) => y), grid: false, padding: 0.4, tickSize: 0 },
      marks: [
        barX(bars, { x: 'x', y: 'y', fill: PLAIN }),
        text(bars, { x: 'x', y: 'y', text: label, dx: 4, textAnchor: 'start' }),
        ruleX([0]),
      ],
    },
  };
}

function sampleTable(
  samples: readonly Sample[],
  filters: readonly string[],
  modelColumns: readonly FindingColumn[] = [],
): ShownTable {
  const lost = filters.map((filter) => {
    const column = `LOST_${columnName(filter)}`;
    return [column, ({ reads }: Sample) => reads?.lost[filter]] as const;
  });
  const columns: Record<string, (sample: Sample) => Cell> = {
    SAMPLE: ({ name }) => name,
    DEPTH: ({ depth }) => depth,
    READS: ({ reads }) => reads?.seen,
    ...Object.fromEntries(lost),
    CONFIDENCE: ({ confidence }) => confidence,
    HETEROZYGOSITY: ({ heterozygosity }) => heterozygosity,
    CONTAMINATION: ({ contamination }) => contamination,
    CALL_RATE: ({ callRate }) => callRate,
    R2: ({ score }) => score?.r2,
    CONCORDANCE: ({ score }) => score?.concordance,
  };
  const added = cellsOf(modelColumns, columns, ({ found }: Sample) => found);
  const table = tableOf('samples', samples, { ...columns, ...added });
  return { ...table, title: 'All samples', sortable: shownColumns(table, modelColumns) };
}
