import type { Evidence, Genotypes, Pedigree, Span } from '@weft/core';
import type { SiteList } from '@weft/formats/sites';
import type { ReadFilters } from '@weft/reads';
import type { Fingerprint } from '../fingerprint.ts';
import type { Stored } from '../records/record-file.ts';

/** Sites of one contig at which no sample's ploidy changes. */
export interface PloidyStretch extends Span {
  /** An index into {@link Cohort.ploidies}. */
  readonly ploidy: number;
}

/** A contig that has sites. */
export interface PlannedContig {
  readonly name: string;
  readonly length?: number;
  readonly sites: number;
  /** The positions of its first and last site. */
  readonly start: number;
  readonly end: number;
  readonly stretches: readonly PloidyStretch[];
}

/** One of the user's files, as a part of an evidence file. */
export interface EvidenceInput extends Fingerprint {
  /** For each of the file's own samples, the run's; -1 for one that is left out. */
  readonly samples: readonly number[];
}

/** An alignment file. */
export interface AlignmentInput extends EvidenceInput {
  /** An index into {@link Reading.spellings}. */
  readonly spelling: number;
  /** A guess from the file's size, made before it is read. */
  readonly depth: number;
  readonly format: 'bam' | 'cram';
  /** Whether all its reads are one sample's, whatever their read groups. */
  readonly oneSample: boolean;
}

/** The evidence of some input files at all sites, cut into chunks that owe nothing to windows. */
export interface EvidenceFile<Input extends EvidenceInput = EvidenceInput> extends Stored {
  /** A command that needs imputed genotypes has those in place of evidence. */
  readonly form: Evidence['form'] | Genotypes['form'];
  readonly chunkSites: number;
  readonly inputs: readonly Input[];
}

/** How alignments are to be read. */
export interface Reading {
  /** The same files as {@link Cohort.evidence}. */
  readonly batches: readonly EvidenceFile<AlignmentInput>[];
  readonly filters: ReadFilters;
  readonly reference?: string;
  /** For each kind of header, its name for each contig; null for one that it lacks. */
  readonly spellings: readonly (readonly (string | null)[])[];
}

/** A panel's haplotypes at all sites, in chunks. */
export interface PanelFile extends Stored {
  readonly name: string;
  readonly haplotypeSamples: readonly string[];
  readonly chunkSites: number;
  /** Whether a chunk is blocks of a `CompactPanel`, and not a byte for each allele. */
  readonly isCompact?: boolean;
  /** If it is the user's prepared panel, which is read where it is: for each of the run's contigs, its own, and its site at which the run's begin. */
  readonly places?: readonly { readonly contig: number; readonly firstSite: number }[];
}

/** The samples and sites of a run, and where their evidence is kept. It is plain data, and holds no model. */
export interface Cohort {
  readonly samples: readonly string[];
  readonly contigs: readonly PlannedContig[];
  readonly sites: Stored;
  readonly evidence: readonly EvidenceFile[];
  /** Only if the evidence is of alignments. */
  readonly filters?: ReadFilters;
  /** Only if there are alignments to read. A genotype file is read while the run is planned. */
  readonly reading?: Reading;
  /** The calls of a genotype file, if they are to be kept. */
  readonly calls?: EvidenceFile;
  readonly panels: readonly PanelFile[];
  readonly pedigree?: Pedigree;
  /** So many of the last samples are members of the pedigree without data. Only if the model imputes from relatives. */
  readonly ungenotyped?: number;
  /** Each sample's ploidy: 0 where it lacks the contig. */
  readonly ploidies: readonly Uint8Array[];
}

/** The files of the evidence folder that a cohort uses. */
export function filesOf({ sites, evidence, calls, panels }: Cohort): string[] {
  return [sites, ...evidence, ...(calls ? [calls] : []), ...panels.filter(({ places }) => !places)].map(
    ({ path }) => path,
  );
}

/** The chunks that `span` touches, each with its sites. The last may reach beyond the contig's. */
export function chunksOf({ from, to }: Span, chunkSites: number): (Span & { readonly index: number })[] {
  const first = Math.floor(from / chunkSites);
  const count = to > from ? Math.ceil(to / chunkSites) - first : 0;
  return Array.from({ length: count }, (_, i) => first + i).map((index) => ({
    index,
    from: index * chunkSites,
    to: (index + 1) * chunkSites,
  }));
}

/** The name of a chunk's record. */
export const chunkName = (contig: number, chunk: number) => `${contig}/${chunk}`;

/** The chunks of a whole list, each with the name of its record. */
export function piecesOf({ contigs }: SiteList, chunkSites: number) {
  return contigs.flatMap(({ positions }, contig) =>
    chunksOf({ from: 0, to: positions.length }, chunkSites).map(({ index, from, to }) => ({
      contig,
      span: { from, to: Math.min(to, positions.length) },
      name: chunkName(contig, index),
    })),
  );
}

/** Each sample's ploidy in a window's core: 0 for one that lacks the contig. */
export function ploidyOf(
  { contigs, ploidies }: Cohort,
  { contig, core }: { readonly contig: number; readonly core: Span },
) {
  const stretch = contigs[contig].stretches.find(({ to }) => core.from < to);
  return ploidies[stretch?.ploidy ?? 0];
}
