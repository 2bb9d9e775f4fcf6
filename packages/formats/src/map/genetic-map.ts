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
