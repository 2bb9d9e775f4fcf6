import { SITE_FILTERS, sliceSites, type Sites } from '@weft/core';
import { deflateFast } from '../../bgzf/writer/index.ts';
import {
  callingThousandths,
  describeSites,
  sliceRows,
  STATISTIC_NAMES,
  statisticsText,
  type Piece,
  type SiteBlock,
} from '../../posteriors/index.ts';
import { imputedFields, type GenotypeOptions } from '../../vcf/writer/imputed.ts';
import { compressRecords, idOf } from '../../vcf/writer/records.ts';
import {
  addCalls,
  addDepths,
  addDosages,
  addFounderDosages,
  addHaplotypeDosages,
  addProbabilities,
} from './fields.ts';
import { addFloat, addInteger, addRaw, addText, MISSING_FLOAT } from './values.ts';

/** How records are written. */
export interface BcfOptions extends GenotypeOptions {
  /** The place of the sites' contig among the header's. */
  readonly contig?: number;
}

const PASS = 0;
const ALLELES = 2;
const LENGTHS_BYTES = 8;

/** The BCF records of a block, with the values that its VCF records would show. */
export function encodeBcf(block: SiteBlock, allSites: Sites, options: BcfOptions): Piece {
  const { packed, span, ploidy } = block;
  const { contig = 0, phased = false, callThreshold = phased ? 0 : undefined } = options;
  const described = describeSites(block, options.callThreshold);
  const sites = sliceSites(allSites, span);
  const fields = imputedFields(packed.founderCount > 0 ? [] : undefined, !!packed.depths, !!packed.altFirst);
  const keys = Object.fromEntries(fields.map(({ id }, i) => [id, PASS + 1 + i]));
  const formats = fields.length - STATISTIC_NAMES.length;

  const records = compressRecords(sites, deflateFast, (out, site) => {
    const start = out.length;
    const info = statisticsText(described.statistics, site);
    const place = [contig, sites.positions[site] - 1, Buffer.byteLength(sites.ref[site])];
    const counts = [info.length | (ALLELES << 16), ploidy.length | (formats << 24)];
    for (const word of [0, 0, ...place, MISSING_FLOAT, ...counts]) addRaw(out, word, 4);
    for (const text of [idOf(sites, site).replace(/^\.$/, ''), sites.ref[site], sites.alt[site]])
      addText(out, text);
    const filter = SITE_FILTERS.findIndex(({ id }) => id === sites.filters?.[site]);
    addInteger(out, filter > 0 ? fields.length + filter : PASS);
    info.forEach((value, i) => {
      addInteger(out, keys[STATISTIC_NAMES[i]]);
      addFloat(out, Number(value));
    });

    const shared = out.length;
    const { cells, founderDosages, depths, altFirst } = sliceRows(packed, {
      from: span.from + site,
      to: span.from + site + 1,
    });
    const keyed = (id: string) => (addInteger(out, keys[id]), out);
    addCalls(keyed('GT'), cells, ploidy, callingThousandths(callThreshold), phased);
    addProbabilities(keyed('GP'), cells, ploidy);
    addDosages(keyed('DS'), cells, ploidy);
    if (altFirst) addHaplotypeDosages(keyed('HDS'), cells, altFirst, ploidy);
    if (packed.founderCount > 0) addFounderDosages(keyed('HD'), founderDosages, ploidy);
    if (depths) addDepths(keyed('AD'), depths, ploidy);
    out.view.setUint32(start, shared - start - LENGTHS_BYTES, true);
    out.view.setUint32(start + 4, out.length - shared, true);
  });
  return { ...records, ...described };
}
