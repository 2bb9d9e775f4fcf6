import { lowerBound } from '@weft/core';
import { allelesAt, isSymbolic } from '../sites/alleles.ts';
import type { ContigSites, SiteList } from '../sites/contig-sites.ts';
import { symbolicLength, type MaybeRecord } from '../sites/info.ts';
import { compareIndel, compareSnp, DIFFERENT, isAsGood, NO_FIT, type Comparison } from './compare-alleles.ts';

/** A site that a record stands for, with the record's alleles that are its REF and ALT. */
export interface Located {
  readonly contig: number;
  readonly site: number;
  readonly pair: Comparison;
}

/** Structural variants of one kind may share a position. Their lengths tell them apart; where in doubt, none fits. */
function isSameSymbolic(record: MaybeRecord, alt: number, sites: ContigSites, site: number): boolean {
  const length = symbolicLength(record, alt);
  const { positions } = sites;
  const equal: number[] = [];
  const possible: number[] = [];
  for (let i = lowerBound(positions, record.position); positions[i] === record.position; i++) {
    if (sites.allele(i, 1) !== sites.allele(site, 1) || sites.allele(i, 0) !== sites.allele(site, 0))
      continue;
    if (sites.lengthOf(i) === length) equal.push(i);
    else if (sites.lengthOf(i) === 0 || length === 0) possible.push(i);
  }
  const fitting = equal.length > 0 ? equal : possible;
  return fitting.length === 1 && fitting[0] === site;
}

/** Undefined for a site that the record merely spans. */
function compare(record: MaybeRecord, sites: ContigSites, site: number, offset: number) {
  const ref = sites.allele(site, 0);
  const alt = sites.allele(site, 1);
  if (ref.length === 1 && alt.length === 1) {
    const alleles = allelesAt(record.alleles, offset);
    return alleles ? compareSnp(alleles, ref, alt) : offset === 0 ? NO_FIT : undefined;
  }
  if (offset > 0) return undefined;
  const pair = compareIndel(record.alleles, ref, alt);
  return pair.fit < DIFFERENT && isSymbolic(alt) && !isSameSymbolic(record, pair.alt, sites, site)
    ? NO_FIT
    : pair;
}

/** Where one record stands for several sites, to carry the ALT of one is not to carry that of another. */
function asSplitRows(located: readonly Located[], { alleles }: MaybeRecord): Located[] {
  const alts = located.flatMap(({ pair }) => (pair.fit < DIFFERENT ? [pair.ref, pair.alt] : []));
  return located.map((one) => {
    const { fit, ref, alt, asRef = [], asAlt = [] } = one.pair;
    const own = [ref, alt, ...asAlt];
    const others = [...alleles.keys()].filter(
      (allele) => !own.includes(allele) && (asRef.includes(allele) || alts.includes(allele)),
    );
    return fit < DIFFERENT && others.length > 0 ? { ...one, pair: { ...one.pair, asRef: others } } : one;
  });
}

/** The sites at a record's position, or at a SNP that it pads, each with how the record fits it. */
export function sitesAt(sites: SiteList, contig: number | undefined, record: MaybeRecord): Located[] {
  const located: Located[] = [];
  if (contig === undefined) return located;
  const own = sites.contigs[contig];
  const { positions } = own;
  const { position, alleles } = record;
  const end = position + alleles[0].length;
  for (let site = lowerBound(positions, position); site < positions.length && positions[site] < end; site++) {
    const pair = compare(record, own, site, positions[site] - position);
    if (pair) located.push({ contig, site, pair });
  }
  return located.length > 1 && alleles.length > 2 ? asSplitRows(located, record) : located;
}

/** What a pass over a source found of the sites of a list. */
export interface SiteRecords {
  readonly sites: SiteList;
  /** For each of the source's contigs that has sites, its index in the list. Several may have the same. */
  readonly contigs: ReadonlyMap<string, number>;
  /** `[contig][site]`: how well the site's best record fits. */
  readonly fits: readonly Uint8Array[];
  /** `[contig][site]`: how many records stand for it. More than one if it is repeated. */
  readonly counts: readonly Uint8Array[];
}

/** For one pass over the source: gives each record's sites. A site goes to every one of its best records. */
export function recordLocator({ sites, contigs, fits, counts }: SiteRecords) {
  const left = counts.map((own) => own.slice());
  return (record: MaybeRecord): Located[] =>
    sitesAt(sites, contigs.get(record.contig), record).filter(({ contig, site, pair }) => {
      if (left[contig][site] === 0 || !isAsGood(pair.fit, fits[contig][site])) return false;
      left[contig][site]--;
      return true;
    });
}
