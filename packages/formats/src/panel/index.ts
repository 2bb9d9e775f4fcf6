import { basename } from 'node:path';
import { range, UsageError, WeftError } from '@weft/core';
import { ownSites, type RecordMatch } from '../genotypes/match.ts';
import { openSelfContained } from '../genotypes/open.ts';
import type { GenotypeSource } from '../genotypes/source.ts';
import type { ReadOptions } from '../sites/region.ts';
import { fileExists } from '../text/bytes.ts';
import { openHapLegend } from './hap-legend.ts';
import { checkIsPanel } from './phase-tally.ts';
import { choosePopulations, readSampleFile, type SampleFile } from './sample-file.ts';
import type { PanelSource } from './stream.ts';

export { streamCompactPanel, streamPanel, type PanelSource } from './stream.ts';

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

/** A panel that weft has prepared, and so checked. */
export interface PreparedSource {
  readonly source: GenotypeSource;
  readonly haplotypes: number;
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
  options: ReadOptions & { readonly name?: string; readonly prepared?: PreparedSource },
): Promise<PanelSource> {
  const files = typeof given === 'string' ? { haplotypes: given } : given;
  const samplePath = files.samples ?? beside(files.haplotypes, 'sample');
  const sampleFile = samplePath === undefined ? undefined : await readSampleFile(samplePath);
  const { source, haplotypes } = options.prepared ?? (await openHaplotypes(files, sampleFile, options));
  if (!options.prepared) await checkIsPanel(source);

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
    name: options.name ?? basename(source.path).replace(/\.(vcf|bcf|haps?|weft)(\.b?gz)?$/i, ''),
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
