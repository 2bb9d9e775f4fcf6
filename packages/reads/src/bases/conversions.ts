import { PLACES } from './molecule-ends.ts';

/** BAM's codes, a bit each, so that a site's alleles are a set. */
const [A, C, G, T] = [1, 2, 4, 8];

/** C>T and G>A. One on the reverse strand is the other on the reference. */
export const CONVERSIONS = [
  { from: C, to: T },
  { from: G, to: A },
] as const;

/** At a transversion, what conversion makes is neither allele. At a transition it is the other allele. */
export const [TRANSVERSION, TRANSITION] = [0, 1];

/** Sites are of four classes: twice their kind, plus the conversion on the reference that can strike them. */
export const SITE_CLASSES = 4;
export const CELLS = SITE_CLASSES * 2 * PLACES;

/** Bases are counted by their site's class, and their molecule's strand and place. */
export const cellOf = (siteClass: number, reverse: number, place: number): number =>
  (2 * siteClass + reverse) * PLACES + place;

/** By a site's alleles, its class; -1 for A/T, which neither conversion strikes, and for C/G, which both do. */
export const SITE_CLASS = Int8Array.from({ length: 16 }, (_, alleles) => {
  const struck = CONVERSIONS.filter(({ from }) => alleles & from);
  if (struck.length !== 1) return -1;
  return 2 * (alleles & struck[0].to ? TRANSITION : TRANSVERSION) + CONVERSIONS.indexOf(struck[0]);
});

/** By a site's alleles, the bases that only an error gives: they are no allele, nor what conversion makes of one. */
export const STRAY_BASES = Uint8Array.from({ length: 16 }, (_, alleles) =>
  CONVERSIONS.reduce((stray, { from, to }) => (alleles & from ? stray & ~to : stray), 15 & ~alleles),
);
