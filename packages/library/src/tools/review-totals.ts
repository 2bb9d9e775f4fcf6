import {
  addBaseCounts,
  describeDamage,
  describeQualities,
  findDamage,
  learnErrorRates,
  SITE_FILTERS,
  type BaseCounts,
  type Review,
} from '@weft/reads';

/** What the samples' reads say of the candidates of all regions. */
export class ReviewTotals {
  /** The sites of each FILTER other than PASS. */
  readonly marked: Record<string, number> = {};
  readonly #names: readonly string[];
  readonly #bases = new Map<string, BaseCounts>();
  #conversionsPerSite = 1;
  #sites = 0;
  /** Each region's rate, times its sites. */
  #straysOfSites = 0;

  constructor(names: readonly string[]) {
    this.#names = names;
  }

  add({ filters, bases, conversionsPerSite, strayRateOfSites }: Review): void {
    this.#sites += filters.length;
    this.#straysOfSites += strayRateOfSites * filters.length;
    for (const filter of filters) {
      const { id } = SITE_FILTERS[filter];
      if (filter > 0) this.marked[id] = (this.marked[id] ?? 0) + 1;
    }
    for (const [name, own] of bases) {
      const before = this.#bases.get(name);
      this.#bases.set(name, before ? addBaseCounts(before, own) : own);
    }
    this.#conversionsPerSite = Math.max(this.#conversionsPerSite, conversionsPerSite);
  }

  /** A sentence for each kind of damage, and for qualities that are too high. */
  warnings(): string[] {
    const bases = this.#names.map((name) => this.#bases.get(name));
    const rates = learnErrorRates(bases, this.#straysOfSites / Math.max(1, this.#sites));
    const qualities = describeQualities(rates, this.#names).map(
      (seen) =>
        `${seen} Many of the rare sites that were found are therefore false. Find the sites without these samples, or take them from a panel.`,
    );
    const damage = findDamage(bases, this.#conversionsPerSite).map(
      (finding) =>
        `${describeDamage(finding, this.#names)} Many of the C/T and G/A sites that were found are therefore false. ` +
        'Find the sites without these samples, or take them from a panel, and then impute with --damage.',
    );
    return [...damage, ...qualities];
  }
}
