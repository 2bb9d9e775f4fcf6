import { clamp, sitesBetween, type Random } from '@weft/core';
import type { Alignment } from '@weft/formats/bam/writer';
import type { Design } from './options.ts';
import { otherBase, type Chromosome } from './population.ts';

/** One read, before its bases are drawn. */
interface PlacedRead extends Omit<Alignment, 'bases' | 'qualities' | 'contig'> {
  readonly haplotype: number;
}

// The SAM flags of a proper pair: the forward read, the reverse read, and what is added to either.
const FORWARD = 0x23;
const REVERSE = 0x13;
const FIRST = 0x40;
const SECOND = 0x80;
const DUPLICATE = 0x400;

const DUPLICATE_SHARE = 0.02;
const POORLY_MAPPED_SHARE = 0.02;
/** The fragment's mean length and its standard deviation, in read lengths. Some mates so overlap. */
const INSERT = { mean: 3, deviation: 0.6 };
const BODY_QUALITIES = [30, 37, 37, 40];
/** The last bases to be sequenced, up to this share of a read, are worse. */
const TAIL = { share: 0.2, qualities: [12, 20, 25] };

/** One sample's paired reads on one contig, in coordinate order. */
export function* sequence(
  chromosome: Chromosome,
  { contig, sample, depth }: { contig: number; sample: number; depth: number },
  design: Design,
  random: Random,
): Generator<Alignment> {
  const { reference, sites, haplotypes } = chromosome;
  const { readLength, samples } = design;
  for (const { haplotype, name, flags, position, mappingQuality, mate } of place(
    contig,
    depth,
    design,
    random,
  )) {
    const bases = reference.slice(position - 1, position - 1 + readLength);
    const { from, to } = sitesBetween(sites, position, position + readLength - 1);
    for (let site = from; site < to; site++) {
      if (haplotypes[2 * (site * samples + sample) + haplotype] === 0) continue;
      bases[sites.positions[site] - position] = sites.alt[site].charCodeAt(0);
    }
    const qualities = misread(bases, (flags & REVERSE) === REVERSE, random);
    yield { name, flags, contig, position, mappingQuality, bases, qualities, mate };
  }
}

function place(contig: number, depth: number, { length, readLength }: Design, random: Random): PlacedRead[] {
  const reads: PlacedRead[] = [];
  const spacing = (2 * readLength) / depth;
  for (let at = random.exponential(spacing); at < length; at += random.exponential(spacing)) {
    const insert = Math.round(readLength * clamp(INSERT.mean + INSERT.deviation * random.normal(), 1, 5));
    const left = 1 + Math.floor(at);
    const right = left + insert - readLength;
    if (right + readLength - 1 > length) continue;
    const haplotype = random.below(2);
    const mappingQuality = random.uniform() < POORLY_MAPPED_SHARE ? random.below(10) : 60;
    const [leftEnd, rightEnd] = random.below(2) ? [FIRST, SECOND] : [SECOND, FIRST];
    for (const copy of random.uniform() < DUPLICATE_SHARE ? [0, DUPLICATE] : [0]) {
      const name = `r${contig + 1}.${reads.length / 2 + 1}`;
      const read = (flags: number, position: number, matePosition: number, templateLength: number) => {
        const mate = { position: matePosition, templateLength };
        return { name, flags: flags | copy, position, mappingQuality, haplotype, mate };
      };
      reads.push(
        read(FORWARD | leftEnd, left, right, insert),
        read(REVERSE | rightEnd, right, left, -insert),
      );
    }
  }
  return reads.sort((a, b) => a.position - b.position);
}

/** Draws a read's qualities, and changes its bases exactly as often as they say. */
function misread(bases: Uint8Array, isReverse: boolean, random: Random): Uint8Array {
  const { length } = bases;
  const qualities = new Uint8Array(length);
  const stretch = (from: number, to: number, choices: readonly number[]) => {
    const quality = choices[random.below(choices.length)];
    qualities.fill(quality, from, to);
    const meanGap = -1 / Math.log(1 - 10 ** (-quality / 10));
    const gap = () => Math.floor(random.exponential(meanGap));
    for (let at = from + gap(); at < to; at += 1 + gap()) bases[at] = otherBase(bases[at], random);
  };
  const tail = random.below(TAIL.share * length);
  const edge = isReverse ? tail : length - tail;
  stretch(0, edge, isReverse ? TAIL.qualities : BODY_QUALITIES);
  stretch(edge, length, isReverse ? BODY_QUALITIES : TAIL.qualities);
  return qualities;
}
