import { statSync } from 'node:fs';
import { UsageError, WeftError } from '@weft/core';
import type { PanelRequest, RunListeners, RunRequest } from '@weft/engine';
import {
  checkFiles,
  checkNotReplaced,
  openPanels,
  planMap,
  shown,
  withAbsolutePaths,
  withSession,
} from '@weft/engine/parts';
import { panelSites } from '@weft/formats/panel';
import { isStream, writePreparedPanel } from '@weft/store';

/** What {@link preparePanel} is told. */
export interface PanelPreparation extends Pick<RunRequest, 'out' | 'region' | 'map' | 'mapUnit'> {
  readonly panel: PanelRequest;
}

/** What {@link preparePanel} tells of itself. */
export interface PreparedSummary {
  readonly haplotypes: number;
  readonly sites: number;
  readonly hasMap: boolean;
  readonly bytes: number;
  readonly out: string;
}

/** Reads a panel, checks it, and writes it in the form that opens fastest. */
export function preparePanel(
  { panel: given, ...rest }: PanelPreparation,
  listeners: RunListeners = {},
): Promise<PreparedSummary> {
  const request = withAbsolutePaths({ ...rest, panels: [given] });
  return withSession({ threads: 1 }, listeners, async (session) => {
    const { warn } = session;
    if (isStream(request.out))
      throw new UsageError('A prepared panel is read by region, so --out must name a file.');
    checkFiles(request);
    session.progress('planning');
    const panels = await openPanels(request.panels, { region: request.region, warn });
    const [panel] = panels;
    checkNotReplaced(request, panel.source.files);
    const match = await panelSites(panel);
    const list = match.sites;
    if (list.skipped.total > 0) warn(`Sites of ${list.path} that are skipped: ${list.skipped.describe()}.`);
    if (list.count === 0)
      throw new WeftError(
        `${list.path} has no sites${request.region ? ` in ${request.region}` : ''}, so no panel is written.`,
      );
    const centimorgans = await planMap(request, { list, panels }, true, warn);
    const progress = session.progress('reading');
    await writePreparedPanel(request.out, panel, match, centimorgans, (fraction) => {
      progress(0, fraction);
      return session.breathe();
    });
    return {
      haplotypes: panel.haplotypeSamples.length,
      sites: list.count,
      hasMap: !!centimorgans,
      bytes: statSync(request.out).size,
      out: shown(request.out),
    };
  });
}

/** The haplotypes of some panels in all, from their headers. */
export async function countPanelHaplotypes(requests: readonly PanelRequest[]): Promise<number> {
  const panels = await openPanels(requests, { warn: () => undefined });
  return panels.reduce((total, { haplotypeSamples }) => total + haplotypeSamples.length, 0);
}
