import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Random, range } from '@weft/core';
import type { Admixture } from './simulate.ts';

const CONTIG = 'chr1';
const READ_ERROR = 0.002;

/** The name of a simulated population: A, B, C and so on. */
export const populationName = (population: number) => String.fromCharCode(65 + population);

/** How the admixed samples are observed. */
export interface Observing {
  readonly seed: number;
  /** The array types one site in this many. */
  readonly typedEvery: number;
  /** The mean reads at a site. */
  readonly depth: number;
}

/**
 * Writes a phased panel for each population (`A.vcf.gz`, ...) and, of the admixed samples: `truth.vcf.gz`,
 * unphased calls in `array.vcf.gz`, read counts in `depths.vcf.gz` and their ancestry in `truth.bed`.
 */
export function writeAdmixture(
  folder: string,
  admixture: Admixture,
  { seed, typedEvery, depth }: Observing,
): void {
  const { positions, panels, haplotypes } = admixture;
  const random = new Random(seed);
  mkdirSync(folder, { recursive: true });

  function writeVcf(
    name: string,
    prefix: string,
    source: Uint8Array[],
    format: string,
    cell: Cell,
    every = 1,
  ) {
    const people = range(0, source.length / 2);
    const lines = [
      '##fileformat=VCFv4.2',
      `##contig=<ID=${CONTIG}>`,
      '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
      ...(format === 'GT' ? [] : ['##FORMAT=<ID=AD,Number=R,Type=Integer,Description="Allelic depths">']),
      [
        '#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT',
        ...people.map((i) => `${prefix}${i + 1}`),
      ].join('\t'),
    ];
    for (let site = 0; site < positions.length; site += every) {
      const cells = people.map((i) => cell(source[2 * i][site], source[2 * i + 1][site]));
      lines.push([CONTIG, positions[site], '.\tA\tG\t.\t.\t.', format, ...cells].join('\t'));
    }
    writeFileSync(join(folder, `${name}.vcf.gz`), gzipSync(`${lines.join('\n')}\n`));
  }

  function readCounts(first: number, second: number): string {
    const counts = [0, 0];
    for (let time = random.exponential(); time < depth; time += random.exponential()) {
      counts[(random.below(2) ? first : second) ^ Number(random.uniform() < READ_ERROR)]++;
    }
    return `./.:${counts.join(',')}`;
  }

  const phased: Cell = (first, second) => `${first}|${second}`;
  panels.forEach((panel, p) => writeVcf(populationName(p), populationName(p), panel, 'GT', phased));
  writeVcf('truth', 'S', haplotypes, 'GT', phased);
  writeVcf('array', 'S', haplotypes, 'GT', (first, second) => [first, second].sort().join('/'), typedEvery);
  writeVcf('depths', 'S', haplotypes, 'GT:AD', readCounts);
  writeFileSync(join(folder, 'truth.bed'), trueSegments(admixture).join(''));
}

type Cell = (first: number, second: number) => string;

/** BED lines of contig, start, end, sample and both origins. */
function trueSegments({ positions, origins }: Admixture): string[] {
  return range(0, origins.length / 2).flatMap((i) => {
    const pairs = positions.map((_, site) =>
      [origins[2 * i][site], origins[2 * i + 1][site]].map(populationName).sort().join('\t'),
    );
    const starts = range(0, pairs.length).filter((site) => pairs[site] !== pairs[site - 1]);
    return starts.map((site, s) => {
      const last = (starts[s + 1] ?? pairs.length) - 1;
      return `${CONTIG}\t${positions[site] - 1}\t${positions[last]}\tS${i + 1}\t${pairs[site]}\n`;
    });
  });
}
