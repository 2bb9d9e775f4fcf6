import type { Variant } from './site-log.ts';

/** What bcftools and GATK add to stand for any allele that was not seen. */
export const isUnseenAllele = (allele: string) =>
  allele === '<*>' || allele === '<NON_REF>' || allele === '<X>';

/** The base is lost to a deletion that starts elsewhere: `*` in VCF, `-` as TASSEL and Stacks write it. */
export const isGap = (allele: string) => allele === '*' || allele === '-';

export const isBase = (allele: string) =>
  allele === 'A' || allele === 'C' || allele === 'G' || allele === 'T';

export const isSequence = (allele: string) => /^[ACGTN]+$/.test(allele);

/** A structural variant, such as `<DEL>` or `<INS:ME:ALU>`. */
export const isSymbolic = (allele: string) => /^<[^<>\s]+>$/.test(allele) && !isUnseenAllele(allele);

/** The number of alleles, REF included, that are more than a stand-in. */
export function seenAlleles(alleles: readonly string[]): number {
  let count = 1;
  for (let i = 1; i < alleles.length; i++) if (!isUnseenAllele(alleles[i])) count++;
  return count;
}

/** The place of the one base in which two alleles differ, as 1 for ATC and AGC; -1 if they are no SNP. */
export function snpOffset(ref: string, alt: string): number {
  if (ref.length !== alt.length) return -1;
  let offset = -1;
  for (let i = 0; i < ref.length; i++) {
    if (ref[i] === alt[i]) continue;
    if (offset >= 0 || !isBase(ref[i]) || !isBase(alt[i])) return -1;
    offset = i;
  }
  return offset;
}

/** Two alleles without the end that they share, as AT and A for ATT and AT. */
export function trimmed(ref: string, alt: string): [ref: string, alt: string] {
  const most = Math.min(ref.length, alt.length) - 1;
  let shared = 0;
  while (shared < most && ref.at(-1 - shared) === alt.at(-1 - shared)) shared++;
  return [ref.slice(0, ref.length - shared), alt.slice(0, alt.length - shared)];
}

/** One ALT of a variant as a variant of its own, without padding. A SNP moves to the base that differs. */
export function splitOff({ contig, position, id, alleles }: Variant, alt: number): Variant {
  const offset = snpOffset(alleles[0], alleles[alt]);
  return offset < 0
    ? { contig, position, id, alleles: trimmed(alleles[0], alleles[alt]) }
    : { contig, position: position + offset, id, alleles: [alleles[0][offset], alleles[alt][offset]] };
}

/**
 * A variant's alleles as they read at one base of a long REF, if an ALT is a SNP there. An allele of another length
 * has no base that is sure to be the same one, and becomes a gap.
 */
export function allelesAt(alleles: readonly string[], offset: number): readonly string[] | undefined {
  const [ref] = alleles;
  if (ref.length === 1) return alleles;
  if (!alleles.some((allele) => snpOffset(ref, allele) === offset)) return undefined;
  return alleles.map((allele) => {
    if (isUnseenAllele(allele)) return allele;
    return allele.length === ref.length && isSequence(allele) ? allele[offset] : '*';
  });
}

/** Whether a variant starts from `start` to `end`, or is padded around a SNP that lies there. */
export function liesWithin({ position, alleles }: Variant, start: number, end: number): boolean {
  if (position >= start) return position <= end;
  if (position + alleles[0].length <= start) return false;
  return alleles.some((allele) => {
    const place = position + snpOffset(alleles[0], allele);
    return place >= start && place <= end;
  });
}
