import { lowerBound, range } from '@weft/core';
import type { ContigSites } from '../sites/contig-sites.ts';
import type { Cells } from './cells.ts';
import { DIFFERENT, type Fit } from './compare-alleles.ts';
import type { Located, SiteRecords } from './locate.ts';
import { SiteDecoder } from './site-decoder.ts';
import type { GenotypeRecord } from './source.ts';

/** How records become a site's cells. */
export interface ReadingRules {
  /** A call of any allele that is not the site's ALT counts as REF, as a panel's haplotype does. */
  readonly othersAreRef?: boolean;
  /** Takes the cells of a repeated record into those `held`. Unless given, each sample keeps its better cell. */
  readonly merge?: (held: Cells, repeat: Cells) => void;
}

/** A site's cells while more of its records, or those of its rivals, are to come. */
interface Held {
  readonly cells: Cells;
  readonly fit: Fit;
  records: number;
  /** Whether its record lists the rivals' alleles too, and so has counted them. */
  readonly knowsRivals: boolean;
}

const isSnp = (sites: ContigSites, site: number) =>
  sites.allele(site, 0).length + sites.allele(site, 1).length === 2;

/** Turns the records of one pass into each site's cells, which may take several records. */
export class SiteReader {
  readonly #match: SiteRecords;
  readonly #cells: Cells;
  readonly #decoder: SiteDecoder;
  readonly #merge: (held: Cells, repeat: Cells) => void;
  readonly #hasReads: boolean;
  /** `[contig]`, by site. */
  readonly #held: Map<number, Held>[];

  constructor(match: SiteRecords, cells: Cells, { othersAreRef, merge }: ReadingRules) {
    this.#match = match;
    this.#cells = cells;
    this.#decoder = new SiteDecoder(cells, othersAreRef);
    this.#merge = merge ?? ((held, repeat) => held.keepBetter(repeat));
    this.#hasReads = cells.fields.some((field) => field === 'AD' || field === 'PL' || field === 'GL');
    this.#held = match.fits.map(() => new Map<number, Held>());
  }

  /** Whether the site has one record, and no other site needs that. */
  standsAlone({ contig, site }: Located): boolean {
    if (this.#match.counts[contig][site] > 1) return false;
    const { positions } = this.#match.sites.contigs[contig];
    const position = positions[site];
    return !this.#hasReads || (positions[site + 1] !== position && positions[site - 1] !== position);
  }

  /** Fills the cells for a site that stands alone. */
  decode(record: GenotypeRecord, { pair }: Located): void {
    this.#decoder.decode(record, pair);
  }

  /** For any other site: gives the sites that are whole with this record, each while the cells hold it. */
  *gather(record: GenotypeRecord, located: Located): Generator<number> {
    const { contig, site, pair } = located;
    const held = this.#held[contig];
    this.decode(record, located);
    const own = held.get(site);
    if (own && own.fit <= pair.fit) {
      this.#merge(own.cells, this.#cells);
      own.records++;
    } else {
      // Between cells of equal worth, that of the record that fits better stays.
      const cells = this.#cells.clone();
      if (own) this.#merge(cells, own.cells);
      held.set(site, { cells, fit: pair.fit, records: (own?.records ?? 0) + 1, knowsRivals: !!pair.asRef });
    }

    const sites = this.#rivals(contig, site);
    if (sites.some((each) => held.get(each)?.records !== this.#match.counts[contig][each])) return;
    const whole = sites.flatMap((each) => held.get(each) ?? []);
    for (const [i, one] of whole.entries()) {
      held.delete(sites[i]);
      copyCells(one.cells, this.#cells);
      for (const rival of one.knowsRivals ? [] : whole)
        if (rival !== one) countAsRef(rival.cells, this.#cells);
      yield sites[i];
    }
  }

  /** The site, and those with a record whose ALT a haplotype cannot carry as well as this one's. */
  #rivals(contig: number, site: number): number[] {
    if (!this.#hasReads) return [site];
    const sites = this.#match.sites.contigs[contig];
    const [from, to] = [0, 1].map((step) => lowerBound(sites.positions, sites.positions[site] + step));
    return range(from, to).filter(
      (other) => this.#match.fits[contig][other] < DIFFERENT && isSnp(sites, other) === isSnp(sites, site),
    );
  }
}

function copyCells(from: Cells, to: Cells): void {
  for (const [name, values] of Object.entries(from)) {
    if (ArrayBuffer.isView(values)) (to[name as keyof Cells] as Uint8Array).set(values as Uint8Array);
  }
}

/**
 * A split row leaves out the reads and the genotypes of the other ALTs, so that a G/T looks like G/G on the row of G.
 * Those reads count for REF here, and the likelihoods of a sample that has them give way to its call.
 */
function countAsRef(rival: Cells, { depths, hasLikelihoods }: Cells): void {
  for (let sample = 0, at = 0; sample < hasLikelihoods.length; sample++, at += 2) {
    depths[at] += rival.depths[at + 1];
    if (rival.alleles[at] === 1 || rival.alleles[at + 1] === 1) hasLikelihoods[sample] = 0;
  }
}
