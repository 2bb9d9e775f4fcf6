import { WeftError, type FitDescription, type Model } from '@weft/core';
import type { WindowCheck } from '@weft/fitting';
import type { RecordWriter, Scratch } from '@weft/store';
import type { WindowFaults } from '../summary/faults.ts';
import type { SeamTarget } from './decode-block.ts';
import { fitAndDecode, type DecodedWindow } from './fit-and-decode.ts';
import type { ModelHead } from './piece.ts';
import type { Seam } from './seams.ts';
import { writeFindings, type ImputeRun } from './window-run.ts';
import { writeStripes } from './write-stripes.ts';

/** Imputes one window, and fills its piece with all that the join needs. */
export async function fillImputedPiece(
  run: ImputeRun,
  model: Model,
  piece: RecordWriter,
  scratch: Scratch,
): Promise<Omit<ModelHead, 'warnings'>> {
  const decoded = await fitAndDecode(run, model, scratch);
  const { decoder, description, heldOut, starts } = decoded;
  checkExports(run, description);
  addFitRecords(run, decoded, piece);
  const before = seamAt(run, description, decoder.seams.before, run.planned.core.from);
  const after = seamAt(run, description, decoder.seams.after, run.planned.core.to);
  // Which haplotype or founder is which depends on every window before it, so only the join can write such records.
  const held = !!before?.phase || (!!before?.founderAlleles && decoded.founderCount > 0);
  const stripes = await writeStripes(run, decoded, piece, held ? 'posteriors' : 'records');
  await writeFindings(run, decoder.findings, piece);
  return {
    ...stripes,
    heldOut,
    starts,
    held,
    before,
    after,
    ...(run.job.cohort.calls && { filling: decoder.filling }),
  };
}

/** The join would find this out only after every window. */
function checkExports({ job }: ImputeRun, { founders, centimorgans }: FitDescription): void {
  const { exportFounders, exportMap } = job.request;
  const lacking = exportFounders && !founders ? 'founders' : exportMap && !centimorgans ? 'map' : undefined;
  if (!lacking) return;
  throw new WeftError(
    `The model '${job.analysis.name}' has no ${lacking} to export. Leave out --export-${lacking}.`,
  );
}

/** What the summary, the estimate of accuracy and a saved model are made from. */
function addFitRecords({ job, planned }: ImputeRun, decoded: DecodedWindow, piece: RecordWriter): void {
  const { description, fits, allowances, trials } = decoded;
  const { probes, foreign, sketch } = decoded.decoder.notes;
  piece.add('description', description);
  piece.add('faults', {
    foreign,
    sketch,
    temperedSites: allowances.tempering ? planned.core.to - planned.core.from : 0,
    balance: allowances.gauge?.balance,
    leastSupport: allowances.gauge?.background.leastSupport,
  } satisfies WindowFaults);
  piece.add('check', {
    trials,
    probes: { columns: probes.columns, rows: probes.rows },
  } satisfies WindowCheck);
  if (!job.request.saveModel) return;
  piece.add('fits', fits);
  piece.add('allowances', allowances);
}

/** What the window believes around the site `join`, if it has a neighbour there. Named founders need no matching. */
function seamAt(
  { job, planned }: ImputeRun,
  { founders }: FitDescription,
  target: SeamTarget | undefined,
  join: number,
): Seam | undefined {
  if (!target) return undefined;
  const { from, to } = target.span;
  const count = founders?.names.length ?? 0;
  return {
    sites: to - from,
    join: join - planned.span.from - from,
    phase: job.wanted.phase ? target.phase : undefined,
    founderAlleles: founders?.named === false ? founders.alleles.slice(from * count, to * count) : undefined,
  };
}
