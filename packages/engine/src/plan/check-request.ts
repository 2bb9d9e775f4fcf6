import { flagOf, UsageError, type Analysis, type Command, type Model } from '@weft/core';
import { FORMAT_NAMES, type GenotypeFormat } from '@weft/formats/output';
import type {
  AnalysisRequest,
  CommandRequest,
  EvidenceRequest,
  ImputeRequest,
  RunRequest,
} from '../request.ts';
import { checkWhole, MOST_STARTS } from '../session/limits.ts';

/** Throws unless the request says where its evidence is, and in only one way. */
export function checkEvidenceRequest(request: EvidenceRequest & Pick<RunRequest, 'seed' | 'keep'>): void {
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
export const imputesFromRelatives = ({ needs }: Model) => needs.pedigree === 'required';

/** Throws unless one of `takers` takes each input that the request names. */
export function checkInputsTaken(
  request: AnalysisRequest,
  subject: string,
  takers: readonly Analysis[],
): void {
  const given = { pedigree: request.pedigree, panel: request.panels?.length, map: request.map };
  for (const input of ['pedigree', 'panel', 'map'] as const) {
    if (given[input] && !takers.some(({ needs }) => needs[input]))
      throw new UsageError(`${subject} takes no --${input}.`);
  }
}

/** Throws for the first of `asked`, by the names of their flags, that is not on offer. */
function checkOffered(
  subject: string,
  request: AnalysisRequest,
  analysis: Analysis,
  asked: Record<string, unknown>,
): void {
  checkWhole('--window-sites', request.windowSites, 1);
  checkWhole('--flank-sites', request.flankSites, 0);
  const [refused] = [
    ...(request.segments && !analysis.segments ? ['segments'] : []),
    ...Object.keys(asked).filter((name) => asked[name]),
    ...Object.keys(request.tables ?? {}).filter((name) => !Object.hasOwn(analysis.tables ?? {}, name)),
  ];
  if (refused) throw new UsageError(`${subject} cannot give what ${flagOf(refused)} asks for.`);
}

/** Throws unless a command gets the inputs that it needs, and gives the outputs that the request names. */
export function checkCommandRequest(request: CommandRequest, command: Command): void {
  const { needs, corrections, summaries = {} } = command;
  const subject = `The command '${command.name}'`;
  const given = {
    panel: request.panels?.length,
    phenotypes: request.phenotypes,
    covariates: request.covariates?.length,
  };
  for (const input of ['panel', 'phenotypes', 'covariates'] as const) {
    if (needs[input] === 'required' && !given[input]) throw new UsageError(`${subject} needs --${input}.`);
    if (input !== 'panel' && given[input] && !needs[input])
      throw new UsageError(`${subject} takes no --${input}.`);
  }
  if ((request.traits?.length || given.covariates) && !request.phenotypes)
    throw new UsageError('--trait and --covariates name columns of --phenotypes. Give that table.');
  if (request.imputation && !needs.genotypes)
    throw new UsageError(`${subject} reads the evidence itself, and takes no --model.`);
  if (needs.genotypes && !request.imputation && !request.genotypes)
    throw new UsageError(`${subject} needs genotypes. Give --model to impute them from the reads.`);
  checkOffered(subject, request, command, {
    corrected: request.corrected && !corrections,
    ...Object.fromEntries(
      Object.keys(request.summaries ?? {}).map((name) => [name, !Object.hasOwn(summaries, name)]),
    ),
  });
  if (command.phases && !request.genotypes)
    throw new UsageError(
      `${subject} needs the called genotypes of --vcf. For reads, use weft impute --phase.`,
    );
  if (command.phases && request.sites)
    throw new UsageError(`${subject} takes every variant of --vcf. Leave out --sites, or give --region.`);
  if (request.corrected && !request.genotypes) throw new UsageError('--corrected needs --vcf.');
}

/** The same of a model. */
export function checkModelRequest(request: ImputeRequest, model: Model): void {
  const subject = `The model '${model.name}'`;
  if (model.needs.panel === 'required' && !request.panels?.length && !request.loadModel) {
    throw new UsageError(`${subject} needs --panel.`);
  }
  if (request.ungenotyped && !imputesFromRelatives(model)) {
    throw new UsageError(
      `${subject} does not impute from relatives, so it cannot write members without data. Leave out --ungenotyped, or give a --model that needs --pedigree; \`weft models\` lists them.`,
    );
  }
  if (request.ungenotyped && !request.pedigree) throw new UsageError('--ungenotyped needs --pedigree.');
  const { gives = [] } = model;
  checkOffered(subject, request, model, {
    haplotypeDosages: request.haplotypeDosages && !gives.includes('haplotypeDosages'),
    phase: request.phase && !gives.includes('phase'),
    founderDosages: request.founderDosages && !gives.includes('founderDosages'),
    exportFounders: request.exportFounders && !model.describe,
    exportMap: request.exportMap && !model.describe,
  });
  if (request.fillMissing && !request.genotypes) throw new UsageError('--fill-missing needs --vcf.');
}

/** Throws unless the settings of an imputation agree with each other. */
export function checkImputeRequest(request: ImputeRequest, format: GenotypeFormat): void {
  checkWhole('--starts', request.starts, 1, MOST_STARTS);
  if (![undefined, 8, 16, 24, 32].includes(request.bgenBits)) {
    throw new UsageError(`--bgen-bits must be 8, 16, 24 or 32, not ${request.bgenBits}.`);
  }
  const { callThreshold = 0 } = request;
  if (!(callThreshold >= 0 && callThreshold <= 1)) {
    throw new UsageError(`--call-threshold must be from 0 to 1, not ${callThreshold}.`);
  }
  const first = (names: readonly (keyof ImputeRequest)[]) =>
    names.find((name) => request[name] !== undefined && request[name] !== false);
  const unheld =
    format !== 'vcf' &&
    format !== 'bcf' &&
    first(['haplotypeDosages', 'phase', 'founderDosages', 'alleleDepths']);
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
