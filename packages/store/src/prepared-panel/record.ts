import { BLOCK_SITES, type PanelBlock } from '@weft/core';
import {
  MISSING_ALLELE,
  type AllelePair,
  type Carriers,
  type Cells,
  type GenotypeRecord,
} from '@weft/formats/genotypes';
import type { PreparedSites } from './layout.ts';

/** Some sites of a prepared panel. Their blocks are read when a cell is first asked for. */
interface Chunk {
  readonly sites: PreparedSites;
  blocks(): readonly PanelBlock[];
}

/** The haplotypes of the block that was last asked about, in the order of their words, and where each word's begin. */
let sorted = {
  block: undefined as PanelBlock | undefined,
  haplotypes: new Uint32Array(0),
  starts: new Uint32Array(0),
};

function sortedByWord(block: PanelBlock) {
  if (sorted.block === block) return sorted;
  const { words, indices } = block;
  const haplotypes =
    sorted.haplotypes.length === indices.length ? sorted.haplotypes : new Uint32Array(indices.length);
  const starts = new Uint32Array(words.length + 2);
  for (let i = 0; i < indices.length; i++) starts[indices[i] + 2]++;
  for (let word = 2; word < starts.length; word++) starts[word] += starts[word - 1];
  for (let i = 0; i < indices.length; i++) haplotypes[starts[indices[i] + 1]++] = i;
  return (sorted = { block, haplotypes, starts });
}

export class PreparedRecord implements GenotypeRecord {
  readonly contig: string;
  readonly position: number;
  readonly id: string;
  readonly alleles: readonly string[];
  readonly #chunk: Chunk;
  readonly #site: number;

  constructor(chunk: Chunk, site: number) {
    const { contig, positions, ref, alt, ids } = chunk.sites;
    this.contig = contig;
    this.position = positions[site];
    this.id = ids?.[site] ?? '.';
    this.alleles = [ref[site], alt[site]];
    this.#chunk = chunk;
    this.#site = site;
  }

  get #block(): PanelBlock {
    return this.#chunk.blocks()[Math.floor(this.#site / BLOCK_SITES)];
  }

  get #bit(): number {
    return 1 << (this.#site % BLOCK_SITES);
  }

  decode(cells: Cells, pair: AllelePair): void {
    const [{ words, unknown, indices }, bit] = [this.#block, this.#bit];
    const alleleOf = (haplotype: number) => {
      const word = indices[haplotype];
      return haplotype >= indices.length || (unknown && unknown[word] & bit)
        ? MISSING_ALLELE
        : Number((words[word] & bit) !== 0);
    };
    cells.reset(2, pair);
    for (let i = 0; i < indices.length; i += 2) cells.setCall(i >> 1, alleleOf(i), alleleOf(i + 1), 2, true);
  }

  findCarriers(carriers: Carriers): boolean {
    const [block, bit] = [this.#block, this.#bit];
    if (block.unknown?.some((gaps) => gaps & bit)) return false;
    const { haplotypes, starts } = sortedByWord(block);
    let count = 0;
    for (let word = 0; word < block.words.length; word++) {
      if (!(block.words[word] & bit)) continue;
      for (let i = starts[word], end = starts[word + 1]; i < end; i++)
        carriers.haplotypes[count++] = haplotypes[i];
    }
    carriers.count = count;
    return true;
  }

  /** It has no cells: only INFO is ever read of it, for the length of a symbolic ALT. */
  vcfLine(): Buffer {
    const length = this.#chunk.sites.lengths?.[this.#site];
    const columns = [
      this.contig,
      this.position,
      this.id,
      ...this.alleles,
      '.',
      '.',
      length ? `SVLEN=${length}` : '.',
      'GT',
    ];
    return Buffer.from(`${columns.join('\t')}\n`);
  }
}
