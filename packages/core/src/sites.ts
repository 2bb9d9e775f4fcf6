import { lowerBound, type Span } from './arrays.ts';

/** A stretch of one contig. Like every position outside a binary format, it is 1-based and inclusive. */
export interface Region {
  readonly contig: string;
  readonly start: number;
  /** `Infinity` for the end of the contig. */
  readonly end: number;
}

/**
 * Biallelic variants of one contig, by ascending position. Only a panel brings alleles longer than a base, or
 * two sites at one position.
 */
export interface Sites {
  readonly contig: string;
  readonly positions: Uint32Array;
  readonly ref: readonly string[];
  readonly alt: readonly string[];
  /** Marker names, `.` where there is none. */
  readonly ids?: readonly string[];
  /** Each site's FILTER, if any is not PASS. A model gets the reads of those weakened. */
  readonly filters?: readonly string[];
}

/** The values of FILTER. */
export const SITE_FILTERS = [
  { id: 'PASS', description: 'All filters passed' },
  {
    id: 'Repeat',
    description: 'Far more reads than at other sites, with alleles mixed as by a collapsed repeat',
  },
  {
    id: 'MixedReads',
    description: 'Nearly every sample shows both alleles, which diploid genotypes do not explain',
  },
] as const;

/** The sites whose indices are in `span`. */
export function sliceSites(sites: Sites, { from, to }: Span): Sites {
  return {
    contig: sites.contig,
    positions: sites.positions.slice(from, to),
    ref: sites.ref.slice(from, to),
    alt: sites.alt.slice(from, to),
    ...(sites.ids && { ids: sites.ids.slice(from, to) }),
    ...(sites.filters && { filters: sites.filters.slice(from, to) }),
  };
}

/** The indices of the sites from position `start` to position `end`, both included. */
export function sitesBetween({ positions }: Sites, start: number, end: number): Span {
  return { from: lowerBound(positions, start), to: lowerBound(positions, end + 1) };
}
