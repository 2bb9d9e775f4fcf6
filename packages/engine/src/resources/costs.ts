// What each stage is expected to cost. The constants were measured, as docs/performance.md tells.
import {
  countOf,
  isGenotypeForm,
  sum,
  type Analysis,
  type Cost,
  type Model,
  type Options,
  type WindowShape,
} from '@weft/core';
import type { AlignmentInput, Cohort } from '@weft/store';
import { batchSize, isImputation, labelOf, shapeOf, type Job, type PlannedWindow } from '../job/job.ts';
import { VALUES_PER_GENOTYPE } from '../reading/convert-imputed.ts';
import type { Survey } from '../reading/survey.ts';
import type { Demand } from '../session/limits.ts';
import { PART_BYTES } from '../window/posterior-store.ts';

const MEGABYTE = 2 ** 20;

/** Bytes of memory. */
const BYTES = {
  /** An observation in a window, with its share of a fragment. */
  observation: 10,
  /** An observation while its file is read or its window is put together. */
  looseObservation: 30,
  likelihood: 13,
  /** An allele of a compact panel, whose blocks have indices of one or two bytes. */
  compactAllele: 1 / 16,
  /** A site of a window, on each thread, with its alleles as text. */
  windowSite: 100,
  /** A site of the genome, in the list and in the index of the output. */
  genomeSite: 16,
  /** A sample in the job and in the summary, on each thread. */
  sample: 1500,
  tableRow: 400,
  /** The buffers of a thread that reads, and of one that decodes and writes. */
  reader: { bam: 40 * MEGABYTE, cram: 120 * MEGABYTE },
  writer: 15 * MEGABYTE,
  /** What decoding a genotype leaves behind, and the most such arrays that V8 lets a thread gather. */
  garbage: { genotype: 30, most: 64 * MEGABYTE },
};

/** Seconds of CPU. */
const SECONDS = {
  process: 0.3,
  file: 1e-3,
  fileByte: { bam: 1.2e-8, cram: 7e-8 },
  loadedObservation: 8e-8,
  writtenGenotype: 5e-8,
  readGenotype: 2e-7,
  copiedByte: 3e-9,
};

/** Bytes of the work folder. */
const STORED = { observation: 3, genotype: 1.5, heldGenotype: 4 };

/** Of a model's time, the part that a sample takes which the fit does not see. */
const DECODING_SHARE = 0.15;

/** For a plugin that does not say. */
const guessCost = ({ samples, sites, starts }: WindowShape): Cost => ({
  windowBytes: 0,
  threadBytes: 16 * MEGABYTE,
  cpuSeconds: 5e-7 * samples * sites * starts,
});

/** The cost of one piece of work. */
export interface Estimate extends Demand {
  /** Besides that of starting a process. */
  readonly cpuSeconds: number;
  readonly diskBytes: number;
}

export const PROCESS_SECONDS = SECONDS.process;

const siteCountOf = ({ contigs }: Cohort) => sum(contigs.map(({ sites }) => sites));

function fixedBytesOf(cohort: Cohort): number {
  return BYTES.genomeSite * siteCountOf(cohort) + BYTES.sample * cohort.samples.length;
}

/** Extracting some alignment files, one after another on each thread. */
export function extractionCost(cohort: Cohort, inputs: readonly AlignmentInput[]): Estimate {
  const longest = cohort.contigs.reduce((most, { sites }) => Math.max(most, sites), 0);
  const bytesOf = ({ format, depth }: AlignmentInput) =>
    BYTES.reader[format] + BYTES.looseObservation * depth * longest;
  const largest = inputs.reduce((a, b) => (bytesOf(b) > bytesOf(a) ? b : a));
  return {
    subject: `Reading ${largest.path}`,
    remedy: 'take a part of the genome at a time, with --region',
    fixedBytes: fixedBytesOf(cohort),
    threadBytes: bytesOf(largest),
    windowBytes: 0,
    cpuSeconds: sum(inputs.map(({ format, size }) => SECONDS.file + size * SECONDS.fileByte[format])),
    diskBytes: STORED.observation * siteCountOf(cohort) * sum(inputs.map(({ depth }) => depth)),
  };
}

/** Gives the cost of any window of a job. Without a survey, the depth is guessed from the sizes of the files. */
export function windowCosts(job: Job, analysis: Analysis, options: Options, survey?: Survey) {
  const { cohort, starts, wanted } = job;
  const depths = cohort.reading?.batches.flatMap(({ inputs }) => inputs.map(({ depth }) => depth));
  const guessedDepth = depths ? sum(depths) : cohort.samples.length;
  const isModel = isImputation(job);
  // A command has none of these.
  const { batchwise = false, fitSamples, savedModel, depths: storedDepths } = isModel ? job : {};
  const alleleDepths = isModel && job.request.alleleDepths;
  const { form } = job.analysis;
  const copies =
    isModel && (!batchwise || fitSamples) && !savedModel && (analysis as Model).holdOut !== false ? 2 : 1;
  const rowTables = wanted.tables.filter((name) => isModel && analysis.tables?.[name].bySample).length;
  const fixedBytes = fixedBytesOf(cohort);
  const alleleBytes = cohort.panels.at(0)?.isCompact ? BYTES.compactAllele : 1;

  return (window: PlannedWindow): Estimate => {
    const shape = shapeOf(cohort, window);
    const { samples, sites } = shape;
    // The most samples that are in memory at once.
    const batch = Math.min(samples, batchSize({ batchwise, cohort }, sites) + (fitSamples ?? 0));
    const isStored = cohort.evidence[0].form === 'fragments';
    const observations = isStored
      ? (survey?.observationsIn(window.contig, window.span) ?? guessedDepth * sites)
      : 0;
    const costOf = (count: number) => {
      const sized = {
        ...shape,
        samples: count,
        starts,
        depth: isStored ? observations / samples / sites : 1,
      };
      return analysis.cost?.(options, sized) ?? guessCost(sized);
    };
    const own = costOf(batch);
    const fitted = fitSamples ?? samples;
    const loaded = (observations * batch) / samples;
    const genotypeBytes = isGenotypeForm(form) ? 4 * VALUES_PER_GENOTYPE[form] : BYTES.likelihood;
    const evidence = form === 'fragments' ? BYTES.observation * loaded : genotypeBytes * batch * sites;
    const genotypes = isModel ? samples * (window.core.to - window.core.from) : 0;
    // The number of founders is not known before the fit.
    const cell =
      4 + (wanted.founderDosages ? 2 * 16 : 0) + (wanted.haplotypeDosages ? 2 : 0) + (alleleDepths ? 8 : 0);
    const posteriors = Math.min(PART_BYTES, (cell * genotypes * batch) / samples);
    return {
      subject: `The window ${labelOf(job, window)} (${countOf(samples)} samples, ${countOf(sites)} sites)`,
      remedy: savedModel ? 'take fewer samples at a time' : 'make the windows smaller with --window-sites',
      fixedBytes,
      threadBytes:
        own.threadBytes +
        BYTES.writer * (wanted.founderDosages ? 3 : alleleDepths ? 2 : 1) +
        Math.min(BYTES.garbage.most, BYTES.garbage.genotype * samples * sites) +
        BYTES.sample * samples +
        (BYTES.windowSite + BYTES.tableRow * 32 * rowTables) * sites,
      windowBytes:
        own.windowBytes +
        copies * evidence +
        // Depths are counted from fragments that are loaded once more.
        (alleleDepths && !storedDepths ? BYTES.observation * loaded : 0) +
        (cohort.calls ? BYTES.likelihood * batch * sites : 0) +
        Math.max(posteriors, (BYTES.looseObservation - BYTES.observation) * loaded) +
        (alleleBytes * shape.panelHaplotypes + BYTES.windowSite) * sites,
      cpuSeconds:
        costOf(fitted).cpuSeconds +
        DECODING_SHARE * (costOf(samples).cpuSeconds - costOf(fitted).cpuSeconds) +
        SECONDS.loadedObservation * observations +
        SECONDS.writtenGenotype * genotypes,
      diskBytes: genotypes * (wanted.phase || wanted.founderDosages ? cell : STORED.genotype),
    };
  };
}

/** Joining pieces of so many bytes. */
export function joinCost({ cohort, wanted }: Job, pieceBytes: number): Estimate {
  const rewritten = wanted.phase || wanted.founderDosages ? pieceBytes / STORED.heldGenotype : 0;
  return {
    subject: 'Joining the windows',
    remedy: 'take a part of the genome at a time, with --region',
    fixedBytes: fixedBytesOf(cohort),
    threadBytes: rewritten > 0 ? BYTES.writer + Math.min(BYTES.garbage.most, pieceBytes) : 0,
    windowBytes: 0,
    cpuSeconds: SECONDS.copiedByte * pieceBytes + SECONDS.writtenGenotype * rewritten,
    diskBytes: pieceBytes,
  };
}

/** Reading back what an imputation has joined, for a command. */
export function gatherCost({ cohort }: Job, join: Estimate): Estimate {
  const genotypes = siteCountOf(cohort) * cohort.samples.length;
  return {
    ...join,
    windowBytes: BYTES.reader.bam,
    cpuSeconds: join.cpuSeconds + SECONDS.readGenotype * genotypes,
    diskBytes: join.diskBytes + 2 * genotypes,
  };
}

/** What it takes to do all of `estimates`, one at a time: the memory of the largest, and the time of all. */
export function combine(estimates: readonly Estimate[]): Estimate {
  const most = (key: 'threadBytes' | 'windowBytes') => estimates.reduce((a, b) => (b[key] > a[key] ? b : a));
  return {
    ...most('windowBytes'),
    threadBytes: most('threadBytes').threadBytes,
    cpuSeconds: sum(estimates.map(({ cpuSeconds }) => cpuSeconds)),
    diskBytes: sum(estimates.map(({ diskBytes }) => diskBytes)),
  };
}
