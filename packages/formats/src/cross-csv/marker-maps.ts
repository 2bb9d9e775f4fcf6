import { counted, WeftError } from '@weft/core';
import { readGeneticMap } from '../map/reader.ts';
import { listNames } from '../text/errors.ts';
import type { CrossMarkers, CrossOptions, Place } from './markers.ts';

/** Places by the names of markers. */
export interface MarkerMap {
  readonly path: string;
  readonly markers: ReadonlyMap<string, Place>;
}

export interface MarkerMaps {
  readonly genetic?: MarkerMap;
  readonly physical?: MarkerMap;
}

/** The map that the user gave, if it goes by the names of markers. */
export async function givenMaps({ map: path, mapUnit, warn }: CrossOptions): Promise<MarkerMaps> {
  const map = path === undefined ? undefined : await readGeneticMap(path, { unit: mapUnit, warn });
  if (map?.by === 'marker') return { genetic: map };
  return map?.by === 'physical' && map.markers.size > 0 ? { physical: map } : {};
}

export const isMapped = ({ genetic, physical }: MarkerMaps, name: string) =>
  !!(genetic?.markers.has(name) || physical?.markers.has(name));

/** Finds the markers of the genotypes in `path` on the maps. */
export function placeByName(
  path: string,
  names: readonly string[],
  { genetic, physical }: MarkerMaps,
  { warn }: CrossOptions,
): CrossMarkers {
  for (const map of [genetic, physical]) {
    if (map && !names.some((name) => map.markers.has(name))) {
      throw new WeftError(
        `${map.path} has none of the markers of ${path} (${listNames(names)}). Give the map of this cross.`,
      );
    }
  }
  const torn: string[] = [];
  const places = names.map((name) => {
    const [linked, located] = [genetic?.markers.get(name), physical?.markers.get(name)];
    if (linked && located && linked.contig !== located.contig) return void torn.push(name);
    const contig = (linked ?? located)?.contig;
    return contig === undefined
      ? undefined
      : { contig, centimorgans: linked?.centimorgans, position: located?.position };
  });
  if (torn.length > 0) {
    warn(
      `${genetic?.path} and ${physical?.path} put ${counted(torn.length, 'marker')} on different chromosomes (${listNames(torn)}). Those are left out; correct one map.`,
    );
  }
  return { names, places };
}
