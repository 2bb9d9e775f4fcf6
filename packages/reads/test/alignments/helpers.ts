import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_READ_FILTERS, extractFragments, packSites } from '@weft/reads';
import { bamData, bgzf, byPosition } from '@weft/testing/alignments';

export const CONTIGS = [
  { name: 'chr1', length: 1e7 },
  { name: 'chr2', length: 1e7 },
];

/** Writes reads as a BAM without an index, in a new folder in `parent`. */
export function writeBam(parent, reads, { lines = [], contigs = CONTIGS, name = 'sample.bam' } = {}) {
  const path = join(mkdtempSync(join(parent, 'bam-')), name);
  writeFileSync(path, bgzf(bamData({ contigs, lines }, reads.toSorted(byPosition)), 60_000, { level: 1 }));
  return path;
}

/** Sites whose REF is A and whose ALT is C. */
export const sitesAt = (positions, contig = 'chr1') => ({
  contig,
  positions: Uint32Array.from(positions),
  ref: positions.map(() => 'A'),
  alt: positions.map(() => 'C'),
});

/** `[sample][fragment][observation]` lists, the inverse of `packFragments`. */
export function unpack({ sampleOffsets, fragmentOffsets, sites, alleles, qualities }) {
  const between = (offsets, i) =>
    Array.from({ length: offsets[i + 1] - offsets[i] }, (_, j) => offsets[i] + j);
  return Array.from({ length: sampleOffsets.length - 1 }, (_, sample) =>
    between(sampleOffsets, sample).map((f) =>
      between(fragmentOffsets, f).map((i) => ({ site: sites[i], allele: alleles[i], quality: qualities[i] })),
    ),
  );
}

/** A fragment as text: `0A30 2C25` shows REF at site 0 with quality 30, and ALT at site 2 with 25. */
export const spell = (fragment) =>
  fragment.map(({ site, allele, quality }) => `${site}${'AC'[allele]}${quality}`).join(' ');

/** The evidence for each of `sites`, in their order, with each sample's fragments also as `spelled` text. */
export async function extract(path, sites, filters = {}, more = {}) {
  const extraction = {
    path,
    sites: sites.map((own) => packSites(own)),
    filters: { ...DEFAULT_READ_FILTERS, ...filters },
    ...more,
  };
  const evidence = [];
  for await (const found of extractFragments(extraction)) {
    evidence[found.target] = { ...found, spelled: unpack(found.fragments).map((own) => own.map(spell)) };
  }
  return evidence;
}
