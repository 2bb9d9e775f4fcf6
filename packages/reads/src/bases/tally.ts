import { CELLS, cellOf, CONVERSIONS, SITE_CLASS, STRAY_BASES, TRANSVERSION } from './conversions.ts';
import type { MoleculeEnds } from './molecule-ends.ts';
import type { SiteWatch } from './site-watch.ts';

/** Qualities are judged in three grades: below 20, below 30, and the rest. */
export const GRADES = 3;
export const gradeOf = (quality: number): number => (quality < 20 ? 0 : quality < 30 ? 1 : 2);

/** Worse bases gather at the ends of reads, where their errors would look like damage. */
const LEAST_QUALITY_FOR_DAMAGE = 17;
const QUALITIES = 128;

const BASES_IN = Uint8Array.from({ length: 16 }, (_, set) => [1, 2, 4, 8].filter((bit) => set & bit).length);

/** What a sample's bases at sites tell of their errors and their damage. */
export interface BaseCounts {
  /** By grade, the chances of a stray base: for each base read, as many as its site has {@link STRAY_BASES}. */
  readonly chances: readonly number[];
  /** By grade, the stray bases that the qualities foretell, and those seen. */
  readonly foretold: readonly number[];
  readonly strays: readonly number[];
  /** `[cell][2]`: the bases that conversion can change, and those that it makes of them. See {@link cellOf}. */
  readonly conversions: readonly number[];
}

/** The sum of two counts, neither of which is changed. */
export function addBaseCounts(a: BaseCounts, b: BaseCounts): BaseCounts {
  const add = (key: keyof BaseCounts) => a[key].map((count, i) => count + b[key][i]);
  return {
    chances: add('chances'),
    foretold: add('foretold'),
    strays: add('strays'),
    conversions: add('conversions'),
  };
}

/** Gathers the {@link BaseCounts} of one sample of a file. */
export class BaseTally {
  /** By quality. */
  readonly #chances = new Float64Array(QUALITIES);
  readonly #strays = new Float64Array(GRADES);
  readonly #conversions = new Uint32Array(2 * CELLS);
  /** A site counts once in a cell, or a stack of duplicates or amplicons would pass for much evidence. */
  readonly #lastSites = new Int32Array(CELLS);
  readonly #watch: SiteWatch | undefined;
  #firstSite = 0;

  constructor(watch?: SiteWatch) {
    this.#watch = watch;
  }

  /** Call it before each contig, with the number that its first site has for the watch. */
  startContig(firstSite: number): void {
    this.#firstSite = firstSite;
    this.#lastSites.fill(-1);
  }

  /** Takes a base, as BAM's code, at a site with this set of alleles. */
  add(site: number, position: number, alleles: number, base: number, quality: number, ends: MoleculeEnds) {
    if (BASES_IN[base] !== 1) return;
    const stray = STRAY_BASES[alleles];
    this.#chances[quality] += BASES_IN[stray];
    if (base & stray) this.#strays[gradeOf(quality)]++;
    const watch = this.#watch;
    const slot = watch ? watch.slotOf(this.#firstSite + site) : -1;
    if (watch && slot >= 0) {
      watch.counts.chances[slot] += BASES_IN[stray];
      if (base & stray) watch.counts.strays[slot]++;
    }

    const siteClass = SITE_CLASS[alleles];
    if (siteClass < 0 || quality < LEAST_QUALITY_FOR_DAMAGE) return;
    const { from, to } = CONVERSIONS[siteClass & 1];
    if (base !== from && base !== to) return;
    const cell = cellOf(siteClass, ends.reverse, ends.placeOf(position));
    if (site <= this.#lastSites[cell]) return;
    this.#lastSites[cell] = site;
    this.#conversions[2 * cell + (base === to ? 1 : 0)]++;
    if (watch && slot >= 0 && base === to && siteClass >> 1 === TRANSVERSION) watch.counts.converted[slot]++;
  }

  counts(): BaseCounts {
    const [chances, foretold] = [Array<number>(GRADES).fill(0), Array<number>(GRADES).fill(0)];
    this.#chances.forEach((count, quality) => {
      if (count === 0) return;
      chances[gradeOf(quality)] += count;
      foretold[gradeOf(quality)] += (count * Math.min(0.75, 10 ** (-quality / 10))) / 3;
    });
    return { chances, foretold, strays: [...this.#strays], conversions: [...this.#conversions] };
  }
}
