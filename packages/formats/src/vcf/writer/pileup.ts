import { sliceSites, type Sites, type Span } from '@weft/core';
import type { Records } from '../../posteriors/index.ts';
import { FIELDS } from './header.ts';
import { encodeRecords, siteColumns } from './records.ts';
import { COLON, COMMA, putInteger, word } from './text-buffer.ts';

/** The fields of a pile-up VCF. */
export const PILEUP_FIELDS = [FIELDS.GT, FIELDS.AD, FIELDS.PL];

/** What the reads alone say of each sample. */
export interface Pileup {
  readonly sites: Sites;
  /** `[sample][site][2]`: the fragments that show REF and ALT. */
  readonly depths: Uint16Array;
  /** `[sample][site][3]`: genotype likelihoods, of which the greatest is 1. */
  readonly likelihoods: Float32Array;
  readonly ploidy: Uint8Array;
}

const MOST_PHRED = 255;
const MOST_CELL_BYTES = 32;
const DIPLOID = ['\t0/0', '\t0/1', '\t1/1', '\t./.'].map(word);
const HAPLOID = ['\t0', '\t.', '\t1', '\t.'].map(word);
const MISSING = 3;

/** The GT:AD:PL records of `span`. GT is the likeliest genotype, or missing where there is no read. */
export function encodePileup({ sites: all, depths, likelihoods, ploidy }: Pileup, span: Span): Records {
  const sites = sliceSites(all, span);
  return encodeRecords(sites, (text, site) => {
    text.add(`${siteColumns(sites, site)}\tGT:AD:PL`);
    text.reserve(ploidy.length * MOST_CELL_BYTES);
    const { view } = text;
    let at = text.length;
    for (let sample = 0, i = span.from + site; sample < ploidy.length; sample++, i += all.positions.length) {
      const isDiploid = ploidy[sample] === 2;
      const ref = likelihoods[3 * i];
      const het = isDiploid ? likelihoods[3 * i + 1] : 0;
      const alt = likelihoods[3 * i + 2];
      const best = Math.max(ref, het, alt);
      const isBlank = depths[2 * i] + depths[2 * i + 1] === 0 || (!isDiploid && ref === alt);
      const call = isBlank ? MISSING : best === ref ? 0 : best === het ? 1 : 2;
      view.setInt32(at, (isDiploid ? DIPLOID : HAPLOID)[call], true);
      at = putInteger(view, at + (isDiploid ? 4 : 2), COLON, depths[2 * i]);
      at = putInteger(view, at, COMMA, depths[2 * i + 1]);
      at = putInteger(view, at, COLON, phred(ref, best));
      if (isDiploid) at = putInteger(view, at, COMMA, phred(het, best));
      at = putInteger(view, at, COMMA, phred(alt, best));
    }
    text.length = at;
  });
}

function phred(likelihood: number, best: number): number {
  return likelihood === best ? 0 : Math.min(MOST_PHRED, Math.round(-10 * Math.log10(likelihood / best)));
}
