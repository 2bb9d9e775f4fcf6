import { accessSync, constants } from 'node:fs';
import { relative, resolve } from 'node:path';
import { UsageError, WeftError, type RunSummary, type Score, type Warn } from '@weft/core';
import { loadPlugin, type CommandRequest, type ImputeRequest } from '@weft/engine';
import { scoreGenotypes, type ScoreRequest } from '@weft/evaluate';
import { companionsOf, formatOf } from '@weft/formats/output';
import { locateCommand, locateModel } from './plugins/find.ts';
import type { CommandSettings, ImputeSettings, ReviewFiles } from './settings.ts';
import { VERSION } from './version.ts';

/** What is done once a run's own output is whole. It is plain data, so a cluster's last job can do it. */
export interface Review extends ReviewFiles {
  readonly scoring?: Pick<ScoreRequest, 'truth' | 'imputed' | 'sites'> & { readonly region?: string };
  readonly commandLine?: string;
}

const absolute = (path?: string) => (path === undefined || path === '-' ? path : resolve(path));

/** A path from the working directory, if it lies there. */
const shown = (path: string) => (relative('', path).startsWith('..') ? path : relative('', path));

/** Splits an imputation into the engine's part and the review, and checks what the engine does not. */
export async function prepareImpute(
  settings: ImputeSettings,
): Promise<{ request: ImputeRequest; review: Review }> {
  const { truth, report, summary, ...request } = settings;
  const { out, sites, region, commandLine, loadModel } = request;
  checkReviewFiles(settings, companionsOf(out));
  if (truth !== undefined) checkTruth(truth, out);
  const scoring =
    truth === undefined
      ? undefined
      : { truth: resolve(truth), imputed: resolve(out), sites: absolute(sites), region };
  return {
    request: {
      ...request,
      ...(await locateModel(settings, loadModel)),
      mosaics: report !== undefined,
      version: VERSION,
    },
    review: { report: absolute(report), summary: absolute(summary), scoring, commandLine },
  };
}

/** The same of a command. It also finds the model, if the command needs genotypes that must be imputed. */
export async function prepareCommand(
  settings: CommandSettings,
): Promise<{ request: CommandRequest; review: Review }> {
  const { report, summary, imputation: given, ...request } = settings;
  checkReviewFiles(settings);
  const plugin = await locateCommand(request.command, request.plugin);
  const needsGenotypes = async () =>
    (await loadPlugin(plugin)).commands.some(
      ({ name, needs }) => name === request.command && needs.genotypes,
    );
  const wanted = given ?? (!request.genotypes && (await needsGenotypes()) ? {} : undefined);
  const imputation = wanted && { ...wanted, ...(await locateModel(wanted, wanted.loadModel)) };
  return {
    request: { ...request, plugin, imputation, mosaics: report !== undefined, version: VERSION },
    review: { report: absolute(report), summary: absolute(summary), commandLine: request.commandLine },
  };
}

/** Refuses, before any work, a report or a summary that would replace another file of the run. */
function checkReviewFiles(
  { report, summary, ...others }: ReviewFiles,
  alsoTaken: readonly string[] = [],
): void {
  const taken = new Set(stringsIn([others, alsoTaken]).map((path) => resolve(path)));
  for (const path of [report, summary]) {
    if (path === undefined) continue;
    if (taken.has(resolve(path))) {
      throw new UsageError(
        `${path} is named twice in this run. Give the report or the summary a name of its own.`,
      );
    }
    taken.add(resolve(path));
  }
}

function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value ? Object.values(value).flatMap(stringsIn) : [];
}

/** Finds what would stop the scoring before the run, and not after it. */
function checkTruth(truth: string, out: string): void {
  if ([out, ...companionsOf(out)].some((path) => resolve(path) === resolve(truth)))
    throw new UsageError(`${truth} is both the truth and the output. Give the output another name.`);
  if (out === '-' || ['bgen', 'bimbam'].includes(formatOf(out)))
    throw new UsageError('Scoring against true genotypes needs --out to be a VCF, BCF or PLINK file.');
  try {
    accessSync(truth, constants.R_OK);
  } catch (cause) {
    throw new WeftError(`The true genotypes ${truth} cannot be read. Check the path.`, { cause });
  }
}

/**
 * Scores a finished run, and adds its report and summary to its outputs. A failure is only a warning, as a workflow engine
 * deletes the output of a job that fails.
 */
export async function reviewRun(
  summary: RunSummary,
  { scoring, commandLine, ...files }: Review,
  warn?: Warn,
): Promise<{ readonly outputs: readonly string[]; readonly score?: Score }> {
  async function sparing<T>(failure: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      warn?.(
        `${failure}, but the run's output is whole: ${error instanceof Error ? error.message : String(error)}`,
      );
      return undefined;
    }
  }
  const score =
    scoring &&
    (await sparing(`${shown(scoring.truth)} could not be used for scoring`, () =>
      scoreGenotypes({ ...scoring, warn }),
    ));
  const outputs = [...summary.outputs];
  for (const [path, writer] of [
    [files.summary, 'writeSummary'],
    [files.report, 'writeReport'],
  ] as const) {
    if (path === undefined) continue;
    await sparing(`${shown(path)} could not be written`, async () => {
      (await import('@weft/report'))[writer](path, {
        summary,
        score,
        command: commandLine,
        version: VERSION,
      });
      outputs.push(shown(path));
    });
  }
  return { outputs, score };
}
