import {
  range,
  thinned,
  type Evidence,
  type Inputs,
  type Options,
  type Shape,
  type Wanted,
} from '@weft/core';
import { formatOf, type Encoding, type GenotypeFormat } from '@weft/formats/output';
import { CALL_THRESHOLD } from '@weft/formats/posteriors';
import {
  JOB,
  jobPath,
  passResultPath,
  piecePath,
  readRecords,
  tuningPath,
  type Cohort,
  type EvidenceFile,
  type Stored,
  type WorkFolder,
} from '@weft/store';
import type { AnalysisName } from '../plugins/load.ts';
import type { CommandRequest, ImputeRequest } from '../request.ts';
import type { Bounds } from './bounds.ts';

/** One window of a job. */
export interface PlannedWindow extends Bounds {
  /** An index into the cohort's contigs. */
  readonly contig: number;
  /** The positions of the first and last site of its core. */
  readonly start: number;
  readonly end: number;
  /** From the first site of its span to the last. */
  readonly basePairs: number;
  readonly seed: number;
  /** Which of a saved model's windows has its fit. */
  readonly saved?: number;
}

/** A model or a command, and the form in which its windows hold the samples. */
export interface PlannedAnalysis<Kind extends AnalysisName['kind']> extends AnalysisName {
  readonly kind: Kind;
  readonly plugin: string;
  readonly form: Kind extends 'model' ? Evidence['form'] : EvidenceFile['form'];
}

/** What the jobs of models and of commands share. */
export interface JobBase {
  readonly work: WorkFolder;
  /** The digest of all that decides the result of a window. */
  readonly key: string;
  readonly cohort: Cohort;
  /** The digest of the plugin's modules. */
  readonly pluginKey: string;
  /** With each file's text in place of its path. Some may be `auto`. */
  readonly options: Options;
  readonly seed: number;
  readonly starts: number;
  readonly windows: readonly PlannedWindow[];
  readonly hasMap: boolean;
  /** What the inputs say besides their evidence: phenotypes, and how a cross was made. */
  readonly stated?: Pick<Inputs, 'phenotypes' | 'covariates' | 'founders' | 'design'>;
  readonly wanted: Wanted;
  /** The file for each table, and for the segments, whether asked for by a flag or as a command's output. */
  readonly files: { readonly tables: Readonly<Record<string, string>>; readonly segments?: string };
  /** The first so many samples have their segments in the summary. */
  readonly mosaicSamples: number;
  readonly skippedSites: Readonly<Record<string, number>>;
  /** Whether there is a table of the sites that were skipped or matched in another way than as they stand. */
  readonly hasNotes: boolean;
  /** Those of the planning. */
  readonly warnings: readonly string[];
}

export interface ImputeJob extends JobBase {
  /** With every path made absolute. `format` is that of `out`, as it was planned; jobs of 0.1.0 lack it. */
  readonly request: ImputeRequest & { readonly format?: GenotypeFormat };
  readonly analysis: PlannedAnalysis<'model'>;
  /** The window on which `auto` options are chosen, if there are any. */
  readonly tuningWindow?: number;
  readonly savedModel?: Stored;
  /** Whether the samples are taken a batch at a time, as no fit needs them all. */
  readonly batchwise: boolean;
  /** If they are, how many of them the fit sees; none unless given. */
  readonly fitSamples?: number;
  /** Whether filtered sites keep all their evidence. */
  readonly keepsFiltered?: boolean;
  /** A genotype file's AD, if the output is to have it. */
  readonly depths?: Stored;
  /** The lines of the .fam, if the output is PLINK's. */
  readonly fam?: string;
  /** Whether mean genotypes name their markers by place, as their own names repeat. */
  readonly namesByPlace?: boolean;
}

export interface CommandJob extends JobBase {
  /** With every path made absolute. */
  readonly request: CommandRequest;
  readonly analysis: PlannedAnalysis<'command'>;
  /** How many passes come before the command's own; none unless given. */
  readonly passes?: number;
  /** The job whose output gives its genotypes. */
  readonly imputation?: Stored;
}

/** All that any stage of a run needs to know, as plain data. Planning makes it, and nothing changes it. */
export type Job = ImputeJob | CommandJob;

export const isImputation = (job: Job): job is ImputeJob => job.analysis.kind === 'model';

/** The job's own imputation, or the one that a command begins with. */
export function imputationOf(job: Job): ImputeJob | undefined {
  if (isImputation(job)) return job;
  return job.imputation && readRecords(JOB, job.imputation, (file) => file.value('job') as ImputeJob);
}

/** Reads the job that `planJob` wrote. */
export function readJob(path: string): Job {
  return readRecords(JOB, { path }, (file) => file.value('job') as Job);
}

export const storedJob = (job: Job): Stored => ({ path: jobPath(job.work), key: job.key });

export const storedTuning = (job: Job): Stored => ({ path: tuningPath(job.work), key: job.key });

/** A window's piece, or its tally in one of the passes that come first, which count from 1. */
export const storedPiece = (job: Job, window: number, pass?: number): Stored => ({
  path: piecePath(job.work, window, pass),
  key: [job.key, window, pass ?? []].flat().join('/'),
});

export const storedPassResult = (job: CommandJob, pass: number): Stored => ({
  path: passResultPath(job.work, pass),
  key: `${job.key}/pass/${pass}`,
});

/** A window's core, as a region. */
export function labelOf({ cohort }: Pick<Job, 'cohort'>, { contig, start, end }: PlannedWindow): string {
  return `${cohort.contigs[contig].name}:${start}-${end}`;
}

/** The size of a window with all its samples. */
export function shapeOf({ samples, panels, evidence }: Cohort, { span, basePairs }: PlannedWindow): Shape {
  const panelHaplotypes = panels.reduce((total, panel) => total + panel.haplotypeSamples.length, 0);
  return {
    samples: samples.length,
    sites: span.to - span.from,
    basePairs,
    panelHaplotypes,
    ...(evidence[0].form === 'likelihoods' && { hasLikelihoods: true }),
  };
}

/** The windows before and after one, where they are of its contig. */
export function neighboursOf({ windows }: Job, index: number) {
  const [before, after] = [windows[index - 1], windows[index + 1]].map((other: PlannedWindow | undefined) =>
    other?.contig === windows[index].contig ? other : undefined,
  );
  return { before, after };
}

const GENOTYPES_PER_BATCH = 2_000_000;
const BATCH_SAMPLES = { least: 64, most: 512 };

/** How many samples a window of so many sites holds at once. */
export function batchSize(
  { batchwise, cohort }: Pick<ImputeJob, 'batchwise' | 'cohort'>,
  sites: number,
): number {
  if (!batchwise) return cohort.samples.length;
  const fitting = Math.floor(GENOTYPES_PER_BATCH / sites / BATCH_SAMPLES.least) * BATCH_SAMPLES.least;
  return Math.min(
    cohort.samples.length,
    Math.max(BATCH_SAMPLES.least, Math.min(BATCH_SAMPLES.most, fitting)),
  );
}

/** The samples that a window is fitted to. */
export function fittedSamples({ batchwise, fitSamples = 0, cohort }: ImputeJob): readonly number[] {
  const all = range(0, cohort.samples.length);
  return batchwise ? thinned(all, fitSamples) : all;
}

/** Whether the output is a copy of the genotype file with its missing calls filled in, and not a new file. */
export function fillsCopy({ request, cohort }: Pick<ImputeJob, 'request' | 'cohort'>): boolean {
  const { fillMissing, sites, panels, loadModel, phase, founderDosages, alleleDepths } = request;
  const saysMore = sites || panels?.length || loadModel || phase || founderDosages || alleleDepths;
  return !!fillMissing && !saysMore && !cohort.ungenotyped && encodingOf({ request }).format === 'vcf';
}

/** How the genotypes are written, in any window or in the one given. */
export function encodingOf(
  { request, namesByPlace }: Pick<ImputeJob, 'request' | 'namesByPlace'>,
  window?: PlannedWindow,
): Encoding {
  const { out, callThreshold, phase, bgenBits } = request;
  // The pieces of a job of 0.1.0 are VCF under any other name.
  const format = request.format ?? (formatOf(out) === 'bgen' ? 'bgen' : 'vcf');
  return {
    ...{ format, callThreshold, phased: phase, bits: bgenBits as Encoding['bits'] },
    ...(namesByPlace && { namesByPlace }),
    ...(window && { contig: window.contig }),
  };
}

/** The probability from which GT is written. */
export const callThresholdOf = ({ request }: Pick<ImputeJob, 'request'>) =>
  request.callThreshold ?? (request.phase ? 0 : CALL_THRESHOLD);

/** The contig lines of a VCF. */
export function headerContigs({ cohort }: Pick<Job, 'cohort'>): { name: string; length?: number }[] {
  return cohort.contigs.map(({ name, length }) => ({ name, length }));
}

/** The number of sites that a job reports. */
export function reportedSites({ windows }: Pick<Job, 'windows'>): number {
  return windows.reduce((total, { core }) => total + core.to - core.from, 0);
}

/** What a plugin may know of a job's inputs. */
export function inputsOf({ cohort, hasMap, stated }: Pick<Job, 'cohort' | 'hasMap' | 'stated'>): Inputs {
  const { samples, pedigree, panels } = cohort;
  return {
    samples,
    hasMap,
    panelNames: panels.map(({ name }) => name),
    ...(pedigree && { pedigree }),
    ...stated,
  };
}
