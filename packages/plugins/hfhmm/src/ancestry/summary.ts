import { listSome, sum, type CommandSummary, type CommandVerdict, type RunContext } from 'weft/plugin-kit';
import type { Stretch } from './findings.ts';

/**
 * For each sample, the alleles that descend from each population, and then the sum of their support. The tallies of
 * release 0.1.0 end before that sum.
 */
export type Tally = readonly (readonly number[])[];

export function sampleTally(stretches: readonly Stretch[], populations: number): number[] {
  const counts = new Array<number>(populations + 1).fill(0);
  for (const { from, to, ancestry, support } of stretches) {
    for (const population of ancestry) counts[population] += to - from;
    counts[populations] += support * ancestry.length * (to - from);
  }
  return counts;
}

export const mergeTallies = (total: Tally, next: Tally): Tally =>
  total.map((counts, sample) => counts.map((count, i) => count + next[sample][i]));

const GRADES = [
  { least: 0.9, level: 'good', headline: 'The origins are clear' },
  { least: 0.75, level: 'caution', headline: 'The origins are uncertain in places' },
  { least: -Infinity, level: 'poor', headline: 'The origins cannot be told apart well' },
] as const;

function verdictOf(support: number): CommandVerdict | undefined {
  const grade = GRADES.find(({ least }) => support >= least);
  return (
    grade && {
      level: grade.level,
      headline: grade.headline,
      grounds: [`The origins that are given have a mean probability of ${support.toFixed(2)}.`],
      next: [
        ...(grade.level === 'good'
          ? []
          : ['Add sites or panel haplotypes, or join panels that are too alike to be told apart.']),
        'Make sure that every source of the samples has a panel: a stretch from one that has none goes to the nearest.',
        'Where single segments matter, keep those with a probability of 0.9 or more.',
      ],
    }
  );
}

const PLOT = {
  title: 'Ancestry by sample',
  note: "Each column is one sample, divided by its genome's shares.",
};

export function summariseAncestry(
  [tally = []]: readonly Tally[],
  { samples, panelNames, warn }: RunContext<unknown>,
): CommandSummary {
  const counts = samples.map((_, sample) =>
    panelNames.map((_, population) => tally.at(sample)?.[population] ?? 0),
  );
  const blank = samples.filter((_, i) => sum(counts[i]) === 0);
  if (blank.length > 0)
    warn(
      `No ancestry is given for ${listSome(blank)}: there is no evidence at any site that all the panels have.`,
    );
  const totals = panelNames.map((_, p) => sum(counts.map((own) => own[p])));
  const overall = panelNames.map((name, p) => `${((100 * totals[p]) / sum(totals)).toFixed(1)}% ${name}`);
  const shares = counts.map((own) =>
    own.map((count) => (sum(own) > 0 ? Number((count / sum(own)).toFixed(4)) : null)),
  );
  return {
    lines: sum(totals) > 0 ? [`Ancestry over all samples: ${overall.join(', ')}.`] : [],
    verdict: verdictOf(sum(tally.map((own) => own[panelNames.length])) / sum(totals)),
    figures: {
      bySample: {
        columns: panelNames.map((name) => ({ name, plot: { ...PLOT, label: name } })),
        rows: samples.map((sample, i) => ({ sample, cells: shares[i] })),
      },
    },
    tables: {
      proportions: {
        columns: ['SAMPLE', ...panelNames],
        rows: samples.map((name, i) => [name, ...shares[i].map((share) => share ?? 'NA')]),
      },
    },
  };
}
