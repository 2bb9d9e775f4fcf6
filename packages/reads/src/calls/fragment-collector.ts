import { allocateFragments, type Fragments } from '@weft/core';
import type { Cells, Collector } from '@weft/formats/genotypes';
import type { CellEvidence } from './cell-evidence.ts';
import { DEPTHS, isEvidence } from './cell-kinds.ts';
import {
  diploidReads,
  haploidReads,
  packReads,
  readCount,
  readQuality,
  type PackedReads,
} from './pseudo-reads.ts';

/** Gathers cells as one-site fragments: a real one for each read that AD counts, or else pseudo-reads. */
export class FragmentCollector implements Collector<Fragments> {
  readonly #evidence: CellEvidence;
  readonly #ploidy: Uint8Array;
  readonly #sites: number;
  readonly #maxDepth: number;
  /** `[sample][site]` */
  readonly #reads: Int32Array;
  /** The length of a row of `#reads`. Were it a power of two, all rows would compete for the same cache lines. */
  readonly #stride: number;
  #total = 0;

  constructor(evidence: CellEvidence, ploidy: Uint8Array, sites: number, maxDepth: number) {
    this.#evidence = evidence;
    this.#ploidy = ploidy;
    this.#sites = sites;
    this.#maxDepth = Math.min(0xff, maxDepth);
    this.#stride = sites | 16;
    this.#reads = new Int32Array(ploidy.length * this.#stride);
  }

  add(site: number, cells: Cells): void {
    for (let sample = 0, at = site; sample < this.#ploidy.length; sample++, at += this.#stride) {
      const kind = this.#evidence.kinds[sample];
      if (!isEvidence(kind)) continue;
      const reads = kind === DEPTHS ? this.#countedReads(cells, sample) : this.#pseudoReads(cells, sample);
      this.#reads[at] = reads;
      this.#total += readCount(reads, 0) + readCount(reads, 1);
    }
  }

  finish(): Fragments {
    const fragments = allocateFragments(this.#ploidy.length, this.#total, this.#total);
    const { sampleOffsets, fragmentOffsets, sites, alleles, qualities } = fragments;
    let next = 0;
    for (let sample = 0; sample < this.#ploidy.length; sample++) {
      for (let site = 0; site < this.#sites; site++) {
        const reads = this.#reads[sample * this.#stride + site];
        for (let allele = 0; allele < 2; allele++) {
          const quality = readQuality(reads, allele);
          for (let left = readCount(reads, allele); left > 0; left--) {
            sites[next] = site;
            alleles[next] = allele;
            qualities[next++] = quality;
            fragmentOffsets[next] = next;
          }
        }
      }
      sampleOffsets[sample + 1] = next;
    }
    return fragments;
  }

  #pseudoReads(cells: Cells, sample: number): PackedReads {
    const phreds = this.#evidence.weigh(cells, sample);
    return this.#ploidy[sample] === 1 ? haploidReads(phreds) : diploidReads(phreds);
  }

  #countedReads({ depths }: Cells, sample: number): PackedReads {
    const depth = depths[2 * sample] + depths[2 * sample + 1];
    const kept = Math.min(depth, this.#maxDepth);
    const alt = Math.round((depths[2 * sample + 1] * kept) / depth);
    const quality = this.#evidence.depthQuality;
    return packReads(kept - alt, quality, alt, quality);
  }
}
