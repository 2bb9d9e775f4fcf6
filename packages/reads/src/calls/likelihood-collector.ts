import { NO_CALL, sharedArray, type GenotypeLikelihoods } from '@weft/core';
import type { Cells, Collector } from '@weft/formats/genotypes';
import type { CellEvidence } from './cell-evidence.ts';
import { calledGenotype, isEvidence, UNSUPPORTED } from './cell-kinds.ts';

/** Likelihoods stop at 1e-12, so that a product of three is still a normal 32-bit float. */
const MAX_PHRED = 120;
/** A table with this many steps for each phred, and the straight line between them, stands in for a power. */
const STEPS = 64;
const POWERS = Float64Array.from({ length: MAX_PHRED * STEPS + 2 }, (_, i) => 10 ** (-i / STEPS / 10));

function fromPhred(phred: number): number {
  const scaled = Math.min(phred, MAX_PHRED) * STEPS;
  const step = scaled | 0;
  return POWERS[step] + (scaled - step) * (POWERS[step + 1] - POWERS[step]);
}

/** Records come by site, but likelihoods lie by sample. So many sites wait, and are then moved a cache line at a time. */
const WAITING_SITES = 32;

/** Gathers cells as genotype likelihoods, with the calls beside them. */
export class LikelihoodCollector implements Collector<GenotypeLikelihoods> {
  readonly #evidence: CellEvidence;
  readonly #samples: number;
  readonly #sites: number;
  readonly #values: Float32Array;
  readonly #calls: Int8Array;
  readonly #waitingSites: number[] = [];
  /** `[waiting site][sample][4]`: the three likelihoods and the call. */
  readonly #waiting: Float32Array;

  constructor(evidence: CellEvidence, samples: number, sites: number) {
    this.#evidence = evidence;
    this.#samples = samples;
    this.#sites = sites;
    this.#values = sharedArray(Float32Array, 3 * samples * sites).fill(1);
    this.#calls = sharedArray(Int8Array, samples * sites).fill(NO_CALL);
    this.#waiting = new Float32Array(4 * samples * Math.min(sites, WAITING_SITES));
  }

  add(site: number, cells: Cells): void {
    const [evidence, waiting, samples] = [this.#evidence, this.#waiting, this.#samples];
    for (let sample = 0, at = 4 * samples * this.#waitingSites.length; sample < samples; sample++, at += 4) {
      const kind = evidence.kinds[sample];
      waiting[at + 3] = kind === UNSUPPORTED ? NO_CALL : calledGenotype(cells, sample);
      if (isEvidence(kind)) {
        const phreds = evidence.weigh(cells, sample);
        for (let g = 0; g < 3; g++) waiting[at + g] = fromPhred(phreds[g]);
      } else waiting[at] = waiting[at + 1] = waiting[at + 2] = 1;
    }
    if (this.#waitingSites.push(site) === WAITING_SITES) this.#flush();
  }

  finish(): GenotypeLikelihoods {
    this.#flush();
    return { form: 'likelihoods', values: this.#values, calls: this.#calls };
  }

  #flush(): void {
    const [values, calls, waiting, samples] = [this.#values, this.#calls, this.#waiting, this.#samples];
    const sites = this.#waitingSites.splice(0);
    for (let sample = 0; sample < samples; sample++) {
      const row = sample * this.#sites;
      for (let i = 0, from = 4 * sample; i < sites.length; i++, from += 4 * samples) {
        const cell = row + sites[i];
        values[3 * cell] = waiting[from];
        values[3 * cell + 1] = waiting[from + 1];
        values[3 * cell + 2] = waiting[from + 2];
        calls[cell] = waiting[from + 3];
      }
    }
  }
}
