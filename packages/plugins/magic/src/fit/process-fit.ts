import { clamp, sum, type Span } from 'weft/plugin-kit';
import type { Address } from '../hmm/kernel.ts';
import type { OriginHmm } from '../hmm/origin-hmm.ts';
import type { MagicOptions } from '../options.ts';
import { subfamilyModel, type Subfamily } from '../population/subfamilies.ts';
import type { Family } from '../population/family.ts';
import {
  exchangeable,
  junctionsOf,
  haplotypesOf,
  mapExpansion,
  plausibleJunctions,
} from '../process/process.ts';
import { coarsen, refitGaps, startingGaps, stretch, type JunctionCounts } from './genetic-map.ts';

/** While fitting, origins change only at steps that hold at least this chance of a junction. */
const STEP_JUNCTIONS = 0.005;
/** One step can show no more junctions in an offspring than it has chromosomes. */
const MOST_JUNCTIONS = 2;
/** An estimate stays this far from 0 and 1, where the chain would lose states. */
const INBREEDING_MARGIN = 0.005;
const SETTLED = 0.03;
const SETTLED_MORGANS = 0.01;
/** Inbreeding is tallied at one site in this many. */
const TALLY_EVERY = 8;

/** The junctions per Morgan on either chromosome of one of a subfamily's offspring. */
function junctionDensity({ process }: Subfamily): number {
  const junctions = junctionsOf(process);
  return 2 * mapExpansion(junctions) - junctions.shared;
}

/** Learns what the user left open about recombination: the map, and the process of a family of unknown design. */
export class ProcessFit {
  readonly families: Family[];
  gaps: Float64Array;
  /** Whether the last sweep left the number of junctions much as it was. */
  settled = true;
  /** The junctions that a given map and known designs led one to expect in the last sweep that counted, and those found. */
  predicted = { expected: 0, found: 0 };
  /** Whether to count those. */
  checksMap = false;
  /** Of a fitted map: the long runs of gaps that no informative marker divides. */
  blanks: readonly Span[] = [];
  readonly #hmm: OriginHmm;
  readonly #subfamilies: Subfamily[];
  readonly #options: MagicOptions;
  #first: Float64Array;
  readonly #fitsMap: boolean;
  #densities: number[] = [];
  #steps: JunctionCounts = { expected: new Float64Array(0), found: new Float64Array(0) };
  /** Over the offspring of unknown design. */
  #tally = { expected: 0, found: 0, inbred: 0, diploid: 0 };

  constructor(
    hmm: OriginHmm,
    families: readonly Family[],
    subfamilies: readonly Subfamily[],
    options: MagicOptions,
    fitsMap: boolean,
  ) {
    this.families = [...families];
    this.gaps = this.#first = hmm.gaps;
    this.#hmm = hmm;
    this.#subfamilies = [...subfamilies];
    this.#options = options;
    this.#fitsMap = fitsMap;
  }

  /** Call it before each sweep. */
  begin(): void {
    const { length } = this.gaps;
    this.#densities = this.#subfamilies.map(junctionDensity);
    this.#steps = { expected: new Float64Array(length), found: new Float64Array(length) };
    this.#tally = { expected: 0, found: 0, inbred: 0, diploid: 0 };
    if (this.checksMap) this.predicted = { expected: 0, found: 0 };
    this.#hmm.gaps = coarsen(this.gaps, STEP_JUNCTIONS / Math.max(1, ...this.#densities));
  }

  countInbreeding(site: number, origins: Address): void {
    if (site % TALLY_EVERY !== 0) return;
    const { layout } = this.#hmm;
    this.#subfamilies.forEach(({ family, haploid, chain, samples }, subfamily) => {
      if (haploid || !this.families[family].estimated) return;
      const { row, offset } = layout.laneSpans[subfamily];
      const message = this.#hmm.floats(origins, layout.messageSize);
      chain.origins.forEach(([a, b], state) => {
        const first = offset + state * row;
        if (a === b) this.#tally.inbred += sum(message.subarray(first, first + samples.length));
      });
      this.#tally.diploid += samples.length;
    });
  }

  /** The log-likelihood's slope tells by how many the junctions in a step exceed those expected. */
  countJunctions(gap: number, near: Address, far: Address): void {
    const morgans = this.#hmm.gaps[gap];
    for (let subfamily = 0; subfamily < this.#subfamilies.length; subfamily++) {
      const { family, samples } = this.#subfamilies[subfamily];
      const { estimated } = this.families[family];
      if (!estimated && !this.#fitsMap && !this.checksMap) continue;
      const expected = morgans * samples.length * this.#densities[subfamily];
      const slope = this.#hmm.calls.slope(subfamily, near, far, MOST_JUNCTIONS / morgans);
      const found = Math.max(0, expected + morgans * slope);
      this.#steps.expected[gap] += expected;
      this.#steps.found[gap] += found;
      const tally = estimated ? this.#tally : this.predicted;
      tally.expected += expected;
      tally.found += found;
    }
  }

  /** Starts a fitted map anew, once it is known where the markers tell nothing. */
  startMap(blanks: readonly Span[]): void {
    this.blanks = blanks;
    this.gaps = this.#first = startingGaps(this.#first, blanks);
  }

  /** Makes the map so many times as long as it was given. */
  rescale(scale: number): void {
    this.gaps = this.#first.map((gap) => scale * gap);
  }

  /** Call it after a sweep that counted. */
  learn(): void {
    const junctions = () => sum(this.gaps) * sum(this.#subfamilies.map(junctionDensity));
    const lengths = () => this.blanks.map(({ from, to }) => sum(this.gaps.subarray(from, to)));
    const [before, blanksBefore] = [junctions(), lengths()];
    this.#refit();
    this.settled =
      Math.abs(junctions() - before) <= SETTLED * before &&
      lengths().every((morgans, i) => Math.abs(morgans - blanksBefore[i]) <= SETTLED_MORGANS);
  }

  #refit(): void {
    const { expected, found, inbred, diploid } = this.#tally;
    const mapStretch = this.#fitsMap ? stretch(sum(this.#steps.found), sum(this.#steps.expected)) : 1;
    if (this.#fitsMap) this.gaps = refitGaps(this.#first, this.gaps, this.#steps, this.blanks);
    const index = this.families.findIndex(({ estimated }) => estimated);
    if (index < 0) return;
    const { process } = this.families[index];
    const [haplotypes, before] = [haplotypesOf(process), junctionsOf(process)];
    const inbreeding =
      diploid > 0 ? clamp(inbred / diploid, INBREEDING_MARGIN, 1 - INBREEDING_MARGIN) : before.inbreeding;
    const expansion = (mapExpansion(before) * stretch(found, expected)) / mapStretch;
    const junctions = plausibleJunctions(haplotypes.length, inbreeding, expansion);
    this.families[index] = { ...this.families[index], process: exchangeable(haplotypes, junctions) };
    this.#subfamilies.forEach((subfamily, i) => {
      if (subfamily.family !== index) return;
      this.#subfamilies[i] = {
        ...subfamily,
        ...subfamilyModel(this.families[index], subfamily.haploid, this.#options),
      };
      this.#hmm.layout.write(i, this.#subfamilies[i]);
    });
  }
}
