import { existsSync } from 'node:fs';
import { UsageError, type Needs } from '@weft/core';
import type { EvidenceRequest, PanelRequest } from '@weft/engine';
import type { Command } from 'commander';
import { addFlags, showing, type Typed } from './flag-group.ts';

export const INPUT_FLAGS = {
  bams: { type: 'file', many: 'listed', summary: 'BAM or CRAM files, or a file that lists them' },
  vcf: {
    type: 'file',
    summary:
      'genotypes in place of reads: VCF, BCF, BGEN, PLINK, beagle, HapMap, or the files of R/qtl, R/qtl2 or RABBIT',
  },
  founderGenotypes: { type: 'file', summary: "the founders' file that goes with an R/qtl2 --vcf" },
  sites: {
    type: 'file',
    summary: "the SNPs: CHROM POS REF ALT, a VCF or a .bim; else the panel's or --vcf's",
  },
  reference: { type: 'file', value: 'FASTA', summary: 'the genome, which CRAM needs' },
  region: { type: 'text', value: 'CHR:FROM-TO', summary: 'only this contig, or this part of it' },
  buffer: {
    type: 'integer',
    min: 0,
    default: 0,
    value: 'BP',
    summary: 'bases on either side of --region that are modelled but not written',
  },
  samples: { type: 'file', summary: 'use only the samples named in this file' },
  sampleNames: { type: 'file', summary: 'new names for all samples, a line each, in the order of the input' },
  panel: {
    type: 'file',
    many: 'repeated',
    value: '[NAME=]FILE',
    summary: 'phased haplotypes: VCF, BCF, hap, or what `weft panel` wrote',
  },
  legend: { type: 'file', many: 'repeated', summary: 'the legend of each hap panel' },
  panelSamples: { type: 'file', many: 'repeated', summary: 'the sample file of each hap panel' },
  populations: { type: 'text', value: 'A,B', summary: 'keep only these POP values of --panel-samples' },
  pedigree: { type: 'file', summary: 'parents and sexes: .fam, .ped or CSV' },
  map: { type: 'file', summary: 'a genetic map: HapMap, PLINK, SHAPEIT or CSV' },
  mapUnit: {
    type: 'text',
    choices: ['cM', 'M', 'Mb', 'bp'],
    summary: "the unit of the map's distances; Mb and bp say that it is physical",
  },
  ploidy: {
    type: 'text',
    value: 'FILE|BUILD',
    summary: 'haploid stretches by sex: a file, GRCh37 or GRCh38',
  },
  sexes: { type: 'file', summary: "each sample's sex, for --ploidy; else the pedigree's" },
} as const;

/** The defaults of the readers are repeated here so that the help loads no reader; a test keeps them true. */
export const FILTER_FLAGS = {
  minBaseQuality: { type: 'integer', min: 0, max: 93, default: 10, summary: 'drop bases below this quality' },
  minMappingQuality: {
    type: 'integer',
    min: 0,
    max: 255,
    default: 20,
    summary: 'drop reads below this quality',
  },
  excludeFlags: {
    type: 'integer',
    min: 0,
    max: 0xffff,
    default: 1792,
    summary: 'drop reads with any of these SAM flags',
  },
  maxInsertSize: {
    type: 'integer',
    min: 1,
    value: 'BP',
    default: 2000,
    summary: 'drop pairs with a longer insert',
  },
  useSoftClips: { type: 'boolean', default: false, summary: 'take soft-clipped bases as aligned' },
  damage: {
    type: 'boolean',
    default: false,
    summary: 'allow for the C>T and G>A changes of ancient or bisulfite reads',
  },
  linkBarcodes: { type: 'boolean', default: true, summary: 'join reads that share a BX barcode' },
  maxBarcodeGap: {
    type: 'integer',
    min: 0,
    value: 'BP',
    default: 50000,
    summary: 'the gap that ends a barcoded molecule',
  },
  maxDepth: {
    type: 'integer',
    min: 1,
    default: 50,
    summary: 'the most fragments kept for a sample at a site',
  },
  keepFraction: {
    type: 'number',
    min: 0,
    max: 1,
    default: 1,
    summary: 'keep only this share of the fragments',
  },
} as const;

export const CELL_FLAGS = {
  field: {
    type: 'text',
    choices: ['AD', 'PL', 'GL', 'GP', 'DS', 'GT'],
    summary: 'use only this field, not the best that each cell has',
  },
  genotypeError: {
    type: 'number',
    min: 0,
    max: 0.5,
    value: 'P',
    summary: 'how often a GT is wrong (default: learnt from the calls, and at least 0.005)',
  },
  depthQuality: {
    type: 'integer',
    min: 1,
    max: 93,
    default: 25,
    summary: 'the phred quality of a read that AD counts',
  },
  asDiploid: { type: 'boolean', default: false, summary: 'read samples of more than two copies as diploids' },
} as const;

/** Adds the flags that say where the evidence is. The help leaves out the inputs that `needs` refuses. */
export function addInputFlags(command: Command, needs: Needs): () => Promise<EvidenceRequest> {
  const { panel, pedigree, map } = needs;
  const shown = {
    panel,
    legend: panel,
    panelSamples: panel,
    populations: panel,
    pedigree,
    map,
    mapUnit: map,
  };
  const inputs = addFlags(command, 'Input', showing(INPUT_FLAGS, shown));
  const filters = addFlags(command, 'Read filters', FILTER_FLAGS);
  const cells = addFlags(command, 'Cells of --vcf', CELL_FLAGS);
  return async () => {
    const typed = inputs();
    const { bams, vcf, samples, sampleNames, sites, reference, region, buffer, ploidy, sexes } = typed;
    if (!bams === !vcf) {
      throw new UsageError(`weft ${command.name()} needs either --bams or --vcf${bams ? ', not both' : ''}.`);
    }
    const { readSampleNames } = await import('@weft/library/tools');
    return {
      ...{ alignments: bams, genotypes: vcf, sites, reference, region, buffer, ploidy, sexes },
      pedigree: typed.pedigree,
      map: typed.map,
      mapUnit: typed.mapUnit,
      panels: panelsOf(typed),
      founderGenotypes: typed.founderGenotypes,
      filters: filters(),
      cells: cells(),
      samples: samples ? await readSampleNames(samples) : undefined,
      sampleNames: sampleNames ? await readSampleNames(sampleNames) : undefined,
    };
  };
}

export function panelsOf({
  panel = [],
  legend,
  panelSamples,
  populations,
}: Pick<Typed<typeof INPUT_FLAGS>, 'panel' | 'legend' | 'panelSamples' | 'populations'>): PanelRequest[] {
  for (const [flag, files] of Object.entries({ '--legend': legend, '--panel-samples': panelSamples })) {
    if (files && files.length !== panel.length) {
      throw new UsageError(`Give ${flag} once for each --panel, in the same order.`);
    }
  }
  if (populations && !panelSamples) throw new UsageError('--populations needs --panel-samples.');
  return panel.map((text, i) => {
    // A file may have an equals sign in its own name.
    const [, name, path = text] = (existsSync(text) ? null : /^([^=/]+)=(.+)$/s.exec(text)) ?? [];
    return {
      name,
      path,
      legend: legend?.[i],
      samples: panelSamples?.[i],
      populations: populations?.split(','),
    };
  });
}
