import { WeftError, type Warn } from '@weft/core';
import { matchContigs, UNNAMED_CONTIG } from '../sites/contig-names.ts';
import type { ContigSites, SiteList } from '../sites/contig-sites.ts';
import { listNames, quote } from '../text/errors.ts';
import type { GeneticMap, MapPoints } from './genetic-map.ts';
import { warnOfUnit } from './units.ts';

type MapBy<By> = Extract<GeneticMap, { by: By }>;

/** 1 cM/Mb, for the flanks of a map that has no length of its own. */
const DEFAULT_RATE = 1e-6;

/** Linear between the map's points; beyond its ends, at its mean rate. `positions` ascend. */
function interpolate({ positions: x, centimorgans: y }: MapPoints, positions: Uint32Array): Float64Array {
  const last = x.length - 1;
  const meanRate = x[last] > x[0] && y[last] > y[0] ? (y[last] - y[0]) / (x[last] - x[0]) : DEFAULT_RATE;
  let next = 0;
  return new Float64Array(positions).map((position) => {
    while (next <= last && x[next] <= position) next++;
    if (next === 0) return y[0] - (x[0] - position) * meanRate;
    const distance = position - x[next - 1];
    if (next > last) return y[last] + distance * meanRate;
    return Math.min(y[next], y[next - 1] + (distance * (y[next] - y[next - 1])) / (x[next] - x[next - 1]));
  });
}

function pointsByPosition({ path, contigs }: MapBy<'position'>, sites: SiteList, warn: Warn) {
  const names = sites.contigs.map(({ contig }) => contig);
  if (contigs.has(UNNAMED_CONTIG)) {
    if (names.length <= 1) return [contigs.get(UNNAMED_CONTIG)];
    throw new WeftError(
      `${path} names no contig, but the sites are on ${listNames(names)}. Add a column named chr, or run one contig with --region.`,
    );
  }
  const matches = matchContigs(names, [...contigs.keys()], { wantedIn: sites.path, availableIn: path, warn });
  return names.map((name) => contigs.get(matches.get(name) ?? UNNAMED_CONTIG));
}

/** The sites that the map names become its points. */
function pointsByMarker({ path, markers }: MapBy<'marker'>, sites: ContigSites): MapPoints | undefined {
  const positions: number[] = [];
  const centimorgans: number[] = [];
  let previous = '';
  sites.positions.forEach((position, site) => {
    const name = sites.id(site);
    const marker = markers.get(name);
    if (!marker) return;
    if (marker.centimorgans < centimorgans[centimorgans.length - 1]) {
      throw new WeftError(
        `${path} is decreasing along contig ${quote(sites.contig)}: it puts marker ${quote(name)} before ${quote(previous)}. Remove the misplaced marker from the map.`,
      );
    }
    previous = name;
    positions.push(position);
    centimorgans.push(marker.centimorgans);
  });
  return positions.length > 0 ? { positions, centimorgans } : undefined;
}

/**
 * Checks a map against a site list. The result gives, for the index of a contig, the centimorgans of all its
 * sites; or undefined if the map lacks that contig, which is warned about. `checksUnit` warns of odd lengths too.
 */
export function placeSites(
  map: GeneticMap,
  sites: SiteList,
  warn: Warn,
  { checksUnit = false } = {},
): (contig: number) => Float64Array | undefined {
  const points =
    map.by === 'position'
      ? pointsByPosition(map, sites, warn)
      : sites.contigs.map((own) => pointsByMarker(map, own));
  const unmapped = sites.contigs.filter((_, i) => !points[i]).map(({ contig }) => contig);
  if (unmapped.length > 0 && unmapped.length === sites.contigs.length) {
    throw new WeftError(
      `${map.path} names none of the markers of ${sites.path}. Give a map with their IDs, or with columns chr, pos and cM.`,
    );
  }
  if (unmapped.length > 0)
    warn(`${map.path} has no map for ${listNames(unmapped)}; physical distances are used there.`);
  if (checksUnit)
    warnOfUnit(
      map.path,
      points.filter((own) => own !== undefined),
      true,
      warn,
    );
  const outside = sites.contigs.filter(({ positions }, i) => {
    const known = points[i]?.positions;
    return known && (known[0] > positions[positions.length - 1] || known[known.length - 1] < positions[0]);
  });
  if (outside.length > 0) {
    warn(
      `${map.path} does not reach the sites of ${listNames(outside.map(({ contig }) => contig))}; its mean rate is used there.`,
    );
  }
  return (contig) => points[contig] && interpolate(points[contig], sites.contigs[contig].positions);
}
