import { CIGAR, type Alignment } from '@weft/formats/bam/reader';
import { observationQualities } from '../alignments/quality.ts';
import type { ReferenceBases } from '../alignments/reference.ts';
import type { DamageRates } from '../bases/damage-profile.ts';
import { readDamagedBase } from '../bases/damaged-base.ts';
import { MoleculeEnds } from '../bases/molecule-ends.ts';
import type { BaseTally } from '../bases/tally.ts';
import type { ReadCounts } from '../counts.ts';
import type { ReadFilters } from '../filters.ts';
import { packCall } from './fragment-list.ts';
import type { IntList } from './int-list.ts';
import type { PackedSites } from './packed-sites.ts';

/** How far beyond its alignment a soft clip is believed. */
export const CLIP_REACH = 1000;

/** The code of `=`, which stands for the reference's base. */
const AS_REFERENCE = 0;

/** The sample that a read is of. */
export interface ObservedSample {
  readonly counts: ReadCounts;
  readonly tally: BaseTally;
  /** Only if damage is allowed for. */
  readonly damage?: DamageRates;
}

/** Finds what the reads of one contig show at its sites. */
export class Observer {
  readonly #positions: Uint32Array;
  readonly #bases: Uint8Array;
  readonly #ends = new MoleculeEnds();
  readonly #minBaseQuality: number;
  readonly #reach: number;
  readonly #reference: ReferenceBases | undefined;

  constructor(
    { positions, bases }: PackedSites,
    { minBaseQuality, useSoftClips }: ReadFilters,
    reference?: ReferenceBases,
  ) {
    this.#reference = reference;
    this.#positions = positions;
    this.#bases = bases;
    this.#minBaseQuality = minBaseQuality;
    this.#reach = useSoftClips ? CLIP_REACH : 0;
  }

  /** Appends a site and a call to `found` for each site from `site` on at which the read shows REF or ALT well. */
  observe(read: Alignment, site: number, found: IntList, sample: ObservedSample): void {
    if (read.length === 0 || read.cigarCount === 0) return;
    this.#ends.moveTo(read);
    // Positions count from 1 and reads from 0, so a stretch from `start` to `end` covers start < p <= end.
    const positions = this.#positions;
    const reach = this.#reach;
    let onReference = read.start;
    let onRead = 0;
    for (let i = 0; i < read.cigarCount; i++) {
      const operation = read.operation(i);
      const code = operation & 15;
      const length = operation >>> 4;
      const isClip = code === CIGAR.softClip && reach > 0;
      if (isClip || (CIGAR.aligned >> code) & 1) {
        const start = isClip && onRead === 0 ? onReference - length : onReference;
        const end = Math.min(start + length, read.end + reach);
        for (; site < positions.length && positions[site] <= end; site++) {
          if (positions[site] > start)
            this.#call(read, onRead + positions[site] - 1 - start, site, found, sample);
        }
      }
      if ((CIGAR.consumesRead >> code) & 1) onRead += length;
      if ((CIGAR.consumesReference >> code) & 1) onReference += length;
    }
  }

  /** REF and every ALT at a site's position, as a set of bits. A panel's multi-allelic site has a row for each ALT. */
  #allelesAt(site: number): number {
    const positions = this.#positions;
    const bases = this.#bases;
    const position = positions[site];
    let alleles = (bases[site] >> 4) | bases[site];
    for (let row = site - 1; row >= 0 && positions[row] === position; row--) alleles |= bases[row];
    for (let row = site + 1; row < positions.length && positions[row] === position; row++)
      alleles |= bases[row];
    return alleles & 15;
  }

  #call(read: Alignment, i: number, site: number, found: IntList, sample: ObservedSample): void {
    const bases = this.#bases[site];
    if (bases === 0) return;
    const { counts, tally, damage } = sample;
    let quality = observationQualities(read.mappingQuality, this.#minBaseQuality)[read.quality(i)];
    if (quality < 0) return void counts.lostBases.baseQuality++;
    const code = read.base(i);
    let base = code === AS_REFERENCE ? this.#referenceBase(site, counts) : code;
    const position = this.#positions[site];
    const alleles = this.#allelesAt(site);
    tally.add(site, position, alleles, base, quality, this.#ends);
    if (damage) {
      const undamaged = readDamagedBase(damage, this.#ends, position, alleles, { base, quality });
      if (!undamaged) return;
      ({ base, quality } = undamaged);
    }
    // To carry the ALT of another row of a multi-allelic site is not to carry this one, so it counts as REF.
    const isAllele = (base & alleles) !== 0 && (base & (base - 1)) === 0;
    if (!isAllele) return void counts.lostBases.otherAllele++;
    found.push(site);
    found.push(packCall(base === (bases & 15) ? 1 : 0, quality));
  }

  /** A site's REF need not be the assembly's base, as in a .bim, so it is only the last resort. */
  #referenceBase(site: number, counts: ReadCounts): number {
    const known = this.#reference?.(this.#positions[site]);
    if (known === undefined) counts.takenForRef = (counts.takenForRef ?? 0) + 1;
    return known ?? this.#bases[site] >> 4;
  }
}
