import { countOf, type Score } from '@weft/core';

const WORST_SAMPLES = 3;

const fixed = (value: number | undefined) => value?.toFixed(4) ?? '-';
const percent = (share: number) => `${Number((100 * share).toPrecision(3))}%`;

/** A score as lines for a terminal: the main figures, and then tables. */
export function describeScore(score: Score): string[] {
  const { sites, bySample, byFrequency, calibration, phase, missing } = score;
  if (sites === 0) return ['The two files have no genotype in common, so nothing was scored.'];
  const worst = bySample
    .filter(({ r2 }) => r2 !== undefined)
    .sort((a, b) => (a.r2 ?? 0) - (b.r2 ?? 0))
    .slice(0, WORST_SAMPLES)
    .map(({ name, r2 }) => `${name.replace(/\p{Cc}/gu, '?')} ${fixed(r2)}`);
  const figures: [string, string | false | undefined][] = [
    ['Samples', countOf(bySample.length)],
    ['Sites', countOf(sites)],
    [
      'r2',
      `${fixed(score.r2 ?? score.common)} (${score.r2 === undefined ? 'pooled' : 'mean'} over sites with MAF >= 5%)`,
    ],
    ['Concordance', fixed(score.concordance)],
    ['Missing', missing > 0 && percent(missing)],
    [
      'Switch error',
      phase && `${percent(phase.switchError)} (${countOf(phase.switches)} of ${countOf(phase.pairs)})`,
    ],
    ['Lowest r2', worst.join(', ')],
  ];
  return [
    ...figures.flatMap(([label, text]) => (text ? label.padEnd(14) + text : [])),
    ...table(
      [score.frequenciesFrom === 'truth' ? 'True MAF' : 'Imputed MAF', 'Sites', 'r2', 'Concordance'],
      byFrequency.map((bin) => [
        `${percent(bin.from)}-${percent(bin.to)}`,
        countOf(bin.sites),
        fixed(bin.r2),
        fixed(bin.concordance),
      ]),
    ),
    ...table(
      ['Best GP', 'Genotypes', 'Mean GP', 'Share right'],
      calibration.map((bin) => [
        `${bin.from}-${bin.to}`,
        countOf(bin.genotypes),
        fixed(bin.meanProbability),
        fixed(bin.shareRight),
      ]),
    ),
  ];
}

function table(columns: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const line = (cells: readonly string[]) =>
    cells.map((cell, i) => (i > 0 ? cell.padStart(14) : cell.padEnd(11))).join('');
  return rows.length > 0 ? ['', ...[columns, ...rows].map(line)] : [];
}
