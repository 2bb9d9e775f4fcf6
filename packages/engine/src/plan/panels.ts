import { UsageError, type Region, type Warn } from '@weft/core';
import { openPanel, type PanelSource } from '@weft/formats/panel';
import { openPreparedPanel } from '@weft/store';
import type { PanelRequest } from '../request.ts';

/** Opens panels of any format, prepared or not. */
export async function openPanels(
  requests: readonly PanelRequest[],
  { region, warn }: { readonly region?: string | Region; readonly warn: Warn },
): Promise<PanelSource[]> {
  const panels: PanelSource[] = [];
  for (const { path, name, legend, samples, populations } of requests) {
    const files = { haplotypes: path, legend, samples, populations };
    const panel = await openPanel(files, { name, region, warn, prepared: openPreparedPanel(path, region) });
    if (panels.some((other) => other.name === panel.name)) {
      throw new UsageError(`Two panels are named '${panel.name}'. Name each, as in --panel NAME=FILE.`);
    }
    panels.push(panel);
  }
  return panels;
}
