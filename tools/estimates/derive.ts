// Genotype files as callers write them, made from known genotypes.
import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { Random } from '@weft/core';

/** How a cell is made from its true ALT count. */
export interface CellMaker {
  readonly label: string;
  readonly format: string;
  cell(genotype: number, random: Random): string;
}

const CALLS = ['0/0', '0/1', '1/1'];
const BASE_ERROR = 0.003;

/** The reads of REF and ALT at a Poisson depth. */
function sequence(genotype: number, depth: number, random: Random): number[] {
  const reads = [0, 0];
  for (let time = random.exponential(); time < depth; time += random.exponential())
    reads[Number(random.uniform() < genotype / 2 !== random.uniform() < BASE_ERROR)]++;
  return reads;
}

const callOf = ([ref, alt]: number[]) =>
  ref + alt === 0 ? './.' : CALLS[Math.sign(alt) + Number(ref === 0)];

const fromReads =
  (label: string, format: string, write: (reads: number[], random: Random) => string) =>
  (depth: number): CellMaker => ({
    label: `${label}, ${depth}x`,
    format,
    cell: (genotype, random) => write(sequence(genotype, depth, random), random),
  });

export const depths = fromReads('depths', 'GT:AD', (reads) => `${callOf(reads)}:${reads.join()}`);
export const callsWithDepth = fromReads(
  'calls with DP',
  'GT:DP',
  (reads) => `${callOf(reads)}:${reads[0] + reads[1]}`,
);
export const bareCalls = fromReads('bare calls', 'GT', callOf);
export const pseudoHaploid = fromReads('pseudo-haploid', 'GT', ([ref, alt], random) =>
  ref + alt === 0 ? './.' : CALLS[2 * Number(random.below(ref + alt) < alt)],
);

export const arrayCalls = (error: number, missing: number): CellMaker => ({
  label: `calls, ${100 * error}% wrong, ${100 * missing}% missing`,
  format: 'GT',
  cell: (genotype, random) =>
    random.uniform() < missing
      ? './.'
      : CALLS[random.uniform() < error ? (genotype + 1 + random.below(2)) % 3 : genotype],
});

/** Which part of a file of true genotypes to take. */
export interface Part {
  readonly samples: number;
  readonly sites?: number;
  /** One site in so many. */
  readonly every?: number;
}

/** Writes a VCF of the first samples and sites of `truth`, a compressed VCF of biallelic SNPs. */
export function derive(truth: string, out: string, maker: CellMaker, part: Part, seed: number): string {
  const random = new Random(seed);
  const { samples, sites = Infinity, every = 1 } = part;
  const [header, ...records] = gunzipSync(readFileSync(truth))
    .toString()
    .trimEnd()
    .split('\n')
    .filter((line) => !line.startsWith('##'))
    .map((line) => line.split('\t', 9 + samples));
  const rows = records
    .filter((_, i) => i % every === 0 && i / every < sites)
    .map((row) => [
      ...row.slice(0, 8),
      maker.format,
      ...row.slice(9).map((call) => maker.cell(Number(call[0]) + Number(call[2]), random)),
    ]);
  writeFileSync(
    out,
    `##fileformat=VCFv4.2\n${[header, ...rows].map((row) => `${row.join('\t')}\n`).join('')}`,
  );
  return out;
}
