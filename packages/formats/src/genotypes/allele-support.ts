import type { Cells } from './cells.ts';

/** How often a read shows one particular wrong base. It is on the high side, as errors crowd at some sites. */
const STRAY_RATE = 0.005;
/** PL trusts a good read to Q37 or so. This brings it down to about {@link STRAY_RATE}, which is Q23. */
const PL_TEMPER = 0.6;
/**
 * An allele is real if the cells are this much likelier with it than without. It takes about five reads of the hundred
 * that 1,000 samples have at 0.1x, six of one sample's thirty, or a sample with two reads of it and no other.
 */
const LEAST_LOG_RATIO = Math.log(1000);
const LOG_PER_PHRED = -Math.LN10 / 10;

/** What one allele's samples show. */
interface Shown {
  /** `[sample]` */
  readonly reads: Int32Array;
  /** `[sample]`: 1 if GT, or else DS, has the allele. */
  readonly called: Uint8Array;
  /** `[sample][3]`: the phred-scaled likelihood of the best genotype with 0, 1 and 2 copies of it. */
  readonly phreds: Float32Array;
}

/** Weighs the alleles of one position by the samples' cells, to tell those that are carried from sequencing errors. */
export class AlleleSupport {
  readonly #samples: number;
  readonly #alleles: ReadonlyMap<string, Shown>;

  constructor(samples: number, alleles: readonly string[]) {
    this.#samples = samples;
    const nothing = (): Shown => ({
      reads: new Int32Array(samples),
      called: new Uint8Array(samples),
      phreds: new Float32Array(3 * samples).fill(Infinity),
    });
    this.#alleles = new Map(alleles.map((allele) => [allele, nothing()]));
  }

  /** Takes in cells that were read in terms of the alleles `first` and `last`. */
  add(cells: Cells, first: string, last: string): void {
    const { depths, alleles, dosages, hasLikelihoods, likelihoods } = cells;
    for (const [allele, { reads, called, phreds }] of this.#alleles) {
      const side = [first, last].indexOf(allele);
      for (let sample = 0; sample < this.#samples; sample++) {
        if (cells.lacksReads(sample)) continue;
        if (side >= 0) {
          reads[sample] = Math.max(reads[sample], depths[2 * sample + side]);
          const inCall = alleles[2 * sample] === side || alleles[2 * sample + 1] === side;
          if (inCall || (side === 1 && dosages[sample] >= 0.5)) called[sample] = 1;
        }
        for (let g = 0; g < 3 && hasLikelihoods[sample]; g++) {
          const at = 3 * sample + (side < 0 ? 0 : side === 1 ? g : 2 - g);
          phreds[at] = Math.min(phreds[at], likelihoods[3 * sample + g]);
        }
      }
    }
  }

  /** Those of `alts` that are real. If none is beyond doubt, the likeliest; in a tie, all that share first place. */
  real(alts: readonly string[]): string[] {
    const depths = new Float64Array(this.#samples);
    for (const { reads } of this.#alleles.values()) reads.forEach((count, i) => (depths[i] += count));
    const weights = alts.map((alt) => {
      const shown = this.#alleles.get(alt);
      return shown ? weigh(shown, depths) : -Infinity;
    });
    const least = Math.min(LEAST_LOG_RATIO, Math.max(...weights));
    return alts.filter((_, i) => weights[i] >= least);
  }
}

/** The log likelihood ratio for an allele. A call that comes without reads or likelihoods is taken at its word. */
function weigh({ reads, called, phreds }: Shown, depths: Float64Array): number {
  /** For each sample with data, the likelihoods of 0, 1 and 2 copies, relative to the best. */
  const likelihoods: number[] = [];
  let logWithout = 0;
  for (let sample = 0; sample < reads.length; sample++) {
    let logs: number[];
    if (depths[sample] > 0) {
      const [own, others] = [reads[sample], depths[sample] - reads[sample]];
      logs = [STRAY_RATE, 0.5, 1 - STRAY_RATE].map((p) => own * Math.log(p) + others * Math.log(1 - p));
    } else if (phreds[3 * sample] < Infinity) {
      const [none, one, two] = phreds.subarray(3 * sample, 3 * sample + 3);
      const least = Math.min(none, one, two);
      logs = [PL_TEMPER * (none - least), one - least, two - least].map((phred) => LOG_PER_PHRED * phred);
    } else if (called[sample]) return Infinity;
    else continue;
    const most = Math.max(logs[0], logs[1], logs[2]);
    logWithout += logs[0] - most;
    for (const log of logs) likelihoods.push(Math.exp(log - most));
  }
  let best = -Infinity;
  // From an allele that nearly all have, down to a single copy.
  for (let f = 0.9; f * reads.length > 0.15; f /= 3) {
    const [none, one, two] = [(1 - f) ** 2, 2 * f * (1 - f), f * f];
    let log = 0;
    for (let at = 0; at < likelihoods.length; at += 3) {
      log += Math.log(none * likelihoods[at] + one * likelihoods[at + 1] + two * likelihoods[at + 2]);
    }
    best = Math.max(best, log - logWithout);
  }
  return best;
}
