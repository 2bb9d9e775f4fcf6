import { evenSpans, type Span, type WindowSize } from '@weft/core';

/** Where one window lies, as indices into its contig's sites. */
export interface Bounds {
  /** The sites that it models. */
  readonly span: Span;
  /** The sites that it reports. The cores of a contig's windows meet and do not overlap. */
  readonly core: Span;
}

/** For a plugin that does not say. */
export const DEFAULT_WINDOW_SIZE: WindowSize = { sites: 12_000, flank: 500 };

/**
 * Cuts all that is wanted of a contig into windows. A new window begins at each of `breaks`, the ascending indices
 * at which some sample's ploidy changes.
 */
export function cutWindows(
  { span, core: reported }: Bounds,
  breaks: readonly number[],
  { sites, flank }: WindowSize,
): Bounds[] {
  const edges = [
    reported.from,
    ...breaks.filter((at) => at > reported.from && at < reported.to),
    reported.to,
  ];
  const cores = edges.slice(1).flatMap((to, i) => {
    const from = edges[i];
    const length = to - from;
    const parts = length === 0 ? [] : evenSpans(length, length <= sites + 2 * flank ? length : sites);
    return parts.map((part) => ({ from: from + part.from, to: from + part.to }));
  });
  return cores.map((core) => ({
    core,
    // The user chose the buffer beyond the reported sites, so all of it is used.
    span: {
      from: core.from === reported.from ? span.from : Math.max(span.from, core.from - flank),
      to: core.to === reported.to ? span.to : Math.min(span.to, core.to + flank),
    },
  }));
}

/** Evidence of a join that is further away than this adds nothing. */
const MOST_SEAM_SITES = 500;

/** The sites around the join of two neighbours that both model, and on which they are compared. */
export function seamOf(left: Bounds, right: Bounds): Span {
  const join = right.core.from;
  return {
    from: Math.max(left.span.from, right.span.from, join - MOST_SEAM_SITES),
    to: Math.min(left.span.to, right.span.to, join + MOST_SEAM_SITES),
  };
}
