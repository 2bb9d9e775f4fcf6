import { range, sliceSites, type Sites } from '@weft/core';
import { OutputFile, writeWhole } from '@weft/formats/files';
import { outputSpans } from '@weft/formats/output';
import type { Records } from '@weft/formats/posteriors';
import {
  encodeFounders,
  encodeHaplotypes,
  FIELDS,
  FOUNDER_FIELDS,
  VcfJoiner,
  type VcfHeader,
} from '@weft/formats/vcf/writer';
import type { Chromosome } from './population.ts';

const LINE_BASES = 60;
const NEWLINE = 10;

/** The names and lengths that headers give. */
export function contigsOf(genome: readonly Chromosome[]): { name: string; length: number }[] {
  return genome.map(({ sites, reference }) => ({ name: sites.contig, length: reference.length }));
}

/** Writes a FASTA and its index. */
export function writeReference(path: string, genome: readonly Chromosome[]): void {
  const file = new OutputFile(path);
  const index = genome.map(({ sites, reference }) => {
    file.write(`>${sites.contig}\n`);
    const entry = [sites.contig, reference.length, file.size, LINE_BASES, LINE_BASES + 1];
    const lines = Math.ceil(reference.length / LINE_BASES);
    const text = Buffer.alloc(reference.length + lines, NEWLINE);
    for (let line = 0; line < lines; line++) {
      text.set(reference.subarray(line * LINE_BASES, (line + 1) * LINE_BASES), line * (LINE_BASES + 1));
    }
    file.write(text);
    return `${entry.join('\t')}\n`;
  });
  file.commit();
  writeWhole(`${path}.fai`, index.join(''));
}

/** Writes the site list. */
export function writeSites(path: string, genome: readonly Chromosome[]): void {
  const file = new OutputFile(path);
  for (const { contig, positions, ref, alt } of genome.map(({ sites }) => sites)) {
    file.write(ref.map((base, site) => `${contig}\t${positions[site]}\t${base}\t${alt[site]}\n`).join(''));
  }
  file.commit();
}

/** Writes the samples' phased genotypes. */
export function writeTruth(path: string, genome: readonly Chromosome[], samples: readonly string[]): void {
  writeAlleles(path, genome, { samples, fields: [FIELDS.GT] }, 'haplotypes', encodeHaplotypes);
}

/** Writes the founders as haploid samples. */
export function writeFounders(path: string, genome: readonly Chromosome[], count: number): void {
  const header = { samples: range(1, count + 1).map((number) => `F${number}`), fields: FOUNDER_FIELDS };
  writeAlleles(path, genome, header, 'founders', (sites, alleles) =>
    encodeFounders(sites, Float32Array.from(alleles)),
  );
}

function writeAlleles(
  path: string,
  genome: readonly Chromosome[],
  header: Pick<VcfHeader, 'samples' | 'fields'>,
  whose: 'haplotypes' | 'founders',
  encode: (sites: Sites, alleles: Uint8Array) => Records,
): void {
  const vcf = new VcfJoiner(path, {
    ...header,
    contigs: contigsOf(genome),
    meta: { source: 'weft simulate' },
  });
  for (const { sites, [whose]: alleles } of genome) {
    const all = { from: 0, to: sites.positions.length };
    const width = alleles.length / all.to;
    for (const span of outputSpans(all, { sampleCount: width, founderCount: 0 })) {
      vcf.append(encode(sliceSites(sites, span), alleles.subarray(span.from * width, span.to * width)));
    }
  }
  vcf.finish();
}
