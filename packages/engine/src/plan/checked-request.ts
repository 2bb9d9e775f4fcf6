import type { Analysis, Model } from '@weft/core';
import { findAnalysis } from '../plugins/load.ts';
import type { SavedModel } from '../saved-model/read.ts';
import type { Session } from '../session.ts';
import { checkAnalysisRequest, checkEvidenceRequest, checkImputeRequest } from './check-request.ts';
import { encodingOf, type Job } from './job.ts';
import { checkFiles } from './paths.ts';
import { optionsOf, savedModelFor } from './settings.ts';

/** A request that has passed every check that needs none of the evidence. */
export interface CheckedRequest extends Pick<Job, 'request' | 'options' | 'seed' | 'starts'> {
  readonly name: Job['analysis'];
  readonly analysis: Analysis;
  readonly saved?: SavedModel;
}

/** Loads the plugin, and checks the request against it. */
export async function checkJobRequest(request: Job['request'], { warn }: Session): Promise<CheckedRequest> {
  const kind = request.command === undefined ? 'model' : 'command';
  checkEvidenceRequest(request);
  const { plugin, analysis } = await findAnalysis({
    specifier: request.plugin,
    kind,
    name: request.command ?? request.model,
  });
  checkAnalysisRequest(request, kind, analysis);
  if (kind === 'model') checkImputeRequest(request, encodingOf({ request }).format);
  checkFiles(request);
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
