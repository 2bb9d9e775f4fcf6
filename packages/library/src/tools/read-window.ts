import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { listSome, range, UsageError, type Evidence, type EvidenceOf, type Window } from '@weft/core';
import type { EvidenceRequest, Resources, RunListeners } from '@weft/engine';
import { claimingWork, withAbsolutePaths, withSession, type CohortDraft } from '@weft/engine/parts';
import { loadWindow } from '@weft/store';
import { readCohort } from './with-evidence.ts';

/** What {@link readWindow} is told. */
export interface WindowRequest<Form extends Evidence['form'] = Evidence['form']>
  extends EvidenceRequest, Resources {
  /** `fragments` unless given. A model says which it takes in `needs.evidence`. */
  readonly form?: Form;
}

/** The one contig that has sites, all of one ploidy. */
function onlyContig({ bounds, cohort }: CohortDraft): number {
  const contigs = [...bounds.keys()].filter((contig) => bounds[contig].span.to > bounds[contig].span.from);
  if (contigs.length === 0) throw new UsageError('There are no sites to read. Check the region.');
  if (contigs.length > 1) {
    const names = listSome(contigs.map((contig) => cohort.contigs[contig].name));
    throw new UsageError(`A window lies on one contig, but the sites are on ${names}. Give a region.`);
  }
  const [contig] = contigs;
  const { span } = bounds[contig];
  if (cohort.contigs[contig].stretches.some(({ from }) => from > span.from && from < span.to)) {
    throw new UsageError('The ploidy of some samples changes within the region. Read each part by itself.');
  }
  return contig;
}

/** Reads one region, with its buffer, into memory, as a model is given it. It leaves no file behind. */
export function readWindow<Form extends Evidence['form'] = 'fragments'>(
  given: WindowRequest<Form>,
  listeners: RunListeners = {},
): Promise<Window<EvidenceOf<Form>>> {
  const request = withAbsolutePaths(given);
  const form = request.form ?? 'fragments';
  const work = join(tmpdir(), `weft-${randomUUID()}`);
  return withSession(request, listeners, async (session) => {
    const { result } = await claimingWork(
      { out: join(work, 'window'), work },
      'nothing',
      session,
      async (claim) => {
        const { draft, cohort } = await readCohort(request, form, claim, session, onlyContig);
        const contig = onlyContig(draft);
        const { span } = draft.bounds[contig];
        const { window } = loadWindow(cohort, {
          contig,
          span,
          core: span,
          form,
          samples: range(0, cohort.samples.length),
        });
        const centimorgans = draft.centimorgans?.(contig)?.slice(span.from, span.to);
        return { ...window, ...(centimorgans && { centimorgans }) };
      },
    );
    return result as Window<EvidenceOf<Form>>;
  });
}
