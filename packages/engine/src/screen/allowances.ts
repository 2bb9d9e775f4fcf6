// What a window allows for when it is decoded: found once, after the fit, and saved with it.
import {
  range,
  thinned,
  type DecodeRequest,
  type Fragments,
  type Model,
  type Options,
  type Posteriors,
  type Span,
  type Window,
} from '@weft/core';
import { decodeFits, GENOTYPES_ONLY, temperSample, type Tempering } from '@weft/fitting';
import { allowForBias, altShareOf, doubtFiltered, isBiased } from '@weft/reads';
import { loadSavedRecord, type SiteScreen, type Stored } from '@weft/store';
import { analysisOf, type FittedWindow } from '../job/assignment.ts';
import { blaming } from '../plugins/blame.ts';
import { open, type Shared } from '../pool/share.ts';
import { defineTask } from '../pool/task.ts';
import { decodeScreened, gauge, type Gauge } from './foreign-reads.ts';

export interface Allowances {
  readonly sites?: SiteScreen;
  readonly gauge?: Gauge;
  readonly tempering?: Tempering;
}

/** The samples from which the background is taken: fewer give no median, and more add only time. */
export const GAUGED_SAMPLES = { least: 8, most: 24 };
const GAUGED_GROUPS = 6;

/** A fitted window, with its reads if the model takes them as likelihoods. */
export interface WindowWithReads extends FittedWindow {
  readonly reads?: Shared<Fragments>;
}

const readsOf = ({ window, reads }: WindowWithReads) =>
  reads ? open(reads) : (open(window).evidence as Fragments);

/** A group is decoded whole, so they are taken from a few groups and not from as many as there are samples. */
function gaugedSamples(model: Model, window: Window): number[] {
  const groups = model.groups?.(window) ?? [];
  const ofFew = thinned(groups, GAUGED_GROUPS).flat();
  const pool = ofFew.length >= GAUGED_SAMPLES.most ? ofFew : range(0, window.samples.length);
  return thinned(pool, GAUGED_SAMPLES.most).toSorted((a, b) => a - b);
}

/** On a worker. Nothing if too few samples have reads. */
async function gaugeWindow(
  task: WindowWithReads & { sites: SiteScreen; options: Options; seed: number },
): Promise<Gauge | undefined> {
  const { assignment, options, seed } = task;
  const model = await analysisOf(assignment);
  const window = open(task.window);
  const samples = gaugedSamples(model, window);
  const screened = { ...task.sites, model, fits: open(task.fits), window, reads: readsOf(task) };
  const request = { samples, options, seed, wanted: GENOTYPES_ONLY };
  return blaming(assignment.plugin, assignment.place, () => gauge(screened, request, GAUGED_SAMPLES.least));
}

export const gaugeWindowTask = defineTask('gaugeWindow', gaugeWindow);

/** Decodes with every allowance. It gives the window as it was read in the end, and `foreignLikelihoods` by sample. */
export function decodeAllowing(
  model: Model,
  task: WindowWithReads & {
    readonly allowances: Shared<Allowances>;
    readonly request: DecodeRequest<Options>;
  },
  core: Span,
): { posteriors: Posteriors; window: Window; logs?: Float64Array[] } {
  const { sites, gauge, tempering } = open(task.allowances);
  const [fits, window, { request }] = [open(task.fits), open(task.window), task];
  const decoded =
    sites && gauge
      ? decodeScreened(
          { ...sites, model, fits, window, reads: readsOf(task) },
          request,
          gauge.background,
          core,
        )
      : { posteriors: decodeFits(model, fits, window, request), window };
  const altShare = sites && gauge && isBiased(gauge.balance) ? altShareOf(gauge.balance) : undefined;
  const filtered = !model.learnsSiteErrors && sites?.filters.some(Boolean) ? sites : undefined;
  if (!tempering && !filtered && altShare === undefined) return decoded;
  // A model may give an array that it keeps.
  const probabilities = decoded.posteriors.probabilities.slice();
  const length = probabilities.length / request.samples.length;
  request.samples.forEach((sample, row) => {
    const own = probabilities.subarray(row * length, (row + 1) * length);
    if (tempering) temperSample(own, decoded.window, sample, tempering);
    if (altShare !== undefined) allowForBias(own, readsOf(task), sample, altShare);
    if (filtered) doubtFiltered(own, filtered);
  });
  return { ...decoded, posteriors: { ...decoded.posteriors, probabilities } };
}

/** Those of a saved model's window. */
export function loadSavedAllowances(stored: Stored, window: number): Allowances {
  return loadSavedRecord(stored, `allowances/${window}`) ?? {};
}
