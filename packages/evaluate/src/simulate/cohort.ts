import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { deriveSeed, Random, range } from '@weft/core';
import { BamWriter } from '@weft/formats/bam/writer';
import { writeFailure, writeWhole } from '@weft/formats/files';
import { designOf, type Design, type SimulationOptions } from './options.ts';
import { simulateChromosome, type Chromosome } from './population.ts';
import { sequence } from './sequencing.ts';
import { contigsOf, writeFounders, writeReference, writeSites, writeTruth } from './truth-files.ts';

/** What to simulate, and where to put it. */
export interface SimulationRequest extends SimulationOptions {
  /** It is made if need be. */
  readonly folder: string;
  /** Hears how much is done, from 0 to 1. */
  readonly progress?: (fraction: number) => void;
}

/** The files of a simulated cohort. */
export interface Cohort {
  /** The options as used. */
  readonly design: Design;
  readonly samples: readonly string[];
  /** Each sample's indexed BAM. */
  readonly bams: readonly string[];
  /** A list of the BAMs, by paths from its own folder. */
  readonly bamList: string;
  /** The SNPs, as contig, position, REF and ALT. */
  readonly sites: string;
  /** An indexed FASTA. */
  readonly reference: string;
  /** An indexed VCF of the true, phased genotypes. */
  readonly truth: string;
  /** An indexed VCF of the founder haplotypes. */
  readonly founders: string;
}

/** The standard deviation of the log of a sample's depth. */
const DEPTH_SPREAD = 0.3;

/** Simulates a population that descends from a few founders, and sequences it. A seed fixes every read. */
export async function simulateCohort({ folder, progress, ...options }: SimulationRequest): Promise<Cohort> {
  const design = designOf(options);
  const digits = String(design.samples).length;
  const samples = range(1, design.samples + 1).map((number) => `S${String(number).padStart(digits, '0')}`);
  const listed = samples.map((name) => `reads/${name}.bam`);
  const cohort = {
    design,
    samples,
    bams: listed.map((path) => join(folder, path)),
    bamList: join(folder, 'bamlist.txt'),
    sites: join(folder, 'sites.txt'),
    reference: join(folder, 'reference.fa'),
    truth: join(folder, 'truth.vcf.gz'),
    founders: join(folder, 'founders.vcf.gz'),
  };
  try {
    mkdirSync(join(folder, 'reads'), { recursive: true });
  } catch (error) {
    throw writeFailure(join(folder, 'reads'), error);
  }

  const genome = range(1, design.contigs + 1).map((number) => simulateChromosome(`chr${number}`, design));
  writeReference(cohort.reference, genome);
  writeSites(cohort.sites, genome);
  writeTruth(cohort.truth, genome, samples);
  writeFounders(cohort.founders, genome, design.founders);
  for (const [sample, name] of samples.entries()) {
    writeReads(
      new BamWriter(cohort.bams[sample], { sample: name, contigs: contigsOf(genome) }),
      genome,
      sample,
      design,
    );
    progress?.((sample + 1) / samples.length);
    // Lets a signal be heard.
    await setImmediate();
  }
  writeWhole(cohort.bamList, `${listed.join('\n')}\n`);
  return cohort;
}

function writeReads(bam: BamWriter, genome: readonly Chromosome[], sample: number, design: Design): void {
  const random = new Random(deriveSeed(design.seed, 'reads', sample));
  const depth = design.depth * Math.exp(DEPTH_SPREAD * random.normal() - DEPTH_SPREAD ** 2 / 2);
  genome.forEach((chromosome, contig) => {
    for (const alignment of sequence(chromosome, { contig, sample, depth }, design, random))
      bam.add(alignment);
  });
  bam.finish();
}
