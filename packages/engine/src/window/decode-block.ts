import {
  NO_CALL,
  WeftError,
  type DecodeRequest,
  type FitDescription,
  type Options,
  type Posteriors,
  type Span,
} from '@weft/core';
import { decodeFits, GENOTYPES_ONLY } from '@weft/fitting';
import { packPosteriors, type PackedPosteriors } from '@weft/formats/posteriors';
import { analysisOf, type FittedWindow } from '../job/assignment.ts';
import { blaming } from '../plugins/blame.ts';
import { open, type Shared } from '../pool/share.ts';
import { defineTask } from '../pool/task.ts';
import { decodeAllowing, type Allowances, type WindowWithReads } from '../screen/allowances.ts';
import type { FillingTally } from '../summary/filling.ts';
import { placeFindings, type PlacedFindings, type Reported } from './findings.ts';
import { noteBlock, type BlockNotes } from './notes.ts';

/** Where to put the phase around one join: `[sample][site of the span]`, for all samples. */
export interface SeamTarget {
  readonly span: Span;
  readonly phase: Int8Array;
}

/** Decode some samples, and store what the output needs. */
export interface DecodeBlockTask extends WindowWithReads {
  readonly request: DecodeRequest<Options>;
  readonly reported: Reported;
  /** It holds the core. Each of the request's samples has the column of the same index in `columns`. */
  readonly packed: PackedPosteriors;
  readonly columns: readonly number[];
  readonly seams: readonly SeamTarget[];
  /** `[sample of the window][site]`: the calls that stand, whatever the model believes. */
  readonly calls?: Int8Array;
  readonly allowances: Shared<Allowances>;
  readonly notes: BlockNotes;
}

async function decodeBlock(task: DecodeBlockTask): Promise<{ found: PlacedFindings; filling: FillingTally }> {
  const { assignment, request, reported } = task;
  const model = await analysisOf(assignment);
  const window = open(task.window);
  const siteCount = window.sites.positions.length;
  return blaming(assignment.plugin, assignment.place, () => {
    const decoded = decodeAllowing(model, task, reported.core);
    let { posteriors } = decoded;
    if (request.wanted.phase && !posteriors.phase) {
      throw new WeftError(
        `The model '${model.name}' gave no phase, though it says that it can. Tell its author.`,
      );
    }
    const filling = noteBlock(task.notes, decoded, {
      samples: request.samples,
      calls: task.calls,
      ...reported,
    });
    if (task.calls) posteriors = withCalls(posteriors, request.samples, task.calls, siteCount);
    packPosteriors(task.packed, task.columns, posteriors, reported.core);
    request.samples.forEach((sample, row) => {
      for (const seam of task.seams)
        noteSeam(seam, reported.firstSample + sample, posteriors, row * siteCount);
    });
    return {
      found: placeFindings(model, window, posteriors, { ...reported, tables: request.wanted.tables }),
      filling,
    };
  });
}

export const decodeBlockTask = defineTask('decodeBlock', decodeBlock);

function withCalls(posteriors: Posteriors, samples: readonly number[], calls: Int8Array, siteCount: number) {
  const probabilities = posteriors.probabilities.slice();
  samples.forEach((sample, row) => {
    for (let site = 0, at = 3 * row * siteCount; site < siteCount; site++, at += 3) {
      const call = calls[sample * siteCount + site];
      if (call !== NO_CALL) for (let g = 0; g < 3; g++) probabilities[at + g] = Number(g === call);
    }
  });
  return { ...posteriors, probabilities };
}

function noteSeam(
  { span, phase: seam }: SeamTarget,
  sample: number,
  { probabilities, phase }: Posteriors,
  row: number,
) {
  for (let site = span.from, at = sample * (span.to - span.from); site < span.to; site++, at++) {
    seam[at] =
      Math.round(127 * Math.min(1, probabilities[3 * (row + site) + 1])) * (phase?.[row + site] ? 1 : -1);
  }
}

/** What a model says of its first fit, which is the one whose founders and phase the output has. */
export async function describeFit({
  assignment,
  window,
  fits,
  options,
}: FittedWindow & { readonly options: Options }): Promise<FitDescription> {
  const model = await analysisOf(assignment);
  return blaming(assignment.plugin, assignment.place, () => {
    const all = open(fits).map((fit) => model.describe?.(fit, open(window), options) ?? {});
    const { founders, centimorgans } = all[0];
    const sites = open(window).sites.positions.length;
    const fitting = (values: ArrayLike<number> | undefined, width: number) =>
      !values || values.length === sites * width;
    const count = founders?.names.length ?? 0;
    if (!fitting(centimorgans, 1) || !fitting(founders?.alleles, count) || !fitting(founders?.usage, count)) {
      throw new Error('describe gave arrays that do not fit the sites and founders');
    }
    return { founders, centimorgans, convergence: all.flatMap(({ convergence = [] }) => convergence) };
  });
}

/** The number of founders of a model that does not describe them, from the dosages of one sample. */
async function countFounders({
  assignment,
  window,
  fits,
  ...settings
}: FittedWindow & Pick<DecodeRequest<Options>, 'options' | 'seed'>): Promise<number> {
  const model = await analysisOf(assignment);
  const request = { ...settings, samples: [0], wanted: { ...GENOTYPES_ONLY, founderDosages: true } };
  return blaming(assignment.plugin, assignment.place, () => {
    const { founderDosages } = decodeFits(model, open(fits), open(window), request);
    if (!founderDosages?.length) throw new Error('decode gave no founder dosages');
    return Math.ceil(founderDosages.length / open(window).sites.positions.length);
  });
}

export const countFoundersTask = defineTask('countFounders', countFounders);
