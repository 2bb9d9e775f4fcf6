/** Points of one contig's map, by ascending position, with centimorgans that never fall. */
export interface MapPoints {
  readonly positions: ArrayLike<number>;
  readonly centimorgans: ArrayLike<number>;
}

/** Where a map puts a marker. */
export interface MapMarker {
  readonly contig: string;
  readonly centimorgans: number;
}

/** Genetic positions, given for physical positions or, as in R/qtl2, for the names of markers. */
export type GeneticMap =
  | { readonly path: string; readonly by: 'position'; readonly contigs: ReadonlyMap<string, MapPoints> }
  | { readonly path: string; readonly by: 'marker'; readonly markers: ReadonlyMap<string, MapMarker> };

/** A map that has no genetic distances, such as R/qtl2's `pmap`. It can only say where named markers are. */
export interface PhysicalMap {
  readonly path: string;
  readonly by: 'physical';
  readonly markers: ReadonlyMap<string, { readonly contig: string; readonly position: number }>;
}

/** Centimorgans, Morgans, megabases or base pairs. */
export type MapUnit = 'cM' | 'M' | 'Mb' | 'bp';
