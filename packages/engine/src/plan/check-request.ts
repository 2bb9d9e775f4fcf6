import { flagOf, UsageError, type Analysis, type Command, type Model } from '@weft/core';
import { FORMAT_NAMES, type GenotypeFormat } from '@weft/formats/output';
import type { Job } from '../job/job.ts';
import type { EvidenceRequest } from '../request.ts';
import { checkWhole, MOST_STARTS } from '../session/limits.ts';

type Request = Job['request'];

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

/** A model that cannot do without a pedigree is one of families, and has something to say of a member without data. */
export const imputesFromRelatives = (kind: 'model' | 'command', { needs }: Analysis) =>
  kind === 'model' && needs.pedigree === 'required';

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
  if (request.ungenotyped && !imputesFromRelatives(kind, analysis)) {
    throw new UsageError(
      `${subject} does not impute from relatives, so it cannot write members without data. Leave out --ungenotyped, or give --model trio.`,
    );
  }
  if (request.ungenotyped && !request.pedigree) throw new UsageError('--ungenotyped needs --pedigree.');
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
export function checkImputeRequest(request: Request, format: GenotypeFormat): void {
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
  const unheld = format !== 'vcf' && format !== 'bcf' && first(['phase', 'founderDosages', 'alleleDepths']);
  const unfit = unheld || (format !== 'bgen' && first(['bgenBits']));
  if (unfit) {
    throw new UsageError(
      `${flagOf(unfit)} cannot be used when --out is ${FORMAT_NAMES[format]}. Leave it out, or write ${unheld ? '.vcf.gz or .bcf' : '.bgen'}.`,
    );
  }
  const fitted = request.loadModel && first(['starts', 'windowSites', 'flankSites', 'extracted']);
  if (fitted)
    throw new UsageError(`${flagOf(fitted)} cannot be used with --load-model: the fit is already made.`);
}
