import { basename } from 'node:path';
import {
  counted,
  range,
  sharedArray,
  UNKNOWN_ALLELE,
  UsageError,
  WeftError,
  type Panel,
  type Warn,
} from '@weft/core';
import { Cells } from '../genotypes/cells.ts';
import { ownSites, type RecordMatch } from '../genotypes/match.ts';
import { openSelfContained } from '../genotypes/open.ts';
import { streamPieces } from '../genotypes/pieces.ts';
import type { GenotypeSource } from '../genotypes/source.ts';
import type { Piece } from '../sites/contig-sites.ts';
import type { ReadOptions } from '../sites/region.ts';
import { fileExists } from '../text/bytes.ts';
import { openHapLegend } from './hap-legend.ts';
import { mergeHaplotypes } from './merge-haplotypes.ts';
import { checkIsPanel, lacksPhase, PhaseTally } from './phase-tally.ts';
import { choosePopulations, readSampleFile, type SampleFile } from './sample-file.ts';

export interface PanelFiles {
  /** A phased VCF or BCF, or a hap file. */
  readonly haplotypes: string;
  /** For a hap file; unless given, the one beside it. */
  readonly legend?: string;
  /** A table of the samples and their populations. */
  readonly samples?: string;
  /** The populations to keep; all unless given. */
  readonly populations?: readonly string[];
  /** The contig of a legend. */
  readonly contig?: string;
}

/** An opened panel. It holds no haplotypes: {@link streamPanel} reads them. */
export interface PanelSource extends Omit<Panel, 'alleles'> {
  readonly source: GenotypeSource;
  /** For each haplotype that is kept, its place among the source's, which has two for each sample. */
  readonly columns: Uint32Array;
  readonly warn: Warn;
}

/** `a.legend.gz` for `a.hap.gz`, and so on. */
function beside(haplotypes: string, extension: string): string | undefined {
  const stem = /^(.*)\.haps?(\.gz)?$/i.exec(haplotypes)?.[1];
  return stem === undefined
    ? undefined
    : ['', '.gz', 's'].map((end) => `${stem}.${extension}${end}`).find(fileExists);
}

async function openHaplotypes(files: PanelFiles, sampleFile: SampleFile | undefined, options: ReadOptions) {
  const { haplotypes: path, contig } = files;
  const source = await openSelfContained(path, options);
  if (source) return { source, haplotypes: 2 * source.samples.length };
  const legend = files.legend ?? beside(path, 'legend');
  if (legend !== undefined) return openHapLegend({ haplotypes: path, legend, contig }, sampleFile, options);
  throw new WeftError(`${path} is not a panel. Give a phased VCF or BCF, or a hap file with its --legend.`);
}

/** Opens a panel, and refuses one that is sites-only or unphased. */
export async function openPanel(
  given: string | PanelFiles,
  options: ReadOptions & { readonly name?: string },
): Promise<PanelSource> {
  const files = typeof given === 'string' ? { haplotypes: given } : given;
  const samplePath = files.samples ?? beside(files.haplotypes, 'sample');
  const sampleFile = samplePath === undefined ? undefined : await readSampleFile(samplePath);
  const { source, haplotypes } = await openHaplotypes(files, sampleFile, options);
  await checkIsPanel(source);

  let columns = range(0, haplotypes);
  if (files.populations?.length) {
    if (!sampleFile)
      throw new UsageError(
        `To choose populations of ${source.path}, give its table of samples with --panel-samples.`,
      );
    const chosen = choosePopulations(sampleFile, files.populations);
    columns = columns.filter((column) => chosen.has(source.samples[column >> 1]));
    if (columns.length === 0)
      throw new WeftError(
        `${source.path} has none of the samples that ${sampleFile.path} lists for those populations. Name them alike.`,
      );
  }
  return {
    name: options.name ?? basename(source.path).replace(/\.(vcf|bcf|haps?)(\.b?gz)?$/i, ''),
    haplotypeSamples: columns.map((column) => source.samples[column >> 1]),
    source,
    columns: Uint32Array.from(columns),
    warn: options.warn,
  };
}

/** A panel's own variants, with a site for each ALT: SNPs, indels and symbolic ones. */
export function panelSites({ source }: PanelSource): Promise<RecordMatch> {
  return ownSites(source, 'all');
}

/** Reads a panel once, and gives its haplotypes at each piece of the matched sites. */
export async function* streamPanel(
  { name, haplotypeSamples, source, columns, warn }: PanelSource,
  match: RecordMatch,
  pieces: readonly Piece[],
): AsyncGenerator<{ piece: number; panel: Panel }> {
  const tally = new PhaseTally(source.samples.length);
  let conflicts = 0;
  const merge = (held: Cells, repeat: Cells) => void (conflicts += mergeHaplotypes(held, repeat));
  const startCollector = ({ contig, span }: Piece) => {
    const alleles = sharedArray(Uint8Array, (span.to - span.from) * columns.length).fill(UNKNOWN_ALLELE);
    const add = (site: number, cells: Cells) => {
      tally.add(cells, contig);
      for (let i = 0, at = site * columns.length; i < columns.length; i++, at++) {
        const allele = cells.alleles[columns[i]];
        if (allele >= 0 && !lacksPhase(cells, columns[i] >> 1)) alleles[at] = allele;
      }
    };
    return { add, finish: () => alleles };
  };
  const cells = new Cells(source.samples.length, ['PS']);
  const results = streamPieces(match, pieces, cells, startCollector, { othersAreRef: true, merge });
  for await (const { piece, result } of results) {
    tally.check(source.path);
    yield { piece, panel: { name, haplotypeSamples, alleles: result } };
  }
  tally.report(source.path, warn);
  if (conflicts > 0) {
    warn(
      `The repeated records of ${source.path} contradict each other in ${counted(conflicts, 'allele')}, which are taken as unknown. Keep one record for each variant, as with bcftools norm -d exact.`,
    );
  }
}
