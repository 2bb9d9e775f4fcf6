// Imputed genotypes in whichever format was asked for. Workers turn blocks of sites into pieces with
// `encodeSites`, and one thread appends them, in genome order, to what `openGenotypeFile` gives.
import { evenSpans, UsageError, type Sites, type Span } from '@weft/core';
import { BgenJoiner, encodeVariants, type BgenOptions } from '../bgen/index.ts';
import type { Joiner, PackedPosteriors, Piece, SiteBlock } from '../posteriors/index.ts';
import {
  encodeGenotypes,
  imputedFields,
  VcfJoiner,
  type GenotypeOptions,
  type VcfHeader,
} from '../vcf/writer/index.ts';

export type { Joiner, Piece } from '../posteriors/index.ts';

/** The formats in which genotypes are written. */
export type GenotypeFormat = 'vcf' | 'bgen';

/** All that decides the bytes of a piece, besides the posteriors. */
export interface Encoding extends GenotypeOptions, BgenOptions {
  readonly format: GenotypeFormat;
}

/** What {@link encodeSites} is asked. */
export interface EncodeRequest extends SiteBlock {
  /** Indexed like the sites of `packed`. */
  readonly sites: Sites;
  readonly encoding: Encoding;
}

/** What a file of genotypes says of itself. BGEN keeps only the samples. */
export interface GenotypeFileHeader extends Omit<VcfHeader, 'fields'> {
  readonly format: GenotypeFormat;
  /** Give it if there are founder dosages: the founders' names, or no names if they have none. */
  readonly founders?: readonly string[];
}

/** Keeps a piece's text to a few megabytes. */
const VALUES_PER_PIECE = 1_000_000;
const VALUES_PER_GENOTYPE = 4;

/** The format that a file's name asks for. */
export function formatOf(path: string): GenotypeFormat {
  if (/\.bcf$/i.test(path)) {
    throw new UsageError(
      `Cannot write ${path}: weft writes .vcf.gz, .vcf and .bgen. bcftools can make BCF of it.`,
    );
  }
  return /\.bgen$/i.test(path) ? 'bgen' : 'vcf';
}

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
  return (encoding.format === 'bgen' ? encodeVariants : encodeGenotypes)(block, sites, encoding);
}

/** Begins a file of genotypes under a temporary name. */
export function openGenotypeFile(path: string, { format, founders, ...header }: GenotypeFileHeader): Joiner {
  if (format === 'bgen') return new BgenJoiner(path, header.samples);
  return new VcfJoiner(path, { ...header, fields: imputedFields(founders) });
}
