import { line } from '@observablehq/plot';
import { thinned, type Convergence, type ImputeSummary, type TuningSummary } from '@weft/core';
import { greatest } from '../numbers.ts';
import { colorOf, GUIDE, legendOf } from '../plots/colors.ts';
import type { Figure } from '../plots/figure.ts';
import { countAxis, scatter } from '../plots/scatter.ts';
import { tableOf, type Section } from '../section.ts';
import { columnName, optionLabel, percent, rounded, spaced } from '../words.ts';

const MOST_STARTS = 16;
const LEAST_SHOWN = 0.001;
const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact' });

/** Convergence, and the choice of the options that were left to the model. */
export function fitSection(summary: ImputeSummary): Section {
  const { convergence, tuning = { chosen: {}, trials: [] } } = summary;
  const names = Object.keys(tuning.chosen);
  const rounds = convergence.flatMap(({ window, starts }) =>
    starts.flatMap((values, start) => values.map((value, round) => ({ window, start, round, value }))),
  );
  type Trial = TuningSummary['trials'][number];
  const settings = names.map(
    (name) => [columnName(name), ({ changes }: Trial) => changes[name]?.toString()] as const,
  );
  return {
    title: 'Fit',
    figures: [
      convergenceFigure(convergence),
      ...names.map((name) => choiceFigure(name, optionLabel(name, summary), tuning)),
    ],
    tables: [
      tableOf('convergence', rounds, {
        WINDOW: ({ window }) => window,
        START: ({ start }) => start + 1,
        ROUND: ({ round }) => round + 1,
        // Its changes lie in the digits that a table would round away.
        LOG_LIKELIHOOD: ({ value }) => value.toFixed(3),
      }),
      tableOf('trials', tuning.trials, {
        ...Object.fromEntries(settings),
        HELD_OUT_LOG_LIKELIHOOD: ({ score }) => score,
      }),
    ],
  };
}

function convergenceFigure(convergence: readonly Convergence[]): Figure | undefined {
  const curves = convergence.flatMap(({ starts }, window) => {
    const best = Math.max(...starts.flatMap((values) => values.slice(-1)));
    return thinned(starts, MOST_STARTS)
      .filter((values) => values.length > 1)
      .map((values) => ({
        window,
        points: thinned(
          values.map((value, round) => [round + 1, value - best]),
          200,
        ),
      }));
  });
  if (curves.length === 0) return undefined;
  return {
    title: 'Convergence',
    note: convergenceNote(convergence),
    legend: convergence.length > 1 ? legendOf(convergence.map(({ window }) => window)) : undefined,
    options: {
      x: countAxis('Round'),
      y: {
        label: 'Log-likelihood, less that of the best fit',
        type: 'pow',
        exponent: 1 / 2,
        tickFormat: (tick: number) => COMPACT.format(tick),
        ticks: 5,
      },
      marks: curves.map(({ window, points }) =>
        line(points, { stroke: colorOf(window), strokeOpacity: 0.8 }),
      ),
    },
  };
}

/** The eye cannot judge the last rounds on this scale, so the note gives their gain. */
function convergenceNote(convergence: readonly Convergence[]): string {
  const lastShares = convergence
    .flatMap(({ starts }) => starts.filter((values) => values.length > 2))
    .map((values) => {
      const [before, last] = values.slice(-2);
      return (last - before) / (last - Math.min(...values)) || 0;
    });
  const share = greatest(lastShares);
  const gain = share < LEAST_SHOWN ? `under ${percent(LEAST_SHOWN)}` : `at most ${percent(share)}`;
  const hasStarts = convergence.some(({ starts }) => starts.length > 1);
  return [
    'A line for each fit. The scale magnifies the top, so even a fit that has settled seems to climb to its end.',
    lastShares.length > 0 && `The last round brought ${gain} of a fit's whole gain.`,
    hasStarts && 'Lines of one colour that end far apart ask for more starts.',
  ]
    .filter(Boolean)
    .join(' ');
}

function choiceFigure(name: string, label: string, { chosen, trials }: TuningSummary): Figure | undefined {
  const points = trials.map(({ changes, score }) => ({
    x: Number(changes[name]),
    y: score,
    name: Object.entries(changes)
      .map(([option, value]) => `${spaced(option)} ${value}`)
      .join(', '),
    flagged: Object.entries(changes).every(([option, value]) => value === chosen[option]),
  }));
  const tried = [...new Set(points.map(({ x }) => x).filter(Number.isFinite))].sort((a, b) => a - b);
  if (tried.length < 2) return undefined;
  const bestOfEach = tried.map((value) => [
    value,
    Math.max(...points.filter(({ x }) => x === value).map(({ y }) => y)),
  ]);
  return scatter(
    {
      title: `The choice of ${label}`,
      note: `Each dot is a trial fit, scored on data that it did not see; higher is better, but a slight gain is taken for noise. The run used ${chosen[name]}.`,
      flag: 'Chosen',
    },
    points,
    {
      inset: 10,
      marginLeft: 64,
      x: {
        label,
        type: tried[0] > 0 ? 'log' : 'linear',
        ticks: tried,
        tickFormat: rounded,
        nice: false,
      },
      y: { label: 'Mean held-out log-likelihood' },
    },
    [line(bestOfEach, { stroke: GUIDE })],
  );
}
