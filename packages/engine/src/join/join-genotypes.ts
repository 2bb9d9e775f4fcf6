import {
  range,
  relativeTo,
  thinned,
  type Convergence,
  type FitDescription,
  type ImputeSummary,
  type Model,
} from '@weft/core';
import type { Tuning } from '@weft/fitting';
import { openGenotypeFile, type Piece } from '@weft/formats/output';
import type { SampleTally } from '@weft/formats/posteriors';
import { loadSites, PIECE, ploidyOf, readRecords, type RecordFile } from '@weft/store';
import { encodingOf, fillsCopy, headerContigs, labelOf, storedPiece, type ImputeJob } from '../job/job.ts';
import { inOrder } from '../pool/each.ts';
import { isScreened } from '../screen/screen.ts';
import type { Session } from '../session/session.ts';
import { AccuracyJudge } from '../summary/accuracy.ts';
import { FaultGatherer } from '../summary/faults.ts';
import { addFilling, emptyFilling, warnOfKeptCalls } from '../summary/filling.ts';
import { modelFindingsOf } from '../summary/model-findings.ts';
import { runFacts, shown, type Unclosed } from '../summary/run-facts.ts';
import { SiteSummary } from '../summary/site-summary.ts';
import { Track } from '../summary/track.ts';
import {
  addSampleTally,
  encodeHeldStripeTask,
  type FinishedStripe,
  type HeldStripe,
} from '../window/encode-stripe.ts';
import type { ModelHead } from '../window/piece.ts';
import { carryAcross, type Orientation, type Seam } from '../window/seams.ts';
import { writeCorrected } from './corrected.ts';
import { coreFitOf, FitExports } from './exports.ts';
import { FindingsJoiner } from './findings-joiner.ts';
import { addSkippedSites, forEachPiece, provenanceOf, writingOutputs } from './outputs.ts';
import { saveModel } from './save-model.ts';

const CONVERGENCE = { windows: 6, starts: 16, rounds: 500 };

/** Joins the pieces of an imputation into its outputs. */
export async function joinGenotypes(
  job: ImputeJob,
  model: Model,
  { options, chosen, trials }: Tuning,
  session: Session,
): Promise<Unclosed<ImputeSummary>> {
  const { request, cohort, windows } = job;
  const facts = runFacts(job, model, options, session);
  const founderNames = firstDescription(job).founders?.names ?? [];
  const [sites, track] = [new SiteSummary(facts.sites), new Track(facts.sites)];
  const plotted = thinned(range(0, windows.length), CONVERGENCE.windows);
  const convergence: Convergence[] = [];
  const genotypes = new Float64Array(cohort.samples.length);
  const parental = model.gives?.includes('parentalPhase') ? cohort.pedigree : undefined;
  const fixedOptions = Object.keys(options).filter(
    (name) => model.options?.[name]?.default === 'auto' && job.options[name] !== 'auto' && !job.savedModel,
  );
  const judge = new AccuracyJudge();
  const filling = emptyFilling();
  const found = new FaultGatherer(job);
  let startsMade = 0;
  let tally: SampleTally | undefined;
  let modelFindings: ImputeSummary['modelFindings'];

  const findings = await writingOutputs(async (outputs) => {
    const file = fillsCopy(job)
      ? undefined
      : outputs.add(
          openGenotypeFile(request.out, {
            format: encodingOf(job).format,
            samples: cohort.samples,
            contigs: headerContigs(job),
            meta: provenanceOf(request),
            founders: job.wanted.founderDosages ? founderNames : undefined,
            depths: request.alleleDepths,
            haplotypeDosages: job.wanted.haplotypeDosages,
            fam: job.fam,
            namesByPlace: job.namesByPlace,
          }),
        );
    addSkippedSites(job, outputs);
    const findings = new FindingsJoiner(job, model, outputs);
    const exports = new FitExports(job, outputs);
    let orientation: Orientation = {};
    let lastSeam: Seam | undefined;

    await forEachPiece(job, session, async (piece, stored, index) => {
      const [head, window] = [stored as ModelHead, windows[index]];
      orientation = lastSeam && head.before ? carryAcross(orientation, lastSeam, head.before, parental) : {};
      lastSeam = head.after;
      for await (const stripe of stripesOf(piece, head, orientation, { job, index, session })) {
        file?.append(stripe as Piece);
        sites.add(stripe);
        found.addSites(stripe.sites, outputs);
        if (stripe.sampleTally) tally = addSampleTally(tally, stripe.sampleTally);
      }
      if (head.sampleTally) tally = addSampleTally(tally, head.sampleTally);
      startsMade += head.starts ?? job.starts;
      judge.add(piece, head);
      found.addWindow(piece);
      addFilling(filling, head.filling);
      const { core, span, contig } = window;
      ploidyOf(cohort, window).forEach(
        (copies, i) => (genotypes[i] += Math.sign(copies) * (core.to - core.from)),
      );

      const description = piece.value('description') as FitDescription;
      const coreSites = loadSites(cohort.sites, contig, core);
      const fit = coreFitOf(description, coreSites, relativeTo(span.from, core), orientation.founderOrder);
      exports.add(fit);
      track.add(fit);
      findings.add(window, piece, { ...orientation, founderNames: description.founders?.names });
      const starts = description.convergence
        ?.slice(0, CONVERGENCE.starts)
        .map((own) => own.slice(0, CONVERGENCE.rounds));
      if (starts?.length && plotted.includes(index))
        convergence.push({ window: labelOf(job, window), starts });
    });
    exports.end();
    modelFindings = await modelFindingsOf(job, model, options, session.warn);
    if (!file) filling.filled = (await writeCorrected(request.out, job, outputs, session)).marked;
    if (request.saveModel) await saveModel(request.saveModel, job, model, options);
    return findings;
  });

  const mean = (key: keyof SampleTally, sample: number) =>
    (tally?.[key][sample] ?? 0) / (genotypes[sample] || 1);
  const { rightCalls, ...verdict } = judge.verdict(job, model, facts.cells);
  const { faults, contamination } = found.summarise(facts.sites, session.warn);
  warnOfKeptCalls(filling, facts.cells, session.warn);
  return {
    ...facts,
    kind: 'impute',
    starts: job.starts,
    ...(startsMade < job.starts * job.windows.length && { meanStarts: startsMade / job.windows.length }),
    founderNames,
    convergence,
    samples: facts.samples.map((sample, i) => ({
      ...sample,
      confidence: mean('confidence', i),
      heterozygosity: mean('heterozygosity', i),
      callRate: mean('called', i),
      ...(contamination[i] !== undefined && { contamination: contamination[i] }),
      ...(i >= facts.samples.length - (job.cohort.ungenotyped ?? 0) && { isUngenotyped: true }),
    })),
    ...(Object.keys(chosen).length > 0 && { tuning: { chosen, trials } }),
    ...(fixedOptions.length > 0 && { fixedOptions }),
    ...verdict,
    ...(isScreened(job) && { faults }),
    outputs: [...facts.outputs, ...found.lists.map(shown)],
    ...(filling.kept + filling.missing > 0 && {
      filling: { ...filling, ...(rightCalls !== undefined && { rightShare: rightCalls }) },
    }),
    frequencyBins: sites.frequencyBins(),
    sitePoints: sites.points,
    track: track.bins(),
    mosaics: findings.segments.mosaics(),
    ...(modelFindings && { modelFindings }),
  };
}

function firstDescription(job: ImputeJob): FitDescription {
  if (job.windows.length === 0) return {};
  return readRecords(PIECE, storedPiece(job, 0), (piece) => piece.value('description') as FitDescription);
}

/** A piece's stripes in order: copied as they are, or if they were held, oriented and encoded now. */
function stripesOf(
  piece: RecordFile,
  head: ModelHead,
  orientation: Orientation,
  { job, index, session }: { job: ImputeJob; index: number; session: Session },
): AsyncIterable<FinishedStripe & Partial<Piece>> {
  const window = job.windows[index];
  const settings = {
    ...orientation,
    ploidy: ploidyOf(job.cohort, window),
    encoding: encodingOf(job, window),
  };
  const work = { phase: 'writing', doing: `while it wrote the window ${labelOf(job, window)}` } as const;
  return inOrder(range(0, head.stripes), head.held ? 2 * session.pool.threads : 1, async (i) => {
    const stripe = piece.value(`stripe/${i}`);
    if (!head.held) return stripe as FinishedStripe;
    return session.pool.run(encodeHeldStripeTask, { ...(stripe as HeldStripe), ...settings }, work);
  });
}
