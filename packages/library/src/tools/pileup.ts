import { range, sum, type Fragments } from '@weft/core';
import type { RunListeners, RunRequest } from '@weft/engine';
import {
  checkFiles,
  claimingWork,
  closeSummary,
  cutWindows,
  defineTask,
  headerContigs,
  inOrder,
  open,
  provenanceOf,
  shown,
  warnOfEnding,
  withAbsolutePaths,
  withSession,
  writingOutputs,
  type Shared,
} from '@weft/engine/parts';
import { outputSpans } from '@weft/formats/output';
import type { Records } from '@weft/formats/posteriors';
import { encodePileup, PILEUP_FIELDS, VcfJoiner } from '@weft/formats/vcf/writer';
import { allelicDepths, fragmentLikelihoods } from '@weft/reads';
import { loadWindow, type Cohort, type WindowSelection } from '@weft/store';
import { readCohort, type ReadingSummary } from './with-evidence.ts';

const GENOTYPES_PER_TASK = 2_000_000;
/** Depths, likelihoods, text, and those of the task before until they are collected. */
const BYTES_PER_GENOTYPE = 50;

/** The records of some sites, on a worker. */
function encodePileupSpan({
  cohort,
  selection,
}: {
  cohort: Shared<Cohort>;
  selection: WindowSelection;
}): Records[] {
  const { sites, evidence, ploidy } = loadWindow(open(cohort), selection).window;
  const count = sites.positions.length;
  const depths = allelicDepths(evidence as Fragments, count);
  const likelihoods = fragmentLikelihoods(evidence as Fragments, count, ploidy).values;
  const spans = outputSpans({ from: 0, to: count }, { sampleCount: ploidy.length, founderCount: 0 });
  return spans.map((span) => encodePileup({ sites, depths, likelihoods, ploidy }, span));
}

export const encodePileupSpanTask = defineTask('encodePileupSpan', encodePileupSpan);

/** Writes what the reads alone say of each sample at each site, as a VCF with GT, AD and PL. */
export function writePileup(given: RunRequest, listeners: RunListeners = {}): Promise<ReadingSummary> {
  const request = withAbsolutePaths(given);
  return withSession(request, listeners, async (session) => {
    checkFiles(request);
    warnOfEnding(request.out, session.warn);
    const { pool } = session;
    const { result, kept } = await claimingWork(
      request,
      request.keep ?? 'evidence',
      session,
      async (claim) => {
        const { draft, cohort, samples } = await readCohort(request, 'fragments', claim, session);
        const everyone = range(0, samples.length);
        const size = { sites: Math.ceil(GENOTYPES_PER_TASK / samples.length), flank: 0 };
        const selections = draft.bounds.flatMap(({ core }, contig) => {
          const breaks = cohort.contigs[contig].stretches.map(({ from }) => from);
          return cutWindows({ span: core, core }, breaks, size).map((bounds): WindowSelection => ({
            ...bounds,
            contig,
            form: 'fragments',
            samples: everyone,
          }));
        });
        const counts = selections.map(({ core }) => core.to - core.from);
        const genotypes = Math.min(size.sites, sum(counts)) * samples.length;
        await session.makeRoom({
          subject: 'Writing the pile-up',
          remedy: 'take fewer samples at a time',
          fixedBytes: 0,
          threadBytes: BYTES_PER_GENOTYPE * genotypes,
          windowBytes: 0,
        });
        const progress = session.progress('joining', counts);
        const header = {
          samples: cohort.samples,
          contigs: headerContigs({ cohort }),
          fields: PILEUP_FIELDS,
          meta: provenanceOf(request),
        };
        await session.timed('writing', () =>
          writingOutputs((outputs) =>
            pool.sharing(async (share) => {
              const file = outputs.add(new VcfJoiner(request.out, header));
              const shared = share(cohort);
              const encoded = inOrder(selections, pool.threads + 1, async (selection, i) => {
                pool.release(16 * genotypes);
                const work = { phase: 'writing', doing: 'while it wrote the pile-up' } as const;
                return pool
                  .run(encodePileupSpanTask, { cohort: shared, selection }, work)
                  .finally(() => progress(i));
              });
              for await (const parts of encoded) for (const records of parts) file.append(records);
            }),
          ),
        );
        return { samples, sites: sum(counts), outputs: [shown(request.out)] };
      },
    );
    return closeSummary(result, session, kept);
  });
}
