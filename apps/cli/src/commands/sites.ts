import { counted } from '@weft/core';
import { VERSION } from '@weft/library/version';
import type { Command } from 'commander';
import { addFlags } from '../flags/flag-group.ts';
import { FILTER_FLAGS, INPUT_FLAGS } from '../flags/inputs.ts';
import { parseMemory, RESOURCE_FLAGS } from '../flags/running.ts';
import { printNote } from '../print/lines.ts';
import { wroteLine } from '../print/summary.ts';
import { watching } from '../print/watch.ts';
import { commandLine, type Session } from '../session.ts';

const INPUTS = {
  bams: { ...INPUT_FLAGS.bams, required: true },
  reference: { ...INPUT_FLAGS.reference, required: true, summary: 'the genome' },
  region: INPUT_FLAGS.region,
} as const;

function markedLines(marked: Readonly<Record<string, number>>): string[] {
  const kinds = Object.entries(marked).map(([id, count]) => `${counted(count, 'SNP')} as ${id}`);
  if (kinds.length === 0) return [];
  return [
    `Marked ${kinds.join(' and ')} in FILTER, as no diploid genotypes explain their reads. ` +
      '`bcftools view -f PASS` leaves them out.',
  ];
}

export async function defineSites(command: Command, { args }: Session): Promise<void> {
  const { DISCOVERY_OPTIONS, findSites } = await import('@weft/library/tools');
  const { minBaseQuality, minMappingQuality, excludeFlags, maxInsertSize } = FILTER_FLAGS;
  const inputs = addFlags(command, 'Input', INPUTS);
  const filters = addFlags(command, 'Read filters', {
    minBaseQuality,
    minMappingQuality,
    excludeFlags,
    maxInsertSize,
  });
  const outputs = addFlags(command, 'Output', {
    out: { type: 'file', short: 'o', required: true, summary: 'the SNPs, as a VCF for --sites' },
    ...DISCOVERY_OPTIONS,
  });
  const running = addFlags(command, 'Running', RESOURCE_FLAGS);
  command.action(async () => {
    const { bams, ...place } = inputs();
    const { threads, memory, quiet = false } = running();
    const request = {
      ...{
        alignments: bams,
        ...place,
        ...outputs(),
        filters: filters(),
        threads,
        memory: parseMemory(memory),
      },
      ...{ version: VERSION, commandLine: commandLine(args) },
    };
    const summary = await watching(quiet, (listeners) => findSites(request, listeners));
    const { sites, bases, samples } = summary;
    if (quiet) return;
    printNote(
      `Found ${counted(sites, 'SNP')} in ${counted(bases, 'base')}, from ${counted(samples, 'sample')}.`,
      ...markedLines(summary.marked),
      wroteLine(summary),
    );
  });
}
