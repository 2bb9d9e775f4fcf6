// Imputed genotypes in whichever format was asked for. Workers turn blocks of sites into pieces with
// `encodeSites`, and one thread appends them, in genome order, to what `openGenotypeFile` gives.
import { evenSpans, SITE_FILTERS, type Sites, type Span } from '@weft/core';
import { BcfJoiner, encodeBcf, type BcfOptions } from '../bcf/writer/index.ts';
import { BgenJoiner, encodeVariants, type BgenOptions } from '../bgen/writer/index.ts';
import { BimbamJoiner, encodeMeanGenotypes, type BimbamOptions } from '../bimbam/index.ts';
import { BedJoiner, encodeBed, famText } from '../plink/writer/index.ts';
import type { Joiner, PackedPosteriors, Piece, SiteBlock } from '../posteriors/index.ts';
import { encodeGenotypes, imputedFields, VcfJoiner, type VcfHeader } from '../vcf/writer/index.ts';
import type { GenotypeFormat } from './names.ts';

export type { Joiner, Piece } from '../posteriors/index.ts';
export { companionsOf, FORMAT_NAMES, formatOf, otherEndingOf, type GenotypeFormat } from './names.ts';

/** All that decides the bytes of a piece, besides the posteriors. */
export interface Encoding extends BcfOptions, BgenOptions, BimbamOptions {
  readonly format: GenotypeFormat;
}

/** What {@link encodeSites} is asked. */
export interface EncodeRequest extends SiteBlock {
  /** Indexed like the sites of `packed`. */
  readonly sites: Sites;
  readonly encoding: Encoding;
}

/** What a file of genotypes says of itself. Only VCF and BCF keep more than the samples. */
export interface GenotypeFileHeader extends Omit<VcfHeader, 'fields'>, BimbamOptions {
  readonly format: GenotypeFormat;
  /** Give it if there are founder dosages: the founders' names, or no names if they have none. */
  readonly founders?: readonly string[];
  /** Whether the cells have AD. */
  readonly depths?: boolean;
  /** Whether they have HDS. */
  readonly haplotypeDosages?: boolean;
  /** The lines of PLINK's .fam, if more is known than the samples' names. */
  readonly fam?: string;
}

/** Keeps a piece's text to a few megabytes. */
const VALUES_PER_PIECE = 1_000_000;
const VALUES_PER_GENOTYPE = 4;

const ENCODERS = {
  vcf: encodeGenotypes,
  bcf: encodeBcf,
  bgen: encodeVariants,
  bed: encodeBed,
  bimbam: encodeMeanGenotypes,
};

/** Cuts the sites of `span` into the blocks that are encoded together. */
export function outputSpans(
  { from, to }: Span,
  { sampleCount, founderCount }: Pick<PackedPosteriors, 'sampleCount' | 'founderCount'>,
): Span[] {
  const sites = Math.ceil(VALUES_PER_PIECE / (sampleCount * (VALUES_PER_GENOTYPE + founderCount)));
  return evenSpans(to - from, sites).map((span) => ({ from: from + span.from, to: from + span.to }));
}

/** The finished records of a block of sites, and their statistics. It touches no file. */
export function encodeSites({ sites, encoding, ...block }: EncodeRequest): Piece {
  return ENCODERS[encoding.format](block, sites, encoding);
}

/** Begins a file of genotypes under a temporary name. */
export function openGenotypeFile(path: string, header: GenotypeFileHeader): Joiner {
  const { format, samples, founders, depths, fam } = header;
  if (format === 'bgen') return new BgenJoiner(path, samples);
  if (format === 'bed') return new BedJoiner(path, fam ?? famText(samples));
  if (format === 'bimbam') return new BimbamJoiner(path, samples, header);
  const described = {
    ...header,
    fields: imputedFields(founders, depths, header.haplotypeDosages),
    filters: SITE_FILTERS.slice(1),
  };
  return format === 'bcf' ? new BcfJoiner(path, described) : new VcfJoiner(path, described);
}
