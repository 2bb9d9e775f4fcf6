import { MATCH_LIKELIHOOD, MISMATCH_LIKELIHOOD, range } from '@weft/core';
import { toPhred } from './cell-evidence.ts';

/** So many one-site reads of each allele, each lot of one quality, in the four bytes of a number. */
export type PackedReads = number;

export function packReads(ref: number, refQuality: number, alt: number, altQuality: number): PackedReads {
  return ref | (refQuality << 8) | (alt << 16) | (altQuality << 24);
}
export const readCount = (reads: PackedReads, allele: number) => (reads >> (16 * allele)) & 0xff;
export const readQuality = (reads: PackedReads, allele: number) => (reads >> (16 * allele + 8)) & 0xff;
const swapAlleles = (reads: PackedReads): PackedReads => (reads << 16) | (reads >>> 16);

/** A genotype that is this far behind is as good as ruled out. One read puts a heterozygote only 3 behind. */
const CAP = 40;
const MAX_READS = 14;
const MAX_QUALITY = 60;
/** Of sets that fit about as well, the one with fewer reads is the cheaper for a model. */
const COST_OF_A_READ = 0.002;

/** What `count` reads cost a homozygote of their own allele, a heterozygote, and the other homozygote. */
function costs(count: number, quality: number): number[] {
  const [match, mismatch] = [MATCH_LIKELIHOOD[quality], MISMATCH_LIKELIHOOD[quality]];
  return [match, (match + mismatch) / 2, mismatch].map((likelihood) => count * toPhred(likelihood));
}

interface Candidate {
  readonly reads: PackedReads;
  readonly phreds: readonly number[];
}

/** Sets with several REF reads and at most one ALT read, whose quality can tell against 0/0 as much as is needed. */
function listCandidates(): Candidate[] {
  const qualities = range(2, MAX_QUALITY + 1);
  const coarse = qualities.filter((quality) => quality <= 12 || quality % 4 === 0);
  const candidate = (ref: number, refQuality: number, alt: number, altQuality: number) => {
    const [ofRef, ofAlt] = [costs(ref, refQuality), costs(alt, altQuality)];
    const phreds = ofRef.map((cost, g) => cost + ofAlt[2 - g]);
    const least = Math.min(...phreds);
    return {
      reads: packReads(ref, refQuality, alt, altQuality),
      phreds: phreds.map((phred) => Math.min(CAP, phred - least)),
    };
  };
  return [
    candidate(0, 0, 0, 0),
    ...range(1, MAX_READS + 1).flatMap((ref) =>
      (ref === 1 ? qualities : coarse).flatMap((refQuality) => [
        candidate(ref, refQuality, 0, 0),
        ...(ref <= 4 ? qualities : []).map((altQuality) => candidate(ref, refQuality, 1, altQuality)),
      ]),
    ),
  ];
}

let candidates: readonly Candidate[] | undefined;
/** By the three rounded phreds; -1 until a set is found. */
const found = new Int32Array((CAP + 1) ** 3).fill(-1);

/** An error of one phred matters the less, the further behind the genotype is. */
function nearest(target: readonly number[]): PackedReads {
  let best = { reads: 0, loss: Infinity };
  for (const { reads, phreds } of (candidates ??= listCandidates())) {
    let loss = COST_OF_A_READ * (readCount(reads, 0) + readCount(reads, 1));
    for (let g = 0; g < 3; g++) loss += ((phreds[g] - target[g]) / (3 + Math.min(phreds[g], target[g]))) ** 2;
    if (loss < best.loss) best = { reads, loss };
  }
  return best.reads;
}

const level = (phred: number) => Math.round(Math.min(CAP, phred));

/** The one-site reads whose likelihoods for a diploid come nearest to `phreds`, of which the least is 0. */
export function diploidReads(phreds: Float64Array): PackedReads {
  const isMirrored = phreds[2] < phreds[0];
  const near = level(phreds[isMirrored ? 2 : 0]);
  const middle = level(phreds[1]);
  const far = level(phreds[isMirrored ? 0 : 2]);
  const key = (near * (CAP + 1) + middle) * (CAP + 1) + far;
  if (found[key] < 0) found[key] = nearest([near, middle, far]);
  return isMirrored ? swapAlleles(found[key]) : found[key];
}

/** For a haploid, one read says it all: its quality solves (1 - ε) / (ε / 3) = the likelihood ratio. */
export function haploidReads(phreds: Float64Array): PackedReads {
  const lead = Math.min(MAX_QUALITY, Math.abs(phreds[0] - phreds[2]));
  if (!(lead >= 1)) return 0;
  const read = packReads(1, Math.round(toPhred(3 / (3 + 10 ** (lead / 10)))), 0, 0);
  return phreds[2] < phreds[0] ? swapAlleles(read) : read;
}
