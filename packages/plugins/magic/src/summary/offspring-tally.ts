import { sum, type DiagnosedWindow, type ModelFindings } from 'weft/plugin-kit';
import { STANDS_OUT } from '../fit/offspring-faults.ts';
import { WHOLE } from './descent.ts';
import type { CrossDiagnosis } from './diagnose.ts';
import { cell, percent } from './words.ts';

/** The chance of flagging any sound offspring of a run for its heterozygosity, and the least gap from the design. */
const [FALSE_ALARM, LEAST_GAP] = [1e-3, 0.2];
/**
 * A chromosome counts as one independent locus, and one more for so many lengths over which heterozygosity is
 * correlated. It was checked by gene dropping in selfed lines.
 */
const LOCUS_LENGTHS = 3;

/** One offspring over the whole run. */
export interface Offspring {
  readonly name: string;
  readonly family: number;
  readonly estimated: boolean;
  readonly crossovers: number;
  /** Each founder's share of its markers, and what its design gives. */
  readonly shares: readonly number[];
  readonly expectedShares: readonly number[];
  /** The share of its diploid markers at which its two origins differ; NaN if it has none. */
  readonly heterozygous: number;
  readonly expectedHeterozygous: number;
  /** The share of its homozygotes that look like another genotype; NaN if that was not estimated. */
  readonly strays: number;
  readonly flag?: string;
}

interface Totals {
  readonly family: number;
  readonly estimated: boolean;
  readonly found: Float64Array;
  readonly expected: Float64Array;
  crossovers: number;
  sites: number;
  diploidSites: number;
  /** The independent loci that its heterozygosity is worth. */
  loci: number;
  strays: number;
  judgedSites: number;
  isEverImpure: boolean;
}

/** Adds up each offspring's windows. One chromosome of a sound line may be all heterozygous, so only the whole is judged. */
export class OffspringTally {
  readonly #totals = new Map<string, Totals>();

  add({ diagnosis: { subfamilies, points, gaps }, core }: DiagnosedWindow<CrossDiagnosis>): void {
    const isInCore = (site: number) => site >= core.from && site < core.to;
    const used = points.flatMap((site, point) => (isInCore(site) ? point : []));
    const sites = used.length > 0 ? core.to - core.from : 0;
    const morgans = sum(gaps.subarray(core.from, core.to));
    for (const { family, estimated, haploid, expected, heterozygousStretches, offspring } of subfamilies) {
      const width = expected.length;
      const variance = expected[width - 1] * (1 - expected[width - 1]);
      const lengths = variance > 0 ? (morgans * heterozygousStretches) / variance : 0;
      for (const { name, crossovers, shares, faults } of offspring) {
        const own = this.#totals.get(name) ?? newTotals(family, estimated, width);
        this.#totals.set(name, own);
        own.crossovers += crossovers.filter(isInCore).length;
        own.sites += sites;
        for (let k = 0; k < width; k++) {
          own.expected[k] += sites * expected[k];
          for (const point of used)
            own.found[k] += (sites * shares[point * width + k]) / (WHOLE * used.length);
        }
        if (!haploid) own.diploidSites += sites;
        if (!haploid) own.loci += lengths / LOCUS_LENGTHS + (core.from === 0 ? Math.min(1, lengths) : 0);
        if (!faults) continue;
        own.strays += sites * (faults.mixture + faults.foreign);
        own.judgedSites += sites;
        own.isEverImpure ||= faults.flag === 'impure';
      }
    }
  }

  judged(): Offspring[] {
    const all = [...this.#totals.values()];
    const usualStrays = sum(all.map(({ strays }) => strays)) / sum(all.map(({ judgedSites }) => judgedSites));
    const mostStrays = Math.max(STANDS_OUT.rate, STANDS_OUT.timesUsual * usualStrays);
    return Array.from(this.#totals, ([name, own]) => {
      const { family, estimated, crossovers } = own;
      const [shares, expectedShares] = [own.found, own.expected].map((totals) =>
        Array.from(totals.subarray(0, -1), (total) => total / own.sites),
      );
      const [heterozygous, expectedHeterozygous] = [own.found, own.expected].map(
        (totals) => totals[totals.length - 1] / own.diploidSites,
      );
      const strays = own.strays / own.judgedSites;
      const isOdd =
        Math.abs(heterozygous - expectedHeterozygous) > LEAST_GAP &&
        Math.max(1, own.loci) * divergence(heterozygous, expectedHeterozygous) >
          Math.log(all.length / FALSE_ALARM);
      const flag = [
        own.isEverImpure && strays > mostStrays && `impure (${percent(strays)} of its homozygotes stray)`,
        isOdd &&
          `${heterozygous > expectedHeterozygous ? 'heterozygous' : 'inbred'} ` +
            `(${percent(heterozygous)} heterozygous; the design gives ${percent(expectedHeterozygous)})`,
      ]
        .filter(Boolean)
        .join(', ');
      const found = { crossovers, shares, expectedShares, heterozygous, expectedHeterozygous, strays };
      return { name, family, estimated, ...found, ...(flag && { flag }) };
    });
  }
}

function newTotals(family: number, estimated: boolean, width: number): Totals {
  const [found, expected] = [new Float64Array(width), new Float64Array(width)];
  const counts = { crossovers: 0, sites: 0, diploidSites: 0, loci: 0, strays: 0, judgedSites: 0 };
  return { family, estimated, found, expected, ...counts, isEverImpure: false };
}

/** By Chernoff's bound, the log of the chance of so far a share falls by this much with each locus. */
function divergence(found: number, expected: number): number {
  const term = (p: number, q: number) => (p > 0 ? p * Math.log(p / q) : 0);
  return term(found, expected) + term(1 - found, 1 - expected);
}

/** The table by sample. */
export function offspringTable(
  offspring: readonly Offspring[],
  founders: readonly string[],
): ModelFindings['bySample'] {
  const sharesNote = "Each founder's share of an offspring's markers.";
  return {
    columns: [
      {
        name: 'CROSSOVERS',
        plot: {
          title: 'Crossovers by offspring',
          label: 'Crossovers in the mosaic',
          note: 'Few reads hide close pairs of crossovers. Far more than the rest suggests a mixed sample.',
        },
      },
      {
        name: 'HETEROZYGOUS_ORIGINS',
        plot: {
          title: 'Heterozygosity by descent',
          label: 'Share of markers with two origins',
          note: 'Sound offspring vary widely, the more so on few chromosomes. One is flagged only beyond what its design explains.',
        },
      },
      { name: 'STRAYS' },
      ...founders.map((founder) => ({
        name: `SHARE_${founder}`,
        plot: { title: 'Founder shares by offspring', label: founder, note: sharesNote },
      })),
    ],
    rows: offspring.map(({ name, crossovers, heterozygous, strays, shares, flag }) => ({
      sample: name,
      cells: [crossovers, heterozygous, strays, ...shares].map((value) => cell(value)),
      ...(flag && { flag }),
    })),
  };
}
