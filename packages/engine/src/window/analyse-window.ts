import {
  range,
  thinned,
  WeftError,
  type Command,
  type Correction,
  type TableRow,
  type Window,
} from '@weft/core';
import { createContext } from '@weft/fitting';
import type { RecordWriter, Scratch } from '@weft/store';
import { MOST_POINTS } from '../job/most-points.ts';
import { blaming } from '../plugins/blame.ts';
import { FindingsSpool, placeFindings, type Placement } from './findings.ts';
import { lendPool } from './lend-pool.ts';
import type { CommandHead, Corrections } from './piece.ts';
import { loadSamples, placementOf, writeFindings, type WindowRun } from './window-run.ts';

/** Runs a command on one window, and adds its results to its piece. */
export async function analyseWindow(
  run: WindowRun,
  command: Command,
  piece: RecordWriter,
  scratch: Scratch,
): Promise<Omit<CommandHead, 'warnings'>> {
  const { pool, job, planned, assignment, options, warn, progress } = run;
  const { window } = await loadSamples(run, range(0, job.cohort.samples.length));
  const placement = placementOf(run, 0);
  const wanted = [
    ...placement.tables,
    ...(placement.segmentSamples > 0 ? ['segments'] : []),
    ...(job.request.corrected ? ['corrections'] : []),
  ];
  const result = await lendPool(pool, assignment, (open) => {
    const context = createContext(command, open(window), { options, seed: planned.seed, warn, progress });
    return command.analyse(window, { ...context, core: placement.core, wanted });
  });

  const spool = new FindingsSpool(scratch);
  const head = await blaming(assignment.plugin, assignment.place, () => {
    spool.add(placeFindings(command, window, result, placement));
    if (job.request.corrected) {
      piece.add(
        'corrections',
        packCorrections(command, window, result.corrections ?? [], placement, planned.span.from),
      );
    }
    return { tally: result.tally, ...describeRows(window, result.tables?.[command.output] ?? [], placement) };
  });
  await writeFindings(run, spool, piece);
  return head;
}

const inCore = <Item extends { readonly site: number }>(items: readonly Item[], { core }: Placement) =>
  items.filter(({ site }) => site >= core.from && site < core.to);

function packCorrections(
  command: Command,
  window: Window,
  all: readonly Correction[],
  placement: Placement,
  firstSite: number,
): Corrections {
  const kept = inCore(all, placement).sort((a, b) => a.site - b.site);
  if (kept.some(({ sample, genotype }) => !(sample in window.samples) || ![0, 1, 2].includes(genotype))) {
    throw new WeftError(
      `'${command.name}' gave a correction without a valid sample or genotype. Tell its author.`,
    );
  }
  return {
    sites: Uint32Array.from(kept, ({ site }) => firstSite + site),
    samples: Uint32Array.from(kept, ({ sample }) => sample),
    genotypes: Uint8Array.from(kept, ({ genotype }) => genotype),
  };
}

function describeRows({ sites, samples }: Window, all: readonly TableRow[], placement: Placement) {
  const rows = inCore(all, placement).sort((a, b) => a.site - b.site || (a.sample ?? 0) - (b.sample ?? 0));
  const rowsBySample = new Uint32Array(samples.length);
  for (const { sample } of rows) if (sample !== undefined) rowsBySample[sample]++;
  const someRows = thinned(rows, MOST_POINTS).map(({ site, sample, cells }) => ({
    contig: sites.contig,
    position: sites.positions[site],
    ...(sample !== undefined && { sample: samples[sample] }),
    cells,
  }));
  return { rowCount: rows.length, rowsBySample, someRows };
}
