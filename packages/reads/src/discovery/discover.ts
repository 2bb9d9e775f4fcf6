import { argmax, evenSpans, sum, WeftError, type OptionSchema, type Region, type Sites } from '@weft/core';
import type { Contig } from '@weft/formats/bam/reader';
import type { Fasta } from '@weft/formats/fasta';
import { matchContigs } from '@weft/formats/sites';
import type { Field } from '@weft/formats/vcf/writer';
import { openAlignments, samplesOf } from '../alignments/file.ts';
import { threadReference } from '../alignments/reference.ts';
import { ReadScreen } from '../alignments/screen.ts';
import { emptyReadCounts } from '../counts.ts';
import type { ReadFilters } from '../filters.ts';
import { polymorphismTest } from './polymorphism.ts';
import { PooledBases } from './pooled-bases.ts';
import { reviewCandidates, type PooledFile, type Review } from './review.ts';

/** A region takes 34 bytes a base. */
const REGION_BASES = 2_000_000;
/** One read cannot tell a rare allele from an error. */
const LEAST_READS = 2;

/** The options that choose among candidates. */
export const DISCOVERY_OPTIONS = {
  minQuality: {
    type: 'number',
    summary: 'least phred-scaled confidence that a site is polymorphic',
    default: 3,
    min: 0,
    max: 999,
  },
  minFrequency: { type: 'number', summary: 'least minor allele frequency', default: 0, min: 0, max: 0.5 },
} as const satisfies OptionSchema;

/** Where and in which files to look for SNPs. */
export interface Discovery {
  readonly paths: readonly string[];
  /** How many samples they hold. */
  readonly samples: number;
  readonly reference: string;
  /** One of {@link discoveryRegions}. */
  readonly region: Region;
  /** Those of them apply that judge a read or a base. */
  readonly filters: ReadFilters;
  readonly minQuality?: number;
  readonly minFrequency?: number;
}

/** Likely SNPs, and for each what speaks for it. */
export interface Candidates extends Review {
  readonly sites: Sites;
  readonly qualities: readonly number[];
  /** Of ALT. */
  readonly frequencies: readonly number[];
  readonly depths: readonly number[];
  readonly altDepths: readonly number[];
}

/** The header lines of what {@link candidateInfo} writes. */
export const CANDIDATE_FIELDS: readonly Field[] = [
  {
    kind: 'INFO',
    id: 'AF',
    number: 'A',
    type: 'Float',
    description: 'ALT frequency, estimated from the pooled reads',
  },
  { kind: 'INFO', id: 'DP', number: '1', type: 'Integer', description: 'Reads of all samples' },
  { kind: 'INFO', id: 'AO', number: 'A', type: 'Integer', description: 'Reads that show ALT' },
  {
    kind: 'INFO',
    id: 'PQ',
    number: '1',
    type: 'Float',
    description: 'Phred-scaled chance that the site is not polymorphic',
  },
];

/** The INFO column of a candidate. */
export function candidateInfo({ frequencies, depths, altDepths, qualities }: Candidates, i: number): string {
  return `AF=${Number(frequencies[i].toFixed(5))};DP=${depths[i]};AO=${altDepths[i]};PQ=${qualities[i].toFixed(1)}`;
}

/** Cuts a genome, or one region of it, into pieces that fit in memory. The sites found do not depend on the cuts. */
export function discoveryRegions(contigs: readonly Contig[], within?: Region): Region[] {
  return contigs.flatMap(({ name, length }) => {
    if (within && within.contig !== name) return [];
    const start = within?.start ?? 1;
    const bases = Math.max(0, Math.min(length, within?.end ?? length) - start + 1);
    return evenSpans(bases, REGION_BASES).map(({ from, to }) => ({
      contig: name,
      start: start + from,
      end: start + to - 1,
    }));
  });
}

async function poolFile(
  path: string,
  discovery: Discovery,
  fasta: Fasta,
  contigName: string,
  pool: PooledBases,
): Promise<PooledFile | undefined> {
  const { reference, region, filters } = discovery;
  const reader = await openAlignments(path, reference);
  try {
    const { contigs } = reader.header;
    const names = contigs.map(({ name }) => name);
    // Whoever lists the regions tells the user of other spellings.
    const options = { wantedIn: reference, availableIn: path, warn: () => {}, optional: true };
    const contig = names.includes(contigName)
      ? names.indexOf(contigName)
      : names.indexOf(matchContigs([contigName], names, options).get(contigName) ?? '');
    if (contig < 0) return undefined;
    if (contigs[contig].length !== fasta.lengthOf(contigName)) {
      throw new WeftError(
        `${reference} is not the reference of ${path}: ${contigName} has ${fasta.lengthOf(contigName)} bases in one and ` +
          `${contigs[contig].length} in the other. Give the FASTA that the reads were aligned to.`,
      );
    }
    const screen = new ReadScreen(filters);
    const { lost } = emptyReadCounts();
    await reader.scan(
      { contig, start: region.start - 1, end: region.start - 1 + pool.reference.length },
      (read) => {
        if (screen.passes(read, lost)) pool.add(read);
      },
    );
    await reader.finish();
    return { path, contig: names[contig], samples: samplesOf(path, reader.header).names };
  } finally {
    reader.close();
  }
}

function chooseCandidates(pool: PooledBases, discovery: Discovery): Omit<Candidates, keyof Review> {
  const { region, samples, minQuality = DISCOVERY_OPTIONS.minQuality.default, minFrequency = 0 } = discovery;
  const test = polymorphismTest(samples);
  const found = [];
  for (let i = 0; i < pool.reference.length; i++) {
    if (pool.mismatches(i) < LEAST_READS) continue;
    const ref = pool.reference[i];
    const supports = [0, 1, 2, 3].map((base) => pool.support(i, base));
    const alt = argmax(supports.map(({ quality }, base) => (base === ref ? -1 : quality)));
    const [depth, altDepth] = [sum(supports.map(({ reads }) => reads)), supports[alt].reads];
    if (altDepth < LEAST_READS) continue;
    const { quality, frequency } = test(supports[ref], supports[alt]);
    if (quality < minQuality || Math.min(frequency, 1 - frequency) < minFrequency) continue;
    found.push({ position: region.start + i, ref, alt, quality, frequency, depth, altDepth });
  }
  return {
    sites: {
      contig: region.contig,
      positions: Uint32Array.from(found, ({ position }) => position),
      ref: found.map(({ ref }) => 'ACGT'[ref]),
      alt: found.map(({ alt }) => 'ACGT'[alt]),
    },
    qualities: found.map(({ quality }) => quality),
    frequencies: found.map(({ frequency }) => frequency),
    depths: found.map(({ depth }) => depth),
    altDepths: found.map(({ altDepth }) => altDepth),
  };
}

/** Finds the likely SNPs of a region in the pooled reads of all files, and marks those that no genotypes explain. */
export async function discoverSites(discovery: Discovery): Promise<Candidates> {
  const { paths, reference, region, filters } = discovery;
  const { fasta } = threadReference(reference);
  const contig = fasta.nameOf(region.contig) ?? region.contig;
  const pool = new PooledBases(
    fasta.read(contig, region.start - 1, region.end),
    region.start - 1,
    filters.minBaseQuality,
  );
  const files = [];
  for (const path of paths) files.push((await poolFile(path, discovery, fasta, contig, pool)) ?? []);
  const candidates = chooseCandidates(pool, discovery);
  const reading = { reference, filters: { ...filters, damage: false } };
  return { ...candidates, ...(await reviewCandidates(candidates.sites, files.flat(), reading)) };
}
