import { UsageError } from '@weft/core';
import { writeExtraction } from '../evidence/extraction-file.ts';
import { checkFiles, withAbsolutePaths } from '../plan/paths.ts';
import type { RunListeners, RunRequest } from '../request.ts';
import { withSession } from '../session.ts';
import { claimingWork } from '../store/claim.ts';
import { closeSummary, shown } from '../summary/run-facts.ts';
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
