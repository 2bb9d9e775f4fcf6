import { UsageError, type Genotypes } from '@weft/core';
import { readPhenotypes } from '@weft/formats/phenotypes';
import { SiteLog } from '@weft/formats/sites';
import { digest, EVIDENCE, filesOf, imputationFolder, makeFolders, storedIn, type Cohort } from '@weft/store';
import { storedJob, type CommandJob, type ImputeJob } from '../job/job.ts';
import { genotypeChunkSites } from '../reading/convert-imputed.ts';
import { checkBudget } from '../resources/estimates.ts';
import type { CheckedCommand } from './checked-request.ts';
import {
  changesPloidy,
  openInputs,
  outlineOf,
  settleOptions,
  warnIfEmpty,
  whilePlanning,
  type Planner,
} from './outline-job.ts';
import { draftFor, type CohortDraft } from './plan-cohort.ts';
import { planImputation } from './plan-imputation.ts';
import { planWindows } from './plan-windows.ts';
import { storeJob } from './store-job.ts';

/** Checks the inputs of a command, plans the imputation that it begins with if it has one, and writes its job. */
export async function planCommand(checked: CheckedCommand, planner: Planner): Promise<CommandJob> {
  const { request, analysis, command, imputation, seed } = checked;
  const { claim, session, limits } = planner;
  const both = [command.needs, ...(imputation ? [imputation.model.needs] : [])];
  const compactPanels = both.every((needs) => !needs.panel || needs.compactPanels);
  const needs = { ...imputation?.model.needs, ...command.needs, compactPanels };
  const opened = await openInputs(imputation ?? checked, needs, planner);
  let draft = draftFor(command.needs, opened);
  const variables = request.phenotypes
    ? await readPhenotypes(request.phenotypes, draft.cohort.samples, request, session.warn)
    : undefined;
  const { options, stated } = await settleOptions(checked, draft, planner, variables);

  let imputed: ImputeJob | undefined;
  if (imputation && command.needs.genotypes) {
    const work = imputationFolder(claim.work);
    makeFolders(work);
    imputed = await planImputation(imputation, opened, { ...planner, claim: { ...claim, work } });
    draft = afterImputation(draft, imputed, command.needs.genotypes);
  }

  const { output, tables = {}, passes = [] } = command;
  const files = {
    tables: {
      ...(Object.hasOwn(tables, output) && output !== 'segments' && { [output]: request.out }),
      ...request.tables,
    },
    segments: output === 'segments' ? request.out : request.segments,
  };
  const outlineOn = (planned: CohortDraft) =>
    whilePlanning(checked, (): CommandJob => {
      const windows = planWindows(planned, command, options, { ...request, seed });
      const job = {
        ...outlineOf(checked, command, planned, { work: claim.work, options, stated, windows, files }),
        ...{ request, analysis, passes: passes.length, imputation: imputed && storedJob(imputed) },
      };
      checkBudget(job, command, limits);
      return job;
    });
  let outline = await outlineOn(draft);
  if (outline.windows.length === 0 && passes.length > 0)
    throw new UsageError(
      `There are no sites${request.region ? ` in ${request.region}` : ''}, so '${command.name}' has nothing to learn from.`,
    );
  warnIfEmpty(outline, planner);

  claim.uses(filesOf(draft.cohort));
  const cohort = await draft.store();
  if (changesPloidy(cohort)) outline = await outlineOn({ ...draft, cohort });
  return storeJob({ ...outline, cohort, warnings: session.warnings }, draft);
}

/** The draft as it will be once the imputation is done: the sites that it reports, with their genotypes. */
function afterImputation(draft: CohortDraft, imputed: ImputeJob, form: Genotypes['form']): CohortDraft {
  const { samples, contigs, sites, ploidies } = imputed.cohort;
  const { out } = imputed.request;
  const genotypes = {
    ...storedIn(imputed.work, digest(EVIDENCE.version, imputed.key, form, out), 'evidence'),
    form,
    chunkSites: genotypeChunkSites(samples.length, form),
    inputs: [{ path: out, size: 0, modified: 0, samples: [...samples.keys()] }],
  };
  const { pedigree, panels } = draft.cohort;
  const cohort: Cohort = { samples, contigs, sites, ploidies, pedigree, panels, evidence: [genotypes] };
  const bounds = contigs.map(() => ({ from: 0, to: 0 }));
  for (const { contig, core } of imputed.windows)
    bounds[contig] = { from: bounds[contig].to > 0 ? bounds[contig].from : core.from, to: core.to };
  return {
    ...draft,
    cohort,
    bounds: bounds.map((core) => ({ span: core, core })),
    // The imputation lists the sites that it skips.
    notes: { skipped: new SiteLog() },
    store: () => Promise.resolve(cohort),
  };
}
