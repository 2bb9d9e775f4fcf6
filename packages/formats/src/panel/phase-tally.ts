import { counted, countOf, WeftError, type Warn } from '@weft/core';
import type { Carriers } from '../genotypes/carriers.ts';
import { Cells } from '../genotypes/cells.ts';
import type { GenotypeSource } from '../genotypes/source.ts';

/** Phasing programs leave a few heterozygotes open. More than this share means that none was run. */
const TOLERATED_SHARE = 0.05;
/** Of the heterozygotes of random mating, lines keep an eighth after three rounds of selfing, and outbred stock most. */
const INBRED_SHARE = 0.15;
const ENOUGH_HETEROZYGOTES = 2000;
const ENOUGH_RECORDS = 1000;

/** Whether a call is heterozygous or half missing, and does not say which allele is on which haplotype. */
export const lacksPhase = ({ phased, alleles }: Cells, sample: number) =>
  !phased[sample] && alleles[2 * sample] !== alleles[2 * sample + 1];

/** Counts the heterozygotes of a panel, and those among them whose phase is not known. */
export class PhaseTally {
  heterozygotes = 0;
  #unphased = 0;
  /** The heterozygotes that random mating would give. */
  #expected = 0;
  /** The phased heterozygotes that are in another phase set than the sample's one before. */
  #breaks = 0;
  /** By sample: the PS of its last phased heterozygote that had one on this contig, or 0. */
  readonly #sets: Int32Array;
  #contig?: string | number;

  constructor(samples: number) {
    this.#sets = new Int32Array(samples);
  }

  add({ alleles, phased, phaseSets }: Cells, contig: string | number): void {
    if (contig !== this.#contig) this.#sets.fill(0);
    this.#contig = contig;
    let known = 0;
    let alts = 0;
    for (let sample = 0; sample < phased.length; sample++) {
      const first = alleles[2 * sample];
      const last = alleles[2 * sample + 1];
      if ((first | last) >= 0) {
        known += 2;
        alts += first + last;
      }
      if (first === last) continue;
      this.heterozygotes++;
      if (!phased[sample]) this.#unphased++;
      else if (phaseSets[sample] !== 0) {
        if (this.#sets[sample] !== 0 && this.#sets[sample] !== phaseSets[sample]) this.#breaks++;
        this.#sets[sample] = phaseSets[sample];
      }
    }
    this.#expect(alts, known);
  }

  /** The same of a record that is all phased. */
  addCarriers({ haplotypes, count }: Carriers): void {
    this.heterozygotes += count;
    for (let i = 1; i < count; i++)
      if (haplotypes[i] >> 1 === haplotypes[i - 1] >> 1) this.heterozygotes -= 2;
    this.#expect(count, haplotypes.length);
  }

  #expect(alts: number, known: number): void {
    if (known > 0) this.#expected += (alts * (known - alts)) / (known - 1);
  }

  /** Inbred lines need no phase: their few heterozygotes are miscalls or residues. */
  get #isInbred(): boolean {
    return this.heterozygotes <= INBRED_SHARE * this.#expected;
  }

  /** Throws if too much of the phase is not known. */
  check(path: string): void {
    const tolerated = TOLERATED_SHARE * this.heterozygotes;
    if (this.#isInbred) return;
    const ofAll = `of ${counted(this.heterozygotes, 'heterozygous call')} read so far`;
    if (this.#unphased > tolerated) {
      throw new WeftError(
        `${path} is unphased: ${countOf(this.#unphased)} ${ofAll} are like 0/1, not 0|1. A panel must be phased, as by Beagle or SHAPEIT.`,
      );
    }
    if (this.#breaks > tolerated) {
      throw new WeftError(
        `${path} is phased only in short blocks: ${countOf(this.#breaks)} ${ofAll} start a new phase set (PS). A panel must be phased along whole contigs, as by Beagle or SHAPEIT.`,
      );
    }
  }

  /** Warns of what was tolerated. */
  report(path: string, warn: Warn): void {
    if (this.#unphased > 0) {
      const lines = this.#isInbred
        ? ' It has so few heterozygotes that its samples pass for inbred lines.'
        : '';
      warn(
        `${path} has ${counted(this.#unphased, 'unphased call')}; their alleles are taken as unknown.${lines}`,
      );
    }
    if (this.#breaks > 0) {
      warn(
        `${path} has phase sets (PS), with ${counted(this.#breaks, 'break')} between them. Phase holds only within a set, so a haplotype may switch at each break. Phase whole contigs, as with Beagle or SHAPEIT.`,
      );
    }
  }
}

/** Looks at a source's first records, so that a file that is no panel is refused before any work. */
export async function checkIsPanel(source: GenotypeSource): Promise<void> {
  const { path, samples } = source;
  if (samples.length === 0) {
    throw new WeftError(
      `${path} is a sites-only file: it has no samples. A panel needs phased genotypes; a list of sites goes to --sites.`,
    );
  }
  const cells = new Cells(samples.length, ['PS']);
  const tally = new PhaseTally(samples.length);
  let records = 0;
  let hasCalls = false;
  reading: for await (const batch of source.records()) {
    for (const record of batch) {
      record.decode(cells, { ref: 0, alt: 1 });
      tally.add(cells, record.contig);
      hasCalls ||= cells.alleles.some((allele) => allele >= 0);
      if (++records >= ENOUGH_RECORDS || tally.heterozygotes >= ENOUGH_HETEROZYGOTES) break reading;
    }
  }
  if (records > 0 && !hasCalls)
    throw new WeftError(`${path} has no called genotypes (GT). A panel needs phased ones.`);
  tally.check(path);
}
