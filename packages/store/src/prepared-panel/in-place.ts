import { lowerBound } from '@weft/core';
import type { PanelSource } from '@weft/formats/panel';
import type { ContigSites, SiteList } from '@weft/formats/sites';
import type { PanelFile } from '../evidence/cohort.ts';
import { PREPARED_PANEL } from '../records/kinds.ts';
import { readRecords, type RecordFile } from '../records/record-file.ts';
import { readSites, type PreparedHead } from './layout.ts';

/** The panel's site at which `wanted` begin, if they are its own from there on, with none left out. */
function firstSiteOf(
  file: RecordFile,
  { contigs, chunkSites }: PreparedHead,
  contig: number,
  wanted: ContigSites,
): number | undefined {
  const { positions } = wanted;
  const { starts } = contigs[contig];
  let [first, found] = [0, 0];
  for (let chunk = Math.max(0, lowerBound(starts, positions[0]) - 1); chunk < starts.length; chunk++) {
    const own = readSites(file, contig, chunk);
    for (let site = 0; site < own.positions.length; site++) {
      if (own.positions[site] < positions[0]) continue;
      const isSame =
        own.positions[site] === positions[found] &&
        own.ref[site] === wanted.allele(found, 0) &&
        own.alt[site] === wanted.allele(found, 1);
      if (!isSame || (own.lengths?.[site] ?? 0) !== wanted.lengthOf(found)) return undefined;
      if (found++ === 0) first = chunk * chunkSites + site;
      if (found === positions.length) return first;
    }
  }
  return undefined;
}

/** A prepared panel as a run's own, if the run takes all its haplotypes at a stretch of its sites. Any other needs a copy. */
export function preparedInPlace(
  { name, haplotypeSamples, source }: PanelSource,
  list: SiteList,
): PanelFile | undefined {
  if (source.format !== 'prepared panel') return undefined;
  const { path } = source;
  return readRecords(PREPARED_PANEL, { path }, (file) => {
    const head = file.value('panel') as PreparedHead;
    if (head.haplotypes !== haplotypeSamples.length) return undefined;
    const numbers = new Map(head.contigs.map((contig, index) => [contig.name, index]));
    const places = [];
    for (const sites of list.contigs) {
      const contig = numbers.get(sites.contig);
      const firstSite = contig === undefined ? undefined : firstSiteOf(file, head, contig, sites);
      if (contig === undefined || firstSite === undefined) return undefined;
      places.push({ contig, firstSite });
    }
    return {
      path,
      key: file.key,
      name,
      haplotypeSamples,
      chunkSites: head.chunkSites,
      isCompact: true,
      places,
    };
  });
}
