import { clamp, range, UNKNOWN_ALLELE, type Panel, type Random } from 'weft/plugin-kit';
import { allocateChain, type HaplotypeChain } from '../chain/chain.ts';
import { LEAST_ALLELE } from './maximise.ts';

// These constants were tuned on the development panel.
/** The share of haplotypes that change founder at each bin, before training says otherwise. */
const PANEL_SWITCHES = 0.2;
const COHORT_SWITCHES = 0.15;
/** How far a founder starts from the sites' frequencies, towards the haplotype or the noise that seeds it. */
const PANEL_PULL = 0.5;
const COHORT_PULL = 0.1;

/** What all the chains of a window share. */
export interface Frame {
  readonly founderCount: number;
  readonly binStarts: Uint32Array;
  /** Of ALT, at each site. */
  readonly frequencies: Float64Array;
}

/** Founders that each resemble one of the panel's haplotypes. Training from noise ends far lower. */
export function startFromPanel(frame: Frame, panel: Panel, random: Random): HaplotypeChain {
  const haplotypes = panel.haplotypeSamples.length;
  const picks = random.shuffled(range(0, haplotypes));
  return startChain(frame, PANEL_SWITCHES, PANEL_PULL, (site, founder) => {
    const allele = panel.alleles[site * haplotypes + picks[founder % haplotypes]];
    return allele === UNKNOWN_ALLELE ? frame.frequencies[site] : allele;
  });
}

/** Founders scattered about the sites' frequencies. */
export function startFromNoise(frame: Frame, random: Random): HaplotypeChain {
  return startChain(frame, COHORT_SWITCHES, COHORT_PULL, () => random.uniform());
}

function startChain(
  { founderCount, binStarts, frequencies }: Frame,
  switches: number,
  pull: number,
  seed: (site: number, founder: number) => number,
): HaplotypeChain {
  const chain = allocateChain(founderCount, binStarts);
  frequencies.forEach((frequency, site) => {
    for (let k = 0; k < founderCount; k++) {
      const allele = frequency + pull * (seed(site, k) - frequency);
      chain.alleles[site * founderCount + k] = clamp(allele, LEAST_ALLELE, 1 - LEAST_ALLELE);
    }
  });
  chain.transitions.fill(switches / founderCount);
  for (let row = 0; row < chain.transitions.length / founderCount; row++) {
    chain.transitions[row * founderCount + (row % founderCount)] += 1 - switches;
  }
  chain.transitions.fill(1 / founderCount, 0, founderCount * founderCount);
  return chain;
}
