// The final genotypes at a sample of a run's sites, as the estimate of accuracy takes them.
import { NO_CALL, range, sum, type Span } from '@weft/core';
import { Beliefs } from './belief.ts';
import type { EvidenceKind } from './likelihoods.ts';
import { PROBE, type Probes } from './records.ts';

/** The minor allele frequency from which a site is common. */
export const COMMON = 0.05;
/** Over fewer samples, one site's r² means little. */
export const LEAST_SAMPLES = 10;
/** A site this rare by its posteriors is not worth the work. */
const SURELY_RARE = 0.01;

/** How a genotype is written. */
export interface Writing {
  /** The probability below which a genotype is not called. */
  readonly callThreshold: number;
  /** Whether the file has no dosages. A genotype that is not called then counts as its site's mean. */
  readonly onlyCalls: boolean;
}

/** One site's probes. */
export interface SiteProbes {
  /** `[column][PROBE.width]` */
  readonly rows: Float32Array;
  /** The samples that have the contig, and those of them that have evidence of their own. */
  readonly samples: number;
  readonly observed: number;
  readonly frequency: number;
}

const dosageAt = (rows: Float32Array, at: number) => rows[at + 1] + 2 * rows[at + 2];

function surveySite(rows: Float32Array): SiteProbes {
  let samples = 0;
  let observed = 0;
  let dosages = 0;
  for (let at = 0; at < rows.length; at += PROBE.width) {
    if (rows[at + PROBE.ploidy] === 0) continue;
    const own = at + PROBE.own;
    samples++;
    observed += Number(Math.min(rows[own], rows[own + 1], rows[own + 2]) < 1);
    dosages += dosageAt(rows, at);
  }
  return { rows, samples, observed, frequency: dosages / samples / 2 };
}

export function bySite({ columns, rows }: Omit<Probes, 'sites'>): SiteProbes[] {
  const width = Math.max(1, columns) * PROBE.width;
  return range(0, rows.length / width).map((site) =>
    surveySite(rows.subarray(site * width, (site + 1) * width)),
  );
}

export const mayCount = ({ samples, frequency }: SiteProbes) =>
  samples >= LEAST_SAMPLES && Math.min(frequency, 1 - frequency) >= SURELY_RARE;

/** A site, with the span of its genotypes. */
interface ProbedSite extends Span {
  readonly frequency: number;
  /** The r² that the posteriors claim, if they make the site common. */
  readonly claim?: number;
}

/** The arrays are by genotype. */
export interface ProbedSites {
  readonly sites: readonly ProbedSite[];
  readonly beliefs: Beliefs;
  /** As written. */
  readonly dosages: Float32Array;
  /** The calls that the model makes where the input's do not stand; else `NO_CALL`. */
  readonly newCalls: Int8Array;
}

export function describeProbes(
  probes: readonly SiteProbes[],
  kind: EvidenceKind,
  writing: Writing,
): ProbedSites {
  const count = sum(probes.map(({ samples }) => samples));
  const [beliefs, dosages, newCalls] = [
    new Beliefs(count, kind),
    new Float32Array(count),
    new Int8Array(count),
  ];
  let next = 0;
  function describe({ rows, frequency }: SiteProbes): ProbedSite {
    const from = next;
    let spread = 0;
    let uncertainty = 0;
    for (let at = 0; at < rows.length; at += PROBE.width) {
      if (rows[at + PROBE.ploidy] === 0) continue;
      const believed = dosageAt(rows, at);
      const kept = rows[at + PROBE.call];
      let best = 0;
      for (let g = 1; g < 3; g++) if (rows[at + g] > rows[at + best]) best = g;
      const call = kept === NO_CALL && rows[at + best] >= writing.callThreshold ? best : NO_CALL;
      const filled = !writing.onlyCalls ? believed : call === NO_CALL ? 2 * frequency : call;
      spread += (believed - 2 * frequency) ** 2;
      uncertainty += Math.max(0, believed + 2 * rows[at + 2] - believed ** 2);
      beliefs.set(next, rows, at, frequency, rows[at + PROBE.ploidy]);
      newCalls[next] = call;
      dosages[next++] = kept === NO_CALL ? filled : kept;
    }
    const isCommon = Math.min(frequency, 1 - frequency) >= COMMON;
    return { from, to: next, frequency, claim: isCommon ? spread / (spread + uncertainty) || 0 : undefined };
  }
  return { sites: probes.map(describe), beliefs, dosages, newCalls };
}
