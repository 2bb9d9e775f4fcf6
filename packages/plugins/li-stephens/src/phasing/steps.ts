// The work of `weft phase` that runs on the threads.
import {
  compactPanelsOf,
  deriveSeed,
  NO_CALL,
  UNKNOWN_ALLELE,
  WeftError,
  type GenotypeLikelihoods,
  type Phasing,
  type Sites,
  type Window,
} from 'weft/plugin-kit';
import type { CopyingOptions } from '../options.ts';
import { prepare } from '../panel/prepare.ts';
import { minorFrequency, type Reference } from '../panel/reference.ts';
import { drawSample, type Effort } from '../sample/draws.ts';
import { orient } from '../sample/orient.ts';
import { unitsOfLikelihoods } from '../sample/units.ts';
import { twinStretches } from './twins.ts';

export type CalledWindow = Window<GenotypeLikelihoods>;

/**
 * How often a call is taken to be wrong. It only keeps a wrong one from forcing a switch: calls never change. A rare allele is
 * the best sign of which haplotype is which, and on the development panels it did better to believe it.
 */
const CALL_ERROR = { common: 0.0025, rare: 1e-4, distrusted: 0.3 };
const RARE_FREQUENCY = 0.01;

export function callsOf({ evidence }: CalledWindow): Int8Array {
  if (evidence.calls) return evidence.calls;
  throw new WeftError('There are no called genotypes to phase. For reads, use `weft impute --phase`.');
}

interface CohortPhase {
  readonly altFirst: Uint8Array;
  /** By site: 1 if the panel lacks it. */
  readonly unphased?: Uint8Array;
}

/**
 * The panel's haplotypes get a common allele that they lack from their neighbours in the cohort. A heterozygote's guess would
 * come back to it that way, so at such a site only the homozygotes are shown.
 */
function hideGuesses(row: Uint8Array): void {
  const counts = [0, 0];
  for (let i = 0; i < row.length; i += 2)
    if (row[i] === row[i + 1] && row[i] !== UNKNOWN_ALLELE) counts[row[i]]++;
  if (Math.min(...counts) === 0) return;
  for (let i = 0; i < row.length; i += 2) if (row[i] !== row[i + 1]) row[i] = row[i + 1] = UNKNOWN_ALLELE;
}

/** The cohort as it is phased so far, after `firstBit` empty sites so that its blocks are those of the panels. */
function cohortPanel(window: CalledWindow, { altFirst, unphased }: CohortPhase, firstBit: number) {
  const calls = callsOf(window);
  const [sites, width] = [window.sites.positions.length, 2 * window.samples.length];
  const alleles = new Uint8Array((firstBit + sites) * width);
  for (let sample = 0, cell = 0; 2 * sample < width; sample++) {
    for (let at = firstBit * width + 2 * sample; at < alleles.length; at += width, cell++) {
      const call = calls[cell];
      alleles[at] = call === NO_CALL ? UNKNOWN_ALLELE : call === 1 ? altFirst[cell] : call >> 1;
      alleles[at + 1] = call === NO_CALL ? UNKNOWN_ALLELE : call - alleles[at];
    }
  }
  unphased?.forEach(
    (isSo, site) =>
      isSo && hideGuesses(alleles.subarray((firstBit + site) * width, (firstBit + site + 1) * width)),
  );
  const [compact] = compactPanelsOf({
    panels: [{ name: '', haplotypeSamples: new Array<string>(width).fill(''), alleles }],
  });
  return { ...compact, firstBit };
}

/** What is copied from: the cohort if it is given, and after it the panels if they are used. */
export function gatherReference(
  {
    options,
    hasPanel,
    cohort,
    switchRate,
  }: { options: CopyingOptions; hasPanel: boolean; cohort?: CohortPhase; switchRate?: number },
  window: CalledWindow,
): Reference {
  const panels = hasPanel ? compactPanelsOf(window) : [];
  const own = cohort ? [cohortPanel(window, cohort, panels.at(0)?.firstBit ?? 0)] : [];
  return prepare([...own, ...panels], window, options, switchRate);
}

export interface PhasingRequest {
  readonly reference: Reference;
  readonly hasPanel: boolean;
  /** As `callBits` gives them, if the reference begins with the cohort. */
  readonly cohortBits?: Int32Array;
  readonly samples: readonly number[];
  /** False while the cohort's rare alleles still lie at random, and would mislead. */
  readonly trustsRare: boolean;
  readonly effort: Effort;
  readonly seed: number;
  /** In shared memory. The samples' rows are overwritten. */
  readonly phasing: Phasing;
}

export function phaseSamples(
  { reference, hasPanel, cohortBits, samples, trustsRare, effort, seed, phasing }: PhasingRequest,
  window: CalledWindow,
): void {
  const sites = window.sites.positions.length;
  const rareError = trustsRare ? CALL_ERROR.rare : CALL_ERROR.distrusted;
  const [own, certain] = [0, 1].map(() => new Float32Array(3 * sites));
  for (const sample of samples) {
    const calls = callsOf(window).subarray(sample * sites, (sample + 1) * sites);
    if (!calls.includes(1)) continue;
    for (let at = 0, site = 0; site < sites; site++) {
      const error =
        minorFrequency(reference, reference.firstBit + site) < RARE_FREQUENCY ? rareError : CALL_ERROR.common;
      for (let genotype = 0; genotype < 3; genotype++, at++) {
        certain[at] = Number(calls[site] === genotype);
        own[at] = calls[site] === NO_CALL || calls[site] === genotype ? 1 : error;
      }
    }
    const target = {
      own,
      units: unitsOfLikelihoods(reference, own, false),
      seed: deriveSeed(seed, window.samples[sample]),
      banned: [
        ...(cohortBits ? [2 * sample, 2 * sample + 1] : []),
        ...(hasPanel ? namesakes(window, sample, !!cohortBits) : []),
      ],
      hiding: cohortBits && twinStretches(reference, cohortBits, sample),
    };
    if (target.banned.length >= reference.haplotypeCount)
      throw new WeftError(
        `${window.samples[sample]} is the only sample of the panel, so there is nothing to phase it against.`,
      );
    const followers = followersOf(reference, window.sites, calls);
    for (const [site] of followers) certain[3 * site + 1] = 0;
    const { altFirst, confidence } = orient(reference, drawSample(reference, target, effort), certain);
    for (let site = 0; site < sites; site++)
      phasing.altFirst[sample * sites + site] = Number(altFirst[site] > 0.5);
    phasing.confidence.set(confidence, sample * sites);
    for (const [site, leader] of followers) {
      phasing.altFirst[sample * sites + site] = Number(altFirst[leader] <= 0.5);
      phasing.confidence[sample * sites + site] = confidence[leader];
    }
  }
}

/** A call such as 1/2 is heterozygous at two sites, whose ALTs are on different haplotypes. The rarer follows the other. */
function followersOf(
  { altCounts, firstBit }: Reference,
  { positions, ref, alt }: Sites,
  calls: Int8Array,
): [site: number, leader: number][] {
  const isSnp = (site: number) => ref[site].length + alt[site].length === 2;
  const found: [number, number][] = [];
  for (let site = 1; site < calls.length; site++) {
    for (let other = site - 1; calls[site] === 1 && positions[other] === positions[site]; other--) {
      if (calls[other] !== 1 || isSnp(other) !== isSnp(site) || found.at(-1)?.includes(other)) continue;
      found.push(altCounts[firstBit + site] > altCounts[firstBit + other] ? [other, site] : [site, other]);
      break;
    }
  }
  return found;
}

/** The panels' haplotypes that have a sample's name. Copying those would only hand back the panel's phase, errors and all. */
function namesakes(window: CalledWindow, sample: number, hasCohort: boolean): number[] {
  const found: number[] = [];
  let first = hasCohort ? 2 * window.samples.length : 0;
  for (const { haplotypeSamples: names } of window.compactPanels ?? window.panels) {
    for (
      let at = names.indexOf(window.samples[sample]);
      at >= 0;
      at = names.indexOf(window.samples[sample], at + 1)
    )
      found.push(first + at);
    first += names.length;
  }
  return found;
}
