import { UsageError } from '@weft/core';
import type { RunListeners, RunRequest } from '@weft/engine';
import {
  checkFiles,
  claimingWork,
  closeSummary,
  shown,
  withAbsolutePaths,
  withSession,
} from '@weft/engine/parts';
import { writeExtraction } from '@weft/store';
import { readCohort, type ReadingSummary } from './with-evidence.ts';

/**
 * Reads alignments into the work folder, and stops. `out` gets a small file that names the evidence: a later
 * request gives it as `extracted`, and needs neither the alignments nor the site list.
 */
export function extractOnly(
  given: Omit<RunRequest, 'keep'>,
  listeners: RunListeners = {},
): Promise<ReadingSummary> {
  const request = withAbsolutePaths(given);
  return withSession(request, listeners, async (session) => {
    if (!request.alignments?.length) throw new UsageError('Only alignments can be extracted. Give --bams.');
    checkFiles(request);
    const { result, kept } = await claimingWork(request, 'evidence', session, async (claim) => {
      const { draft, cohort, samples } = await readCohort(request, 'fragments', claim, session);
      await writeExtraction(request.out, cohort);
      return { samples, sites: draft.list.count, outputs: [shown(request.out)] };
    });
    return closeSummary(result, session, kept);
  });
}
