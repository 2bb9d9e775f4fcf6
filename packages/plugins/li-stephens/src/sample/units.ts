// A sample's evidence as units. Each has two factors, of which a label says which goes to which haplotype: a fragment is a
// factor beside nothing, and a heterozygous call is REF beside ALT. So reads, likelihoods and calls share one sampler.
import {
  MATCH_LIKELIHOOD,
  MISMATCH_LIKELIHOOD,
  ownLikelihoods,
  type Fragments,
  type Window,
} from 'weft/plugin-kit';
import { minorFrequency, type Reference } from '../panel/reference.ts';

/** The units of one sample, bin by bin. A step is a bin that has any. */
export interface Units {
  readonly stepBins: Uint32Array;
  /** Where each step's units begin, and each unit's observations; lastly, their number. */
  readonly stepUnits: Uint32Array;
  readonly unitObservations: Uint32Array;
  /** By observation: the bit of its site. */
  readonly bits: Uint32Array;
  /** `[observation][allele copied][2]`: the two factors. */
  readonly factors: Float32Array;
  /** By bit: how the evidence at a site ties the two haplotypes' alleles. A read of ALT makes it less than 1, as one explains it. */
  readonly oddsRatios: Float32Array;
  /** The share of the units that say something of both haplotypes, as a call does and one read does not. */
  readonly twoSidedShare: number;
}

/** A read of a site's usual allele links nothing if the other is rarer than this. */
const LINKING_FREQUENCY = 0.01;
/** Deeper fragments give up their links and count site by site, so that depth costs no more. */
const MOST_LINKED = 6;
/** A linked fragment copies one state, so a long one is cut where it would be expected to switch this often. Tuned on simulated reads of 15 to 60 kb. */
const LINKED = { switches: 0.3, sites: 80 };

/** A site's likeliest genotype is known if the next has less than this share of its likelihood. */
const KNOWN = 0.1;

/**
 * Writes the factors u and v for which u(a)v(b) + v(a)u(b) is the likelihood of the alleles a and b. Those of any reads have
 * such a pair. Where a heterozygote is too unlikely for that, as with a homozygous call, both haplotypes get the same one.
 */
export function factorise(ref: number, het: number, alt: number, factors: Float32Array, at: number): void {
  const discriminant = het * het - ref * alt;
  if (discriminant <= 0) {
    factors[at] = factors[at + 1] = ref + het;
    factors[at + 2] = factors[at + 3] = het + alt;
    return;
  }
  const root = het + Math.sqrt(discriminant);
  factors[at] = root;
  factors[at + 1] = ref;
  factors[at + 2] = alt;
  factors[at + 3] = root;
}

/** Lets the haplotype differ from the state that it copies, and scales each factor to a greatest of 1. */
function allowForCopyError(factors: Float32Array, at: number, errors: Float32Array, site: number): void {
  for (let i = at; i < at + 2; i++) {
    const [ref, alt] = [factors[i], factors[i + 2]];
    const scale = 1 / Math.max(ref, alt);
    factors[i] = scale * (ref + errors[2 * site] * (alt - ref));
    factors[i + 2] = scale * (alt + errors[2 * site + 1] * (ref - alt));
  }
}

function oddsRatioOf(factors: Float32Array, at: number): number {
  const het = factors[at] * factors[at + 3] + factors[at + 1] * factors[at + 2];
  return Math.min(1, (4 * factors[at] * factors[at + 1] * factors[at + 2] * factors[at + 3]) / (het * het));
}

/** The observations of one linked fragment, by their indices in the evidence. */
type Link = readonly number[];

/** Gives the fragments that link sites, and multiplies all other observations into `likelihoods`, which start as 1. */
function splitFragments(
  reference: Reference,
  evidence: Fragments,
  sample: number,
  canLink: boolean,
  likelihoods: Float32Array,
): Link[] {
  const { sampleOffsets, fragmentOffsets, sites, alleles, qualities } = evidence;
  const { firstBit, altCounts, haplotypeCount, centimorgans, switchRate } = reference;
  const depths = new Uint8Array(centimorgans.length);
  const links: Link[] = [];
  function multiply(i: number): void {
    const at = 3 * sites[i];
    const [match, mismatch] = [MATCH_LIKELIHOOD[qualities[i]], MISMATCH_LIKELIHOOD[qualities[i]]];
    const ref = likelihoods[at] * (alleles[i] ? mismatch : match);
    const het = (likelihoods[at + 1] * (match + mismatch)) / 2;
    const alt = likelihoods[at + 2] * (alleles[i] ? match : mismatch);
    const scale = 1 / Math.max(ref, het, alt);
    likelihoods[at] = ref * scale;
    likelihoods[at + 1] = het * scale;
    likelihoods[at + 2] = alt * scale;
  }
  let link: number[] = [];
  function endLink(): void {
    if (link.length === 0) return;
    if (link.length === 1) multiply(link[0]);
    else for (const i of links[links.push(link) - 1]) depths[sites[i]]++;
    link = [];
  }
  for (let f = sampleOffsets[sample]; f < sampleOffsets[sample + 1]; f++) {
    const [from, to] = [fragmentOffsets[f], fragmentOffsets[f + 1]];
    for (let i = from; i < to; i++) {
      const bit = firstBit + sites[i];
      const frequency = minorFrequency(reference, bit);
      const isUsual = alleles[i] === Number(2 * altCounts[bit] > haplotypeCount);
      const tells = frequency >= LINKING_FREQUENCY || (frequency > 0 && !isUsual);
      if (!canLink || to - from === 1 || !tells || depths[sites[i]] >= MOST_LINKED) {
        multiply(i);
        continue;
      }
      const switches =
        link.length > 0 ? switchRate * (centimorgans[sites[i]] - centimorgans[sites[link[0]]]) : 0;
      if (switches > LINKED.switches || link.length === LINKED.sites) endLink();
      link.push(i);
    }
    endLink();
  }
  return links;
}

/** `room` is `[site][3]`, and is overwritten. */
export function unitsOf(reference: Reference, window: Window, sample: number, room: Float32Array): Units {
  const { evidence } = window;
  const isHaploid = window.ploidy[sample] === 1;
  if (evidence.form === 'likelihoods')
    return unitsOfLikelihoods(reference, ownLikelihoods(window, sample), isHaploid);
  const links = splitFragments(reference, evidence, sample, !isHaploid, room.fill(1));
  return unitsOfLikelihoods(reference, room, isHaploid, evidence, links);
}

/** A unit for each site whose `likelihoods` say anything, and one for each of the `links` among `reads`. */
export function unitsOfLikelihoods(
  reference: Reference,
  likelihoods: Float32Array,
  isHaploid: boolean,
  reads?: Fragments,
  links: Link[] = [],
): Units {
  const { firstBit, binStarts, copyErrors } = reference;
  const middleOf = (link: Link) => reads?.sites[link[link.length >> 1]] ?? 0;
  links.sort((a, b) => middleOf(a) - middleOf(b));

  const most = links.reduce((total, { length }) => total + length, likelihoods.length / 3);
  const [bits, factors] = [new Uint32Array(most), new Float32Array(4 * most)];
  const [stepBins, stepUnits, unitObservations]: number[][] = [[], [0], [0]];
  const oddsRatios = new Float32Array(reference.altCounts.length).fill(1);
  let [count, next, twoSided] = [0, 0, 0];
  for (let bin = 0; bin + 1 < binStarts.length; bin++) {
    for (let site = binStarts[bin], at = 3 * site; site < binStarts[bin + 1]; site++, at += 3) {
      const ref = likelihoods[at];
      const alt = likelihoods[at + 2];
      const het = isHaploid ? 0 : likelihoods[at + 1];
      if ((ref === alt && het <= ref) || minorFrequency(reference, firstBit + site) === 0) continue;
      if (Math.max(ref, alt) < KNOWN * het || het < KNOWN * Math.max(ref, alt)) twoSided++;
      // A haploid is both haplotypes at once, so each lane is its exact chain.
      factorise(ref, het, alt, factors, 4 * count);
      allowForCopyError(factors, 4 * count, copyErrors, site);
      oddsRatios[firstBit + site] = oddsRatioOf(factors, 4 * count);
      bits[count] = firstBit + site;
      unitObservations.push(++count);
    }
    for (; reads && next < links.length && middleOf(links[next]) < binStarts[bin + 1]; next++) {
      for (const i of links[next]) {
        const [at, shown] = [4 * count, 2 * reads.alleles[i]];
        factors[at + 1] = factors[at + 3] = 1;
        factors[at + shown] = MATCH_LIKELIHOOD[reads.qualities[i]];
        factors[at + 2 - shown] = MISMATCH_LIKELIHOOD[reads.qualities[i]];
        allowForCopyError(factors, at, copyErrors, reads.sites[i]);
        bits[count] = firstBit + reads.sites[i];
        oddsRatios[bits[count++]] *= oddsRatioOf(factors, at);
      }
      unitObservations.push(count);
    }
    // A sample without evidence has one empty step.
    const isLastChance = stepBins.length === 0 && bin + 2 === binStarts.length;
    if (unitObservations.length - 1 === stepUnits[stepBins.length] && !isLastChance) continue;
    stepBins.push(bin);
    stepUnits.push(unitObservations.length - 1);
  }
  return {
    stepBins: Uint32Array.from(stepBins),
    stepUnits: Uint32Array.from(stepUnits),
    unitObservations: Uint32Array.from(unitObservations),
    oddsRatios,
    twoSidedShare: twoSided / Math.max(1, unitObservations.length - 1),
    bits: bits.subarray(0, count),
    factors: factors.subarray(0, 4 * count),
  };
}
