import {
  allocateFragments,
  range,
  trimFragments,
  UNKNOWN_ALLELE,
  type Panel,
  type Window,
} from 'weft/plugin-kit';
import { trainChain, type TrainingContext, type TrainingSettings } from './hmm/index.ts';

/** Founders that a panel gives: `[site][founder]` ALT probabilities, NaN where it is silent. */
export interface PanelFounders {
  readonly alleles: Float32Array;
  /** Present if each founder is a haplotype or a line of the panel. */
  readonly names?: readonly string[];
}

/** A panel is one of inbred lines if fewer of its genotypes than this are heterozygous. */
const RESIDUAL_HETEROZYGOSITY = 0.02;
/** Learning founders from more haplotypes than this costs much and changes little. */
const MOST_TRAINING_HAPLOTYPES = 1000;
const PANEL_QUALITY = 20;
/** More sites than this in one fragment would run into the limit on what a fragment may say. */
const SITES_PER_FRAGMENT = 3;

/** The panel's haplotypes, by the sample that they belong to. */
function haplotypesBySample({ haplotypeSamples }: Panel): Map<string, number[]> {
  const samples = new Map<string, number[]>();
  haplotypeSamples.forEach((name, haplotype) => samples.set(name, [...(samples.get(name) ?? []), haplotype]));
  return samples;
}

/** How many founders a panel lists: one for each sample if they are inbred lines, else one for each haplotype. */
export function listedFounderCount(panel: Panel): number {
  const samples = [...haplotypesBySample(panel).values()];
  const width = panel.haplotypeSamples.length;
  let [genotypes, differing] = [0, 0];
  for (let row = 0; row < panel.alleles.length; row += width) {
    for (const own of samples) {
      const [one, other] = [panel.alleles[row + own[0]], panel.alleles[row + own[own.length - 1]]];
      if (one === UNKNOWN_ALLELE || other === UNKNOWN_ALLELE) continue;
      genotypes++;
      differing += Number(one !== other);
    }
  }
  return differing <= RESIDUAL_HETEROZYGOSITY * genotypes ? samples.length : width;
}

/** The panel's own haplotypes or lines if there are K of them; otherwise K founders learnt from it. */
export async function foundersFromPanel(
  window: Window,
  settings: TrainingSettings,
  context: TrainingContext,
): Promise<PanelFounders> {
  const [panel] = window.panels;
  const samples = [...haplotypesBySample(panel)];
  if (settings.founderCount === panel.haplotypeSamples.length) {
    const named = samples.flatMap(([name, own]) =>
      own.map((h, i) => [own.length > 1 ? `${name}_${i + 1}` : name, [h]] as const),
    );
    return listedFounders(panel, named);
  }
  // Not by this window's heterozygosity: the founders must be the same ones in every window.
  if (settings.founderCount === samples.length) return listedFounders(panel, samples);
  const { chain } = await trainChain(
    panelAsCohort(window),
    { ...settings, method: 'inbred', readAware: true },
    context,
  );
  const width = panel.haplotypeSamples.length;
  const isTyped = window.sites.ref.map((_, site) =>
    panel.alleles.subarray(site * width, (site + 1) * width).some((allele) => allele !== UNKNOWN_ALLELE),
  );
  return {
    alleles: chain.founderAlleles.map((alt, at) =>
      isTyped[Math.floor(at / chain.founderCount)] ? alt : NaN,
    ),
  };
}

function listedFounders(
  panel: Panel,
  founders: readonly (readonly [string, readonly number[]])[],
): PanelFounders {
  const width = panel.haplotypeSamples.length;
  const alleles = new Float32Array((panel.alleles.length / width) * founders.length).map((_, at) => {
    const row = Math.floor(at / founders.length) * width;
    const known = founders[at % founders.length][1]
      .map((h) => panel.alleles[row + h])
      .filter((allele) => allele !== UNKNOWN_ALLELE);
    return known.reduce((total, allele) => total + allele, 0) / known.length;
  });
  return { alleles, names: founders.map(([name]) => name) };
}

/** The window with the panel's haplotypes as its samples: haploid, and read once at every site. */
function panelAsCohort(window: Window): Window {
  const [{ alleles, haplotypeSamples }] = window.panels;
  const [width, siteCount] = [haplotypeSamples.length, window.sites.positions.length];
  const count = Math.min(width, MOST_TRAINING_HAPLOTYPES);
  const chosen = range(0, count).map((i) => Math.floor((i * width) / count));
  const evidence = allocateFragments(
    count,
    count * Math.ceil(siteCount / SITES_PER_FRAGMENT),
    count * siteCount,
  );
  evidence.qualities.fill(PANEL_QUALITY);
  let [fragments, observations] = [0, 0];
  chosen.forEach((haplotype, sample) => {
    for (let first = 0; first < siteCount; first += SITES_PER_FRAGMENT) {
      for (let site = first; site < Math.min(siteCount, first + SITES_PER_FRAGMENT); site++) {
        if (alleles[site * width + haplotype] === UNKNOWN_ALLELE) continue;
        evidence.sites[observations] = site;
        evidence.alleles[observations++] = alleles[site * width + haplotype];
      }
      if (observations > evidence.fragmentOffsets[fragments])
        evidence.fragmentOffsets[++fragments] = observations;
    }
    evidence.sampleOffsets[sample + 1] = fragments;
  });
  return {
    ...window,
    samples: chosen.map((haplotype) => haplotypeSamples[haplotype]),
    ploidy: new Uint8Array(count).fill(1),
    evidence: trimFragments(evidence),
  };
}
