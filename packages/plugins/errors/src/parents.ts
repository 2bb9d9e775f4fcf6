import { isDoubtful, type SummaryTable, type Warn } from 'weft/plugin-kit';
import type { ParentTally, Tally } from './tally.ts';

/** A parent and its child differ at about four times the sites at which unrelated people are opposite. */
const DUPLICATE_SHARE = 0.2;
/** Below this many expected opposite homozygotes, a parent cannot be told from a stranger. */
const LEAST_EXPECTED = 20;
/** Over a short stretch, a child can match a parent by chance. */
const LEAST_FOR_DUPLICATE = 200;
const MOST_WARNINGS = 10;

type Verdict = 'ok' | 'not-parent' | 'duplicate' | 'too-few-sites';

const DOUBTFUL: readonly Verdict[] = ['not-parent', 'duplicate'];

function verdictOf(pair: ParentTally): Verdict {
  if (isDoubtful(pair)) return 'not-parent';
  if (pair.ifUnrelated < LEAST_EXPECTED) return 'too-few-sites';
  const isCopy =
    pair.ifUnrelated >= LEAST_FOR_DUPLICATE && pair.different < DUPLICATE_SHARE * pair.ifUnrelated;
  return isCopy ? 'duplicate' : 'ok';
}

function totalsOf(tallies: readonly Tally[]): ParentTally[] {
  const totals = new Map<string, ParentTally>();
  for (const pair of tallies.flatMap(({ parents }) => parents)) {
    const key = `${pair.child} ${pair.parent}`;
    const plus = (field: keyof ParentTally) => pair[field] + (totals.get(key)?.[field] ?? 0);
    const [sites, different, opposite, ifUnrelated] = (
      ['sites', 'different', 'opposite', 'ifUnrelated'] as const
    ).map(plus);
    totals.set(key, { ...pair, sites, different, opposite, ifUnrelated });
  }
  return [...totals.values()];
}

function problemsOf(pairs: readonly ParentTally[], names: readonly string[]): string[] {
  const evidence = ({ opposite, ifUnrelated }: ParentTally) =>
    `${opposite} opposite homozygotes, where unrelated samples would have ${Math.round(ifUnrelated)}`;
  const strangers = new Map<number, ParentTally[]>();
  for (const pair of pairs.filter(isDoubtful))
    strangers.set(pair.child, [...(strangers.get(pair.child) ?? []), pair]);
  return [
    ...[...strangers].map(([child, [first, second]]) =>
      second
        ? `${names[child]} looks like a swapped sample: it matches neither ${names[first.parent]} ` +
          `(${evidence(first)}) nor ${names[second.parent]} (${second.opposite}). Check its name.`
        : `${names[first.parent]} looks like a wrong parent of ${names[child]}, or a swapped sample: they have ` +
          `${evidence(first)}. Check the pedigree and the sample names.`,
    ),
    ...pairs
      .filter((pair) => verdictOf(pair) === 'duplicate')
      .map(
        ({ child, parent, sites, different }) =>
          `${names[child]} and its parent ${names[parent]} look like one sample: they differ at only ${different} ` +
          `of ${sites} sites. Check the sample names.`,
      ),
  ];
}

/** Judges every parent over the whole run, and warns of those that do not fit. */
export function summariseParents(
  tallies: readonly Tally[],
  names: readonly string[],
  warn: Warn,
): { byParent: SummaryTable; wrongParents: number } {
  const pairs = totalsOf(tallies);
  const problems = problemsOf(pairs, names);
  for (const problem of problems.slice(0, MOST_WARNINGS)) warn(problem);
  if (problems.length > MOST_WARNINGS) {
    warn(
      `${problems.length - MOST_WARNINGS} more children do not fit their parents. --by-parent lists them all.`,
    );
  }
  const byParent = {
    worst: { column: 'VERDICT', values: DOUBTFUL },
    columns: ['CHILD', 'PARENT', 'SITES', 'OPPOSITE', 'IF_UNRELATED', 'VERDICT'],
    rows: pairs.map((pair) => [
      names[pair.child],
      names[pair.parent],
      pair.sites,
      pair.opposite,
      Math.round(pair.ifUnrelated),
      verdictOf(pair),
    ]),
  };
  return { byParent, wrongParents: pairs.filter((pair) => DOUBTFUL.includes(verdictOf(pair))).length };
}
