import { relativeTo, sliceSites } from '@weft/core';
import { ContigSites, parseRegion } from '@weft/formats/sites';
import { loadSavedSites, type SavedModel } from '@weft/store';
import { listOf } from './site-lists.ts';

/** The windows that reach into a region, or all; and their sites, from the first of which their bounds count. */
export function savedWindowsIn({ stored, windows }: SavedModel, text: string | undefined) {
  const names = [...new Set(windows.map(({ contig }) => contig))];
  const region = text === undefined ? undefined : parseRegion(text, names);
  const contigs = new Map<string, { sites: ContigSites; origin: number }>();
  const chosen = windows.flatMap((window, saved) => {
    const { contig, start, end, span, core } = window;
    if (region && (contig !== region.contig || end < region.start || start > region.end)) return [];
    const own = contigs.get(contig) ?? { sites: new ContigSites(contig), origin: span.from };
    contigs.set(contig, own);
    const known = own.origin + own.sites.positions.length - span.from;
    const { positions, ref, alt, ids } = sliceSites(loadSavedSites(stored, saved).sites, {
      from: known,
      to: Infinity,
    });
    positions.forEach((position, i) => own.sites.push(position, ref[i], alt[i], ids?.[i] ?? '.'));
    return { contig, saved, span: relativeTo(own.origin, span), core: relativeTo(own.origin, core) };
  });
  const all = Array.from(contigs.values(), ({ sites }) => sites.trim());
  const positions = all.at(0)?.positions ?? [];
  // The windows reach beyond the region, and want the evidence of all their sites.
  const covered = region && {
    ...region,
    start: positions.at(0) ?? region.start,
    end: positions.at(-1) ?? region.end,
  };
  return { windows: chosen, list: listOf(stored.path, all), region: covered };
}
