import { WeftError } from '@weft/core';
import { Cells } from '../genotypes/cells.ts';
import type { GenotypeSource } from '../genotypes/source.ts';
import { counted, countOf } from '../text/errors.ts';

/** Phasing programs leave a few heterozygotes open. More than this share means that none was run. */
const TOLERATED_SHARE = 0.05;
const ENOUGH_HETEROZYGOTES = 2000;
const ENOUGH_RECORDS = 1000;

/** Whether a call is heterozygous or half missing, and does not say which allele is on which haplotype. */
export const lacksPhase = ({ phased, alleles }: Cells, sample: number) =>
  !phased[sample] && alleles[2 * sample] !== alleles[2 * sample + 1];

/** Counts the heterozygotes of a panel, and those among them that are unphased. */
export class PhaseTally {
  heterozygotes = 0;
  unphased = 0;

  add({ alleles, phased }: Cells): void {
    for (let sample = 0; sample < phased.length; sample++) {
      if (alleles[2 * sample] === alleles[2 * sample + 1]) continue;
      this.heterozygotes++;
      if (!phased[sample]) this.unphased++;
    }
  }

  check(path: string): void {
    if (this.unphased <= TOLERATED_SHARE * this.heterozygotes) return;
    throw new WeftError(
      `${path} is unphased: ${countOf(this.unphased)} of ${counted(this.heterozygotes, 'heterozygous call')} read so far are like 0/1, not 0|1. A panel must be phased, as by Beagle or SHAPEIT.`,
    );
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
  const cells = new Cells(samples.length);
  const tally = new PhaseTally();
  let records = 0;
  let hasCalls = false;
  reading: for await (const batch of source.records()) {
    for (const record of batch) {
      record.decode(cells, { ref: 0, alt: 1 });
      tally.add(cells);
      hasCalls ||= cells.alleles.some((allele) => allele >= 0);
      if (++records >= ENOUGH_RECORDS || tally.heterozygotes >= ENOUGH_HETEROZYGOTES) break reading;
    }
  }
  if (records > 0 && !hasCalls)
    throw new WeftError(`${path} has no called genotypes (GT). A panel needs phased ones.`);
  tally.check(path);
}
