import { lowerBound, NO_CALL, type CalibrationBin, type Score } from '@weft/core';
import { Agreement, pooled } from './agreement.ts';
import type { PhaseHistory } from './phase-history.ts';
import type { ImputedRow, TrueRow } from './rows.ts';

const RARE = 0.01;
const COMMON = 0.05;
const FREQUENCY_EDGES = [0, 0.005, RARE, 0.02, COMMON, 0.1, 0.2, 0.3, 0.5];
const PROBABILITY_EDGES = [0, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99, 0.999, 1];
/** Lets a value that was rounded to just below an edge count as on it. */
const NUDGE = 1e-7;
/** Over fewer samples, one site's r² means little. */
const LEAST_FOR_SITE_R2 = 10;

const binOf = (edges: readonly number[], value: number) =>
  Math.min(lowerBound(edges, value + NUDGE), edges.length - 1) - 1;
const binsOf = (edges: readonly number[]) => edges.slice(1).map((to, i) => ({ from: edges[i], to }));

/** Adds sites up into a score, in memory that does not grow with their number. */
export class Tally {
  readonly #samples: readonly { readonly name: string; readonly agreement: Agreement }[];
  readonly #byFrequency = binsOf(FREQUENCY_EDGES).map((bin) => ({
    ...bin,
    sites: 0,
    agreement: new Agreement(),
  }));
  readonly #byProbability = binsOf(PROBABILITY_EDGES).map((bin) => ({
    ...bin,
    genotypes: 0,
    claimed: 0,
    right: 0,
  }));
  readonly #all = new Agreement();
  readonly #phase = { pairs: 0, switches: 0 };
  #sites = 0;
  #commonSites = 0;
  #sumOfR2 = 0;

  constructor(names: readonly string[]) {
    this.#samples = names.map((name) => ({ name, agreement: new Agreement() }));
  }

  /** Adds a site. A genotype that was not imputed enters r² as the site's mean, and concordance not at all. */
  addSite({ genotypes }: TrueRow, imputed: ImputedRow | undefined, altFrequency: number): void {
    const site = new Agreement();
    // Counting the minor allele keeps most of the difference between sites out of a pooled r².
    const [origin, sign] = altFrequency > 0.5 ? [2, -1] : [0, 1];
    for (let i = 0; i < genotypes.length; i++) {
      if (genotypes[i] === NO_CALL) continue;
      const truth = origin + sign * genotypes[i];
      if (!imputed || Number.isNaN(imputed.dosages[i])) {
        site.addDosage(truth, origin + sign * 2 * altFrequency);
        continue;
      }
      const dosage = origin + sign * imputed.dosages[i];
      const isRight = imputed.genotypes[i] === genotypes[i];
      const own = this.#samples[i].agreement;
      site.addDosage(truth, dosage);
      site.addCall(isRight);
      own.addDosage(truth, dosage);
      own.addCall(isRight);
      this.#calibrate(imputed.confidence[i], isRight);
    }
    if (site.genotypes > 0) this.#file(site, Math.min(altFrequency, 1 - altFrequency));
  }

  /** Adds a site's phase. Two heterozygotes are a pair only if each file has them in one phase set. */
  addPhase(truth: TrueRow, imputed: ImputedRow, history: PhaseHistory): void {
    for (let i = 0; i < truth.phase.length; i++) {
      const side = truth.phase[i] * imputed.phase[i];
      if (side === 0) continue;
      const before = history.exchange(i, truth.phaseSets?.[i] ?? 0, imputed.phaseSets?.[i] ?? 0, side);
      this.#phase.pairs += Number(before !== 0);
      this.#phase.switches += Number(before === -side);
    }
  }

  result(): Omit<Score, 'absentSites' | 'absentSamples' | 'frequenciesFrom'> {
    const between = (low: number, high: number) =>
      pooled(this.#byFrequency.filter(({ from }) => from >= low && from < high).map((bin) => bin.agreement))
        .r2;
    const measures = ({ r2, concordance }: Agreement) => ({ r2, concordance });
    const hasSiteR2 = this.#commonSites > 0 && this.#samples.length >= LEAST_FOR_SITE_R2;
    const { pairs, switches } = this.#phase;
    return {
      sites: this.#sites,
      r2: hasSiteR2 ? this.#sumOfR2 / this.#commonSites : undefined,
      rare: between(0, RARE),
      low: between(RARE, COMMON),
      common: between(COMMON, 1),
      concordance: this.#all.concordance,
      missing: this.#all.genotypes > 0 ? 1 - this.#all.imputed / this.#all.genotypes : 0,
      byFrequency: this.#byFrequency
        .filter(({ sites }) => sites > 0)
        .map(({ agreement, ...bin }) => ({ ...bin, ...measures(agreement) })),
      bySample: this.#samples.map(({ name, agreement }) => ({
        name,
        genotypes: agreement.imputed,
        ...measures(agreement),
      })),
      calibration: this.#calibration(),
      phase: pairs > 0 ? { pairs, switches, switchError: switches / pairs } : undefined,
    };
  }

  #file(site: Agreement, minorFrequency: number): void {
    this.#sites++;
    this.#all.addAll(site);
    if (minorFrequency <= 0) return;
    const bin = this.#byFrequency[binOf(FREQUENCY_EDGES, minorFrequency)];
    bin.sites++;
    bin.agreement.addAll(site);
    if (bin.from < COMMON || site.r2 === undefined) return;
    this.#commonSites++;
    this.#sumOfR2 += site.r2;
  }

  #calibrate(probability: number, isRight: boolean): void {
    if (Number.isNaN(probability)) return;
    const bin = this.#byProbability[binOf(PROBABILITY_EDGES, probability)];
    bin.genotypes++;
    bin.claimed += probability;
    bin.right += Number(isRight);
  }

  #calibration(): CalibrationBin[] {
    return this.#byProbability
      .filter(({ genotypes }) => genotypes > 0)
      .map(({ claimed, right, ...bin }) => ({
        ...bin,
        meanProbability: claimed / bin.genotypes,
        shareRight: right / bin.genotypes,
      }));
  }
}
