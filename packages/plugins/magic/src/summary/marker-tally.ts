import { range, sum, type DiagnosedWindow, type ModelFindings, type SiteFinding } from 'weft/plugin-kit';
import { markerFlagAt, type MarkerFlag } from '../fit/marker-flags.ts';
import { WHOLE } from './descent.ts';
import type { CrossDiagnosis } from './diagnose.ts';
import { cell } from './words.ts';

/** Of a window's sound markers, about so many get a row. */
const ROWS_PER_WINDOW = 1000;

/** Adds up what was found of the markers, and of the founders' own samples at them. */
export class MarkerTally {
  /** The markers that have data, by their flag. */
  readonly counts: Record<MarkerFlag, number> = { ok: 0, noisy: 0, biased: 0, misplaced: 0 };
  readonly founders: { readonly name: string; checked: number; overruled: number }[] = [];
  readonly #rows: SiteFinding[] = [];

  get total(): number {
    return sum(Object.values(this.counts));
  }

  /** `centimorgans` has the place on its contig of each site of the core. */
  add({ diagnosis, sites, core }: DiagnosedWindow<CrossDiagnosis>, centimorgans: Float64Array): void {
    const { errorRates, altShares, founders } = diagnosis;
    const inCore = (some: Uint32Array) => some.filter((site) => site >= core.from && site < core.to).length;
    founders.forEach(({ name, checked, overruled }, i) => {
      const own = (this.founders[i] ??= { name, checked: 0, overruled: 0 });
      own.checked += inCore(checked);
      own.overruled += inCore(overruled);
    });
    const shares = cohortShares(diagnosis);
    const stride = Math.ceil((core.to - core.from) / ROWS_PER_WINDOW);
    for (let site = core.from; site < core.to; site++) {
      const flag = markerFlagAt(diagnosis, site);
      if (!Number.isNaN(errorRates[site])) this.counts[flag]++;
      if (flag === 'ok' && (site - core.from) % stride !== 0 && site !== core.to - 1) continue;
      const numbers = [centimorgans[site - core.from], errorRates[site], altShares?.[site]];
      const nearest = shares[Math.floor((site * shares.length) / errorRates.length)];
      this.#rows.push({
        contig: sites.contig,
        position: sites.positions[site],
        cells: [sites.ids?.[site] ?? '.', ...numbers.map((value) => cell(value)), ...nearest],
        ...(flag !== 'ok' && { flag }),
      });
    }
  }

  /** The table by site. */
  table(): ModelFindings['bySite'] {
    const sharesNote =
      "Each founder's share of the offspring. A stretch far from the rest shows selection or drift.";
    const columns = [
      { name: 'ID' },
      {
        name: 'CM',
        plot: {
          title: 'The genetic map',
          label: 'Place on the chromosome (cM)',
          note: 'It is flat where there is little recombination, as around a centromere.',
          ignoresFlags: true,
        },
      },
      {
        name: 'ERROR_RATE',
        plot: {
          title: 'Errors by marker',
          label: 'Share of offspring that stray',
          note: 'From the genotype that their mosaics give. A run of misplaced markers suggests a fault in the assembly.',
        },
      },
      {
        name: 'ALT_SHARE',
        plot: {
          title: 'Allele bias by marker',
          label: "Share of ALT in heterozygotes' reads",
          note: 'It is a half without bias, give or take what few reads allow.',
        },
      },
      ...this.founders.map(({ name: founder }) => ({
        name: `SHARE_${founder}`,
        plot: { title: 'Founder shares along the genome', label: founder, note: sharesNote },
      })),
    ];
    return { columns, rows: this.#rows };
  }
}

/** `[point][founder]`: the mean share among all offspring. */
function cohortShares({ subfamilies, points, founders }: CrossDiagnosis): (number | null)[][] {
  const all = subfamilies.flatMap(({ offspring }) => offspring);
  return range(0, points.length).map((point) =>
    founders.map((_, founder) => {
      const at = point * (founders.length + 1) + founder;
      return cell(all.reduce((total, { shares }) => total + shares[at], 0) / (WHOLE * all.length));
    }),
  );
}
