import type { Sites } from '@weft/core';
import type { Records } from '../../posteriors/index.ts';
import { FIELDS } from './header.ts';
import { encodeLines, encodeRecords, siteColumns } from './records.ts';
import { word } from './text-buffer.ts';

const PHASED = ['\t0|0', '\t0|1', '\t1|0', '\t1|1'].map(word);

/** The phased GT records of diploids, from `[site][haplotype]` alleles that are 0 or 1. */
export function encodeHaplotypes(sites: Sites, alleles: Uint8Array): Records {
  const haplotypes = alleles.length / sites.positions.length;
  return encodeRecords(sites, (text, site) => {
    text.add(`${siteColumns(sites, site)}\tGT`);
    text.reserve(2 * haplotypes);
    for (let i = site * haplotypes; i < (site + 1) * haplotypes; i += 2, text.length += 4) {
      text.view.setInt32(text.length, PHASED[2 * alleles[i] + alleles[i + 1]], true);
    }
  });
}

/** The fields of a founders VCF. */
export const FOUNDER_FIELDS = [FIELDS.GT, FIELDS.DS];

/** Founder haplotypes as haploid samples, from `[site][founder]` probabilities of ALT, which DS keeps. */
export function encodeFounders(sites: Sites, alleles: Float32Array): Records {
  const founders = alleles.length / sites.positions.length;
  const cell = (probability: number) =>
    `\t${Number(probability > 0.5)}:${Math.round(1000 * probability) / 1000}`;
  return encodeLines(sites, (site) => {
    const cells = Array.from(alleles.subarray(site * founders, (site + 1) * founders), cell);
    return `${siteColumns(sites, site)}\tGT:DS${cells.join('')}`;
  });
}
