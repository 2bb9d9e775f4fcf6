import { counted } from '@weft/core';
import type { ReadFilters } from './filters.ts';

/** What became of a sample's reads that reach a site. */
export interface ReadCounts {
  reads: number;
  /** The reads that passed every filter and show REF or ALT at a site. */
  used: number;
  fragments: number;
  /** Divided by the number of sites, this is the sample's usable depth. */
  observations: number;
  /** Reads, each under the first filter that took it. */
  lost: Record<
    | 'unmapped'
    | 'duplicate'
    | 'secondary'
    | 'failedQc'
    | 'otherFlags'
    | 'mappingQuality'
    | 'insertSize'
    | 'downsampled'
    | 'noReadGroup',
    number
  >;
  /** Bases at sites, of the reads that passed. */
  lostBases: Record<'baseQuality' | 'otherAllele' | 'overlap' | 'depthCap', number>;
  /** Bases written as `=` that were taken for REF, as the reference's was not known. */
  takenForRef?: number;
  /** Fragments that were dropped as duplicates, though not marked so. */
  copies?: number;
}

export function emptyReadCounts(): ReadCounts {
  return {
    reads: 0,
    used: 0,
    fragments: 0,
    observations: 0,
    lost: {
      unmapped: 0,
      duplicate: 0,
      secondary: 0,
      failedQc: 0,
      otherFlags: 0,
      mappingQuality: 0,
      insertSize: 0,
      downsampled: 0,
      noReadGroup: 0,
    },
    lostBases: { baseQuality: 0, otherAllele: 0, overlap: 0, depthCap: 0 },
  };
}

function addEach<Key extends string>(a: Record<Key, number>, b: Record<Key, number>): Record<Key, number> {
  const total = { ...a };
  for (const key in b) total[key] += b[key];
  return total;
}

/** The sum of two counts, neither of which is changed. */
export function addReadCounts(a: ReadCounts, b: ReadCounts): ReadCounts {
  const takenForRef = (a.takenForRef ?? 0) + (b.takenForRef ?? 0);
  const copies = (a.copies ?? 0) + (b.copies ?? 0);
  return {
    reads: a.reads + b.reads,
    used: a.used + b.used,
    fragments: a.fragments + b.fragments,
    observations: a.observations + b.observations,
    lost: addEach(a.lost, b.lost),
    lostBases: addEach(a.lostBases, b.lostBases),
    ...(takenForRef > 0 && { takenForRef }),
    ...(copies > 0 && { copies }),
  };
}

/** A filter that takes this share is more likely wrong for the data than the data are bad. */
const NEARLY_ALL = 0.8;
/** Sequencing errors give a few percent at most; a quarter of unrelated bases would match each allele. */
const TOO_MANY_OTHER_ALLELES = 0.25;
const ENOUGH_BASES = 100;
/** Fewer change no genotype to speak of. */
const MANY_COPIES = 0.02;

/** A sentence for each filter that took nearly all that it saw, with the remedy. */
export function filterWarnings(counts: ReadCounts, filters: ReadFilters): string[] {
  const { reads, lost, lostBases, observations } = counts;
  const warnings: string[] = [];
  const check = (part: number, whole: number, limit: number, sentence: string) => {
    if (part > 0 && part >= limit * whole)
      warnings.push(`${Math.round((100 * part) / whole)}% of the ${sentence}`);
  };
  const dropped = (part: number, why: string) => check(part, reads, NEARLY_ALL, `reads were dropped ${why}`);
  dropped(lost.unmapped, 'as unmapped. Check that the files are aligned.');
  dropped(lost.duplicate, 'as duplicates. For amplicon or GBS reads, keep them with --exclude-flags 768.');
  dropped(lost.secondary + lost.failedQc + lost.otherFlags, 'for their flags. See --exclude-flags.');
  dropped(
    lost.mappingQuality,
    `for a mapping quality below ${filters.minMappingQuality}. See --min-mapping-quality.`,
  );
  dropped(lost.insertSize, `for an insert of over ${filters.maxInsertSize} bases. See --max-insert-size.`);
  check(
    counts.copies ?? 0,
    counts.fragments + (counts.copies ?? 0),
    MANY_COPIES,
    'read pairs are duplicates that are not marked, and were dropped. Samples with few reads may keep theirs: ' +
      'mark them with `samtools markdup`.',
  );
  if (lost.noReadGroup > 0) {
    warnings.push(
      `${lost.noReadGroup} reads in files of several samples were dropped, as they name no read group of the ` +
        'header. Give them one with `samtools addreplacerg`.',
    );
  }
  if (counts.takenForRef) {
    warnings.push(
      `The reads have ${counted(counts.takenForRef, 'base')} at sites written as "=", the reference's base. Each was taken for ` +
        "REF, which gives wrong genotypes wherever REF is not the assembly's base, as in a .bim. Give --reference the " +
        'FASTA that the reads were aligned to.',
    );
  }
  const trusted = observations + lostBases.otherAllele + lostBases.overlap + lostBases.depthCap;
  check(
    lostBases.baseQuality,
    trusted + lostBases.baseQuality,
    NEARLY_ALL,
    `bases at sites were dropped for a quality below ${filters.minBaseQuality}. See --min-base-quality.`,
  );
  if (trusted >= ENOUGH_BASES) {
    check(
      lostBases.otherAllele,
      trusted,
      TOO_MANY_OTHER_ALLELES,
      'bases at sites are neither REF nor ALT. Check that the sites and the reads are of one genome build.',
    );
  }
  return warnings;
}
