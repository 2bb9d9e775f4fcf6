import { sliceSites, type Sites } from '@weft/core';
import {
  callingThousandths,
  describeSites,
  posteriorsKernel,
  sliceRows,
  STATISTIC_NAMES,
  statisticsText,
  type Piece,
  type SiteBlock,
} from '../../posteriors/index.ts';
import { FIELDS, type Field } from './header.ts';
import { encodeRecords, siteColumns } from './records.ts';
import { word } from './text-buffer.ts';

/** How GT is written. */
export interface GenotypeOptions {
  /** The probability below which GT is missing: 0.9 unless given, or 0 if `phased`. */
  readonly callThreshold?: number;
  readonly phased?: boolean;
}

/** The names that {@link imputedFields} put in a header, if it did. */
export function founderNamesIn(metaLines: readonly string[]): string[] | undefined {
  const line = metaLines.find((text) => text.startsWith('##FORMAT=<ID=HD,')) ?? '';
  const [, description = ''] = /Description="((?:[^"\\]|\\.)*)"/.exec(line) ?? [];
  const [opening, text] = [`${FIELDS.HD.description}: `, description.replace(/\\(.)/g, '$1')];
  return text.startsWith(opening) ? text.slice(opening.length).split(', ') : undefined;
}

/** The fields of an imputed VCF. `founders` are the names of HD's values, if it has them. */
export function imputedFields(
  founders?: readonly string[],
  depths = false,
  haplotypeDosages = false,
): Field[] {
  const order = founders?.length ? `: ${founders.join(', ')}` : '';
  return [
    ...([...STATISTIC_NAMES, 'GT', 'GP', 'DS'] as const).map((id) => FIELDS[id]),
    ...(haplotypeDosages ? [FIELDS.HDS] : []),
    ...(founders ? [{ ...FIELDS.HD, description: FIELDS.HD.description + order }] : []),
    ...(depths ? [FIELDS.AD] : []),
  ];
}

/** The VCF records of a block. `sites` are indexed like those of its posteriors. */
export function encodeGenotypes(block: SiteBlock, allSites: Sites, options: GenotypeOptions = {}): Piece {
  const { packed, span } = block;
  const described = describeSites(block, options.callThreshold);
  const sites = sliceSites(allSites, span);
  const format = `GT:GP:DS${packed.altFirst ? ':HDS' : ''}${packed.founderCount > 0 ? ':HD' : ''}${packed.depths ? ':AD' : ''}`;
  const cellsOf = cellFormatter(block, options);
  const records = encodeRecords(sites, (text, site) => {
    const info = statisticsText(described.statistics, site).map(
      (value, i) => `${STATISTIC_NAMES[i]}=${value}`,
    );
    text.add(`${siteColumns(sites, site, info.join(';'))}\t${format}`);
    text.addBytes(cellsOf(span.from + site));
  });
  return { ...records, ...described };
}

// GT by ALT count, with 3 for missing; then the same again with the phase bit set.
const calls = (texts: string) => Int32Array.from(texts.split(' '), (text) => word(`\t${text}`));
const UNPHASED = calls('0/0 0/1 1/1 ./. 0/0 0/1 1/1 ./.');
const PHASED = calls('0|0 0|1 1|1 ./. 0|0 1|0 1|1 ./.');

/** The most bytes that a number and its separator take. */
const DECIMAL_BYTES = 6;
const DEPTH_BYTES = 11;

/** Gives the text of a site's cells, which the next call overwrites. Nothing else may use the kernel meanwhile. */
function cellFormatter(
  { packed, ploidy }: SiteBlock,
  options: GenotypeOptions,
): (site: number) => Uint8Array {
  const { phased = false, callThreshold = phased ? 0 : undefined } = options;
  const { sampleCount: samples, founderCount: founders } = packed;
  const least = callingThousandths(callThreshold);
  const kernel = posteriorsKernel();
  const [copies, genotypes] = [kernel.put(ploidy), kernel.put(phased ? PHASED : UNPHASED)];
  const [cells, dosages] = [kernel.allocate(4 * samples), kernel.allocate(2 * samples * founders)];
  const depths = packed.depths ? kernel.allocate(8 * samples) : 0;
  const altFirst = packed.altFirst ? kernel.allocate(2 * samples) : 0;
  const text = kernel.allocate((samples + 1) * (4 + DECIMAL_BYTES * (6 + founders) + 2 * DEPTH_BYTES));
  return (site) => {
    const row = sliceRows(packed, { from: site, to: site + 1 });
    kernel.view(Int32Array, cells, samples).set(row.cells);
    kernel.view(Uint16Array, dosages, samples * founders).set(row.founderDosages);
    if (row.depths) kernel.view(Int32Array, depths, 2 * samples).set(row.depths);
    if (row.altFirst) kernel.view(Uint16Array, altFirst, samples).set(row.altFirst);
    const end = kernel.exports.formatCells(
      cells,
      copies,
      samples,
      least,
      genotypes,
      dosages,
      founders,
      depths,
      altFirst,
      text,
    );
    return kernel.view(Uint8Array, text, end - text);
  };
}
