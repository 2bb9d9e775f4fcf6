import { matchRecords, openGenotypes, ownSites, type RecordMatch } from '@weft/formats/genotypes';
import { convertDepths } from '../evidence/depths.ts';
import { digestSites } from '../evidence/site-file.ts';
import { digest } from '../store/encoding.ts';
import { checkUnchanged } from '../store/fingerprint.ts';
import type { Stored } from '../store/record-file.ts';
import { storedIn, type WorkFolder } from '../store/work-folder.ts';
import type { Job } from './job.ts';
import type { CohortDraft } from './plan-cohort.ts';
import type { Planning } from './sources.ts';

/** Where a genotype file's AD is kept, if the output is to have it. */
export function storedDepths(
  { alleleDepths, genotypes }: Job['request'],
  { cohort }: CohortDraft,
  work: WorkFolder,
): Stored | undefined {
  return alleleDepths && genotypes
    ? storedIn(work, digest('AD', cohort.evidence[0].key), 'evidence')
    : undefined;
}

/** Reads the genotype file once more, for its AD. */
export async function storeDepths(
  stored: Stored,
  request: Job['request'],
  { cohort, list }: CohortDraft,
  { region, session }: Pick<Planning, 'region' | 'session'>,
): Promise<void> {
  const { genotypes = '', map, mapUnit, founderGenotypes, sites, panels, loadModel } = request;
  async function matchInput(): Promise<RecordMatch> {
    // The first reading has given its warnings.
    const warn = () => undefined;
    const source = await openGenotypes(genotypes, { region, warn, map, mapUnit, founderGenotypes });
    const own = sites || panels?.length || loadModel ? undefined : await ownSites(source);
    return own && digestSites(own.sites.contigs) === cohort.sites.key
      ? own
      : matchRecords(source, list, warn);
  }
  await convertDepths(stored, cohort.evidence[0], matchInput, session);
  checkUnchanged(cohort.evidence[0].inputs[0]);
}
