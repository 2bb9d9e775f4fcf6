import type { Warn } from '@weft/core';
import { placeSites, readGeneticMap } from '@weft/formats/map';
import type { PanelSource } from '@weft/formats/panel';
import type { EvidenceRequest } from '../request.ts';
import type { Source } from './sources.ts';

/** Gives the centimorgans of a contig's sites: by the request's map, or if one is `wanted`, by that of its genotypes or of a prepared panel. */
export async function planMap(
  { map: path, mapUnit: unit }: EvidenceRequest,
  {
    list,
    genotypes,
    panels,
  }: Pick<Source, 'list' | 'genotypes'> & { readonly panels: readonly PanelSource[] },
  wanted: boolean,
  warn: Warn,
): Promise<((contig: number) => Float64Array | undefined) | undefined> {
  const given = path ? await readGeneticMap(path, { unit, warn }) : undefined;
  // The genotypes of a cross get their positions from the map, and have checked it.
  const isTheirs = !!path && !!genotypes?.files.includes(path) && given?.by !== 'position';
  if (given && given.by !== 'physical')
    return placeSites(given, list, warn, { checksUnit: !unit && !isTheirs });
  if (given && !isTheirs)
    warn(`${path} has no genetic distances, so it is not used: the sites have positions already.`);
  if (unit && !given && !genotypes?.format.match(/^(RABBIT|R\/qtl)/))
    warn('--map-unit is not used, as there is no map.');
  const own = genotypes?.map ?? panels.find(({ source }) => source.map)?.source.map;
  return wanted && own ? placeSites(own, list, warn) : undefined;
}
