import { sliceSites, type Sites } from '@weft/core';
import {
  bestGenotype,
  callingThousandths,
  carrierOf,
  describeSites,
  homozygousAltOf,
  PHASE_BIT,
  STATISTIC_NAMES,
  statisticsText,
  thousandths,
  type PackedPosteriors,
  type Piece,
  type SiteBlock,
} from '../../posteriors/index.ts';
import { FIELDS, type Field } from './header.ts';
import { encodeRecords, siteColumns } from './records.ts';
import { COLON, COMMA, DECIMAL_BYTES, putDecimal, word, type TextBuffer } from './text-buffer.ts';

/** How GT is written. */
export interface GenotypeOptions {
  /** The probability below which GT is missing: 0.9 unless given, or 0 if `phased`. */
  readonly callThreshold?: number;
  readonly phased?: boolean;
}

/** The fields of an imputed VCF. `founders` are the names of HD's values, if it has them. */
export function imputedFields(founders?: readonly string[]): Field[] {
  const fields = ([...STATISTIC_NAMES, 'GT', 'GP', 'DS'] as const).map((id) => FIELDS[id]);
  if (!founders) return fields;
  const order = founders.length > 0 ? `: ${founders.join(', ')}` : '';
  return [...fields, { ...FIELDS.HD, description: FIELDS.HD.description + order }];
}

/** The VCF records of a block. `sites` are indexed like those of its posteriors. */
export function encodeGenotypes(block: SiteBlock, allSites: Sites, options: GenotypeOptions = {}): Piece {
  const { packed, span, ploidy } = block;
  const { phased = false, callThreshold = phased ? 0 : undefined } = options;
  const described = describeSites(block, options.callThreshold);
  const sites = sliceSites(allSites, span);
  const format = packed.founderCount > 0 ? 'GT:GP:DS:HD' : 'GT:GP:DS';
  const least = callingThousandths(callThreshold);
  const records = encodeRecords(sites, (text, site) => {
    const info = statisticsText(described.statistics, site).map(
      (value, i) => `${STATISTIC_NAMES[i]}=${value}`,
    );
    text.add(`${siteColumns(sites, site, info.join(';'))}\t${format}`);
    addCells(text, packed, span.from + site, ploidy, phased ? PHASED : UNPHASED, least);
  });
  return { ...records, ...described };
}

// GT by ALT count, with 3 for missing; then the same again with the phase bit set.
const calls = (texts: string) => Int32Array.from(texts.split(' '), (text) => word(`\t${text}`));
const UNPHASED = calls('0/0 0/1 1/1 ./. 0/0 0/1 1/1 ./.');
const PHASED = calls('0|0 0|1 1|1 ./. 0|0 1|0 1|1 ./.');
const HAPLOID = calls('0 . 1 .');
const MISSING = 3;

function addCells(
  text: TextBuffer,
  { cells, sampleCount, founderCount, founderDosages }: PackedPosteriors,
  site: number,
  ploidy: Uint8Array,
  diploidCalls: Int32Array,
  least: number,
): void {
  text.reserve(sampleCount * (4 + DECIMAL_BYTES * (4 + founderCount)));
  const { view } = text;
  let at = text.length;
  for (let sample = 0, i = site * sampleCount; sample < sampleCount; sample++, i++) {
    const cell = cells[i];
    const carrier = thousandths(carrierOf(cell));
    const ref = 1000 - carrier;
    if (ploidy[sample] === 2) {
      const alt = thousandths(homozygousAltOf(cell));
      const het = carrier - alt;
      const call = bestGenotype(ref, het, alt) | (MISSING * Number(Math.max(ref, het, alt) < least));
      view.setInt32(at, diploidCalls[call + 4 * Number(cell >= PHASE_BIT)], true);
      at = putDecimal(view, at + 4, COLON, ref);
      at = putDecimal(view, at, COMMA, het);
      at = putDecimal(view, at, COMMA, alt);
      at = putDecimal(view, at, COLON, carrier + alt);
    } else if (ploidy[sample] === 0) {
      view.setInt32(at, HAPLOID[MISSING], true);
      at += 2;
      continue;
    } else {
      const call = Math.max(ref, carrier) < least ? MISSING : bestGenotype(ref, 0, carrier);
      view.setInt32(at, HAPLOID[call], true);
      at = putDecimal(view, at + 2, COLON, ref);
      at = putDecimal(view, at, COMMA, carrier);
      at = putDecimal(view, at, COLON, carrier);
    }
    for (let founder = 0; founder < founderCount; founder++) {
      at = putDecimal(view, at, founder === 0 ? COLON : COMMA, founderDosages[i * founderCount + founder]);
    }
  }
  text.length = at;
}
