import {
  counted,
  countOf,
  listSome,
  type DiagnosedWindow,
  type ModelFindings,
  type SummaryContext,
} from 'weft/plugin-kit';
import type { MagicOptions } from '../options.ts';
import type { CrossDiagnosis } from './diagnose.ts';
import { doubtOf, meanOf } from './doubt.ts';
import { MapTally } from './map-tally.ts';
import { MarkerTally } from './marker-tally.ts';
import { offspringTable, OffspringTally, type Offspring } from './offspring-tally.ts';
import { percent } from './words.ts';

/** What a breeder looks for in a run, and whether its design fits. */
export function summariseCross(
  windows: Iterable<DiagnosedWindow<CrossDiagnosis>>,
  { warn }: SummaryContext<MagicOptions>,
): ModelFindings {
  const [map, markers, tally] = [new MapTally(), new MarkerTally(), new OffspringTally()];
  for (const window of windows) {
    markers.add(window, map.add(window));
    tally.add(window);
  }
  const offspring = tally.judged();
  const founders = markers.founders.map(({ name }) => name);
  const doubt = doubtOf(markers, offspring);
  for (const message of [markerWarning(markers), map.warning()]) if (message) warn(message);
  return {
    title: 'The cross',
    lines: [map.line(), ...offspringLines(offspring, founders)],
    bySample: offspringTable(offspring, founders),
    bySite: markers.table(),
    tables: map.tables(),
    judgesSamples: true,
    ...(doubt && { doubt }),
  };
}

function markerWarning({ counts, total }: MarkerTally): string | undefined {
  const kinds = (['noisy', 'biased', 'misplaced'] as const).filter((flag) => counts[flag] > 0);
  if (kinds.length === 0) return undefined;
  const flagged = total - counts.ok;
  return (
    `${countOf(flagged)} of ${counted(total, 'marker')} ${flagged === 1 ? 'is' : 'are'} flagged: ` +
    `${kinds.map((flag) => `${countOf(counts[flag])} ${flag}`).join(', ')}. ` +
    'Each is kept, with its own error rates; --markers lists them.'
  );
}

function offspringLines(offspring: readonly Offspring[], founders: readonly string[]): string[] {
  if (offspring.length === 0) return [];
  const mean = (value: (own: Offspring) => number) => meanOf(offspring.map(value));
  const [found, expected] = [mean((own) => own.heterozygous), mean((own) => own.expectedHeterozygous)];
  const design = offspring.some(({ estimated }) => estimated)
    ? ''
    : ` (the design gives ${percent(expected)})`;
  const heterozygous = Number.isNaN(found)
    ? ''
    : `, and two origins at ${percent(found)} of the markers${design}`;
  const flagged = offspring.filter(({ flag }) => flag).map(({ name }) => name);
  return [
    `An offspring has ${mean((own) => own.crossovers).toFixed(1)} crossovers on average${heterozygous}.`,
    `Founder shares: ${listSome(founders.map((name, i) => `${name} ${percent(mean((own) => own.shares[i]))}`))}.`,
    flagged.length > 0
      ? `${countOf(flagged.length)} of ${countOf(offspring.length)} offspring ${flagged.length === 1 ? 'is' : 'are'} flagged: ${listSome(flagged)}.`
      : 'No offspring is flagged.',
  ];
}
