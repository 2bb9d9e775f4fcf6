import { NO_CALL, sharedArray, type GenotypeLikelihoods } from '@weft/core';
import type { Cells, Collector } from '@weft/formats/genotypes';
import { calledGenotype, NOTHING, type CellEvidence } from './cell-evidence.ts';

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

/** Gathers cells as genotype likelihoods, with the calls beside them. */
export class LikelihoodCollector implements Collector<GenotypeLikelihoods> {
  readonly #evidence: CellEvidence;
  readonly #samples: number;
  readonly #sites: number;
  readonly #values: Float32Array;
  readonly #calls: Int8Array;

  constructor(evidence: CellEvidence, samples: number, sites: number) {
    this.#evidence = evidence;
    this.#samples = samples;
    this.#sites = sites;
    this.#values = sharedArray(Float32Array, 3 * samples * sites).fill(1);
    this.#calls = sharedArray(Int8Array, samples * sites).fill(NO_CALL);
  }

  add(site: number, cells: Cells): void {
    const values = this.#values;
    for (let sample = 0, at = site; sample < this.#samples; sample++, at += this.#sites) {
      this.#calls[at] = calledGenotype(cells, sample);
      const kind = this.#evidence.kindOf(cells, sample);
      if (kind === NOTHING) continue;
      const phreds = this.#evidence.weigh(cells, sample, kind);
      for (let g = 0; g < 3; g++) values[3 * at + g] = fromPhred(phreds[g]);
    }
  }

  finish(): GenotypeLikelihoods {
    return { form: 'likelihoods', values: this.#values, calls: this.#calls };
  }
}
