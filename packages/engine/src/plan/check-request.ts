import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { flagOf, UsageError, type Analysis, type Command, type Model } from '@weft/core';
import { checkWritable } from '@weft/formats/files';
import type { EvidenceRequest } from '../request.ts';
import { checkWhole, MOST_STARTS } from '../resources/limits.ts';
import { isStream } from '../store/work-folder.ts';
import type { Job } from './job.ts';

type Request = Job['request'];

const INPUTS = [
  'genotypes',
  'founderGenotypes',
  'extracted',
  'sites',
  'reference',
  'pedigree',
  'map',
  'sexes',
  'loadModel',
] as const;
const OUTPUTS = ['out', 'segments', 'saveModel', 'exportFounders', 'exportMap', 'corrected'] as const;

const absolute = (path: string) => (path === '-' ? path : resolve(path));

function mapValues<Given extends object>(values: Given, names: readonly string[]): Given {
  const changed = Object.entries(values).map(([name, value]: [string, unknown]) => [
    name,
    names.includes(name) && typeof value === 'string' ? absolute(value) : value,
  ]);
  return Object.fromEntries(changed.filter(([, value]) => value !== undefined)) as Given;
}

/** A request that means the same from any working directory. */
export function withAbsolutePaths<Given extends EvidenceRequest & Partial<Request>>(request: Given): Given {
  const { alignments, panels, tables, summaries } = request;
  return {
    ...mapValues(request, [...INPUTS, ...OUTPUTS, 'work']),
    ...(alignments && { alignments: alignments.map(absolute) }),
    ...(panels && { panels: panels.map((panel) => mapValues(panel, ['path', 'legend', 'samples'])) }),
    ...(tables && { tables: mapValues(tables, Object.keys(tables)) }),
    ...(summaries && { summaries: mapValues(summaries, Object.keys(summaries)) }),
  };
}

/** Every file that a request asks for, the main one first. */
export function outputsOf(request: Partial<Request>): string[] {
  const named = [...Object.values(request.tables ?? {}), ...Object.values(request.summaries ?? {})];
  return [...OUTPUTS.flatMap((name) => request[name] ?? []), ...named];
}

/** One name for all the ways to reach a file, even one that is not there yet. */
function identityOf(path: string): string {
  for (const real of [() => realpathSync(path), () => join(realpathSync(dirname(path)), basename(path))]) {
    try {
      return real();
    } catch {
      // It is reported by whatever opens it.
    }
  }
  return path;
}

/** Throws if an output would replace one of `inputs`. */
export function checkNotReplaced(request: Partial<Request>, inputs: readonly string[]): void {
  const outputs = outputsOf(request).filter((path) => !isStream(path));
  const identities = new Set(outputs.map(identityOf));
  const names = new Set([...identities, ...outputs].map((path) => basename(path)));
  // Resolving thousands of alignment files would be slow, so only those of a telling name are.
  const candidates = inputs.length > 100 ? inputs.filter((path) => names.has(basename(path))) : inputs;
  const lost = candidates.find((path) => identities.has(identityOf(path)));
  if (lost) throw new UsageError(`${lost} is both an input and an output. Give the output another name.`);
}

/** Throws now what would go wrong with the files after hours of work. */
export function checkFiles(request: Partial<Request>): void {
  const outputs = outputsOf(request);
  const identities = outputs.map(identityOf);
  const twice = outputs.find((path, i) => path !== '/dev/null' && identities.indexOf(identities[i]) !== i);
  if (twice) throw new UsageError(`${twice} is given for two outputs. Give each a name of its own.`);
  const panels = (request.panels ?? []).flatMap(({ path, legend, samples }) => [path, legend, samples]);
  const inputs = [
    ...INPUTS.map((name) => request[name]),
    ...(request.alignments ?? []),
    ...panels,
    request.ploidy,
  ];
  checkNotReplaced(
    request,
    inputs.filter((path) => path !== undefined),
  );
  for (const path of outputs) checkWritable(path);
}

/** Throws unless the request says where its evidence is, and in only one way. */
export function checkEvidenceRequest(request: EvidenceRequest & Partial<Request>): void {
  const { alignments, genotypes, extracted, region, buffer, sampleShare, keep } = request;
  if ([alignments?.length, genotypes, extracted].filter(Boolean).length !== 1) {
    throw new UsageError('Give the evidence in one way: as alignments (--bams) or as genotypes (--vcf).');
  }
  if (buffer && region === undefined) throw new UsageError('--buffer needs --region.');
  checkWhole('--buffer', buffer, 0);
  checkWhole('--seed', request.seed, -(2 ** 31), 2 ** 32 - 1);
  if (sampleShare && !(sampleShare.share > 0 && sampleShare.share <= 1)) {
    throw new UsageError(
      `The share of samples to keep must be above 0 and at most 1, not ${sampleShare.share}.`,
    );
  }
  if (keep !== undefined && !['nothing', 'evidence', 'all'].includes(keep)) {
    throw new UsageError(`--keep must be nothing, evidence or all, not ${keep}.`);
  }
}

/** Throws unless a model or a command takes the inputs and gives the outputs that the request names. */
export function checkAnalysisRequest(request: Request, kind: 'model' | 'command', analysis: Analysis): void {
  const subject = `The ${kind} '${analysis.name}'`;
  const given = { pedigree: request.pedigree, panel: request.panels?.length, map: request.map };
  for (const input of ['pedigree', 'panel', 'map'] as const) {
    if (given[input] && !analysis.needs[input]) throw new UsageError(`${subject} takes no --${input}.`);
  }
  if (analysis.needs.panel === 'required' && !given.panel && !request.loadModel) {
    throw new UsageError(`${subject} needs --panel.`);
  }
  checkWhole('--window-sites', request.windowSites, 1);
  checkWhole('--flank-sites', request.flankSites, 0);

  const { gives = [], ...model } = analysis as Model;
  const { corrections, summaries = {} } = analysis as Command;
  const offered = {
    segments: analysis.segments,
    corrected: corrections,
    phase: gives.includes('phase'),
    founderDosages: gives.includes('founderDosages'),
    exportFounders: 'describe' in model,
    exportMap: 'describe' in model,
  };
  const refused = [
    ...Object.entries(offered).flatMap(([name, can]) =>
      request[name as keyof typeof offered] && !can ? name : [],
    ),
    ...Object.keys(request.tables ?? {}).filter((name) => !Object.hasOwn(analysis.tables ?? {}, name)),
    ...Object.keys(request.summaries ?? {}).filter((name) => !Object.hasOwn(summaries, name)),
  ];
  if (refused.length > 0) throw new UsageError(`${subject} cannot give what ${flagOf(refused[0])} asks for.`);
  for (const name of ['corrected', 'fillMissing'] as const) {
    if (request[name] && !request.genotypes) throw new UsageError(`${flagOf(name)} needs --vcf.`);
  }
}

/** Throws unless the settings of an imputation agree with each other. */
export function checkImputeRequest(request: Request, format: 'vcf' | 'bgen'): void {
  checkWhole('--starts', request.starts, 1, MOST_STARTS);
  if (![undefined, 8, 16, 24, 32].includes(request.bgenBits)) {
    throw new UsageError(`--bgen-bits must be 8, 16, 24 or 32, not ${request.bgenBits}.`);
  }
  const { callThreshold = 0 } = request;
  if (!(callThreshold >= 0 && callThreshold <= 1)) {
    throw new UsageError(`--call-threshold must be from 0 to 1, not ${callThreshold}.`);
  }
  const first = (names: readonly (keyof Request)[]) =>
    names.find((name) => request[name] !== undefined && request[name] !== false);
  const unfit = first(format === 'bgen' ? ['phase', 'founderDosages'] : ['bgenBits']);
  if (unfit) throw new UsageError(`${flagOf(unfit)} cannot be used when --out is ${format.toUpperCase()}.`);
  const fitted = request.loadModel && first(['starts', 'windowSites', 'flankSites', 'extracted']);
  if (fitted)
    throw new UsageError(`${flagOf(fitted)} cannot be used with --load-model: the fit is already made.`);
}
