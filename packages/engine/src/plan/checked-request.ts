import type { Analysis, Model } from '@weft/core';
import { formatOf } from '@weft/formats/output';
import type { SavedModel } from '@weft/store';
import type { Job } from '../job/job.ts';
import { findAnalysis } from '../plugins/load.ts';
import type { Session } from '../session/session.ts';
import { checkAnalysisRequest, checkEvidenceRequest, checkImputeRequest } from './check-request.ts';
import { checkFiles, warnOfEndings } from './paths.ts';
import { optionsOf, savedModelFor } from './settings.ts';

/** A request that has passed every check that needs none of the evidence. */
export interface CheckedRequest extends Pick<Job, 'request' | 'options' | 'seed' | 'starts'> {
  readonly name: Job['analysis'];
  readonly analysis: Analysis;
  readonly saved?: SavedModel;
}

/** Loads the plugin, and checks the request against it. */
export async function checkJobRequest(given: Job['request'], { warn }: Session): Promise<CheckedRequest> {
  const kind = given.command === undefined ? 'model' : 'command';
  const request = { ...given, ...(kind === 'model' && { format: formatOf(given.out) }) };
  checkEvidenceRequest(request);
  const { plugin, analysis } = await findAnalysis({
    specifier: request.plugin,
    kind,
    name: request.command ?? request.model,
  });
  checkAnalysisRequest(request, kind, analysis);
  if (request.format) checkImputeRequest(request, request.format);
  checkFiles(request);
  warnOfEndings(request, warn);
  const saved = request.loadModel
    ? savedModelFor(request.loadModel, analysis as Model, plugin.name)
    : undefined;
  if (saved && request.sites)
    warn(`The sites are those of ${request.loadModel}; ${request.sites} is not used.`);
  return {
    request,
    analysis,
    saved,
    name: {
      specifier: plugin.specifier,
      plugin: plugin.name,
      kind,
      name: analysis.name,
      form: analysis.needs.evidence,
    },
    options: await optionsOf(analysis, request, saved, warn),
    seed: request.seed ?? saved?.seed ?? 1,
    starts: request.starts ?? saved?.starts ?? (analysis as Model).starts ?? 1,
  };
}
