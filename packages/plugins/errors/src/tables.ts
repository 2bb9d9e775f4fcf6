import { argmax, NO_CALL, type Sites, type Span, type TableRow, type TableSpec } from 'weft/plugin-kit';
import { formatGenotype } from './calls.ts';
import { MENDEL_STATUSES, type MendelError } from './mendel.ts';
import { errorProbability, suggestedGenotype, type Judged } from './scores.ts';

const SITE_COLUMNS = ['ID', 'REF', 'ALT'];

export const TABLES = {
  flags: {
    summary: 'the calls that the haplotypes cast doubt on',
    bySample: true,
    columns: ['SCORE', 'OBSERVED', 'SUGGESTED', 'P_ERROR', 'MENDEL', 'SUSPECT', ...SITE_COLUMNS],
  },
  mendel: {
    summary: 'every Mendel error, by child, with the member who is most likely wrong',
    bySample: true,
    columns: [
      'FATHER',
      'MOTHER',
      'CHILD_GT',
      'FATHER_GT',
      'MOTHER_GT',
      'SUSPECT',
      'SUGGESTED',
      'P_ERROR',
      ...SITE_COLUMNS,
    ],
  },
} satisfies Record<string, TableSpec>;

/** All that was found in a window. */
export interface Verdicts {
  readonly sites: Sites;
  readonly names: readonly string[];
  readonly core: Span;
  readonly judged: readonly Judged[];
  /** `[sample][site]`: an index into the Mendel statuses. */
  readonly statuses: readonly Uint8Array[];
  /** Those in the core. */
  readonly mendelErrors: readonly MendelError[];
}

export const NONE = '.';
const rounded = (value: number) => Math.round(1000 * value) / 1000;
const siteCells = ({ ids, ref, alt }: Sites, site: number) => [ids?.[site] ?? NONE, ref[site], alt[site]];

function suspectOf({ site, implicated }: MendelError, judged: readonly Judged[]): number {
  return implicated[argmax(implicated.map((sample) => errorProbability(judged[sample], site)))];
}

/** The rows of `flags`. */
export function flagRows(verdicts: Verdicts, minScore: number): TableRow[] {
  const { sites, names, core, judged, statuses, mendelErrors } = verdicts;
  const suspects = judged.map(() => new Map<number, string>());
  for (const error of mendelErrors) {
    const { child, father, mother } = error.trio;
    const suspect = suspectOf(error, judged);
    for (const sample of [child, father, mother].filter((member) => member >= 0)) {
      // Of the errors that a parent is in, one that it is blamed for says most.
      if (sample === suspect || !suspects[sample].has(error.site))
        suspects[sample].set(error.site, names[suspect]);
    }
  }
  return judged.flatMap((one, sample) => {
    const { calls, haploid } = one.own;
    const rows: TableRow[] = [];
    for (let site = core.from; site < core.to; site++) {
      if (calls[site] === NO_CALL || rounded(one.scores[site]) < minScore) continue;
      const cells = [
        rounded(one.scores[site]),
        formatGenotype(calls[site], haploid),
        formatGenotype(suggestedGenotype(one, site), haploid),
        rounded(errorProbability(one, site)),
        MENDEL_STATUSES[statuses[sample][site]],
        suspects[sample].get(site) ?? NONE,
        ...siteCells(sites, site),
      ];
      rows.push({ site, sample, cells });
    }
    return rows;
  });
}

/** The rows of `mendel`. */
export function mendelRows({ sites, names, judged, mendelErrors }: Verdicts): TableRow[] {
  return mendelErrors.map((error) => {
    const { site, trio } = error;
    const suspect = suspectOf(error, judged);
    const callOf = (sample: number) =>
      sample < 0 ? NONE : formatGenotype(judged[sample].own.calls[site], judged[sample].own.haploid);
    const cells = [
      ...[trio.father, trio.mother].map((sample) => (sample < 0 ? NONE : names[sample])),
      ...[trio.child, trio.father, trio.mother].map(callOf),
      names[suspect],
      formatGenotype(suggestedGenotype(judged[suspect], site), judged[suspect].own.haploid),
      rounded(errorProbability(judged[suspect], site)),
      ...siteCells(sites, site),
    ];
    return { site, sample: trio.child, cells };
  });
}
