import { counted } from '@weft/core';
import type { Command } from 'commander';
import { addFlags } from '../flags/flag-group.ts';
import { INPUT_FLAGS, panelsOf } from '../flags/inputs.ts';
import { RESOURCE_FLAGS } from '../flags/running.ts';
import { printNote } from '../print/lines.ts';
import { watching } from '../print/watch.ts';

const EXAMPLE = `
Example:
  weft panel phased.vcf.gz --map genetic.map --out panel.weft

Then give panel.weft to --panel, with any model that takes one.`;

export function definePanel(command: Command): void {
  const { legend, panelSamples, populations, region, map, mapUnit } = INPUT_FLAGS;
  command.argument('<PHASED>', 'phased haplotypes: VCF, BCF or hap').addHelpText('after', EXAMPLE);
  const inputs = addFlags(command, 'Input', { legend, panelSamples, populations, region, map, mapUnit });
  const outputs = addFlags(command, 'Output', {
    out: { type: 'file', short: 'o', required: true, summary: 'the prepared panel, for --panel' },
    quiet: RESOURCE_FLAGS.quiet,
  });
  command.action(async (path: string) => {
    const [typed, { out, quiet = false }] = [inputs(), outputs()];
    const panel = { ...panelsOf({ ...typed, panel: [path] })[0], path };
    const request = { panel, out, region: typed.region, map: typed.map, mapUnit: typed.mapUnit };
    const { preparePanel } = await import('@weft/library/tools');
    const done = await watching(quiet, (listeners) => preparePanel(request, listeners));
    if (quiet) return;
    printNote(
      `Prepared ${counted(done.haplotypes, 'haplotype')} at ${counted(done.sites, 'site')}, ${done.hasMap ? 'with their' : 'without a'} genetic map.`,
      `Wrote ${done.out} (${Number((done.bytes / 1e6).toPrecision(2))} MB).`,
    );
  });
}
