import type { Window } from '@weft/core';
import { findAnalysis, type AnalysisName, type AnalysisOf } from '../plugins/load.ts';
import type { Shared } from '../pool/share.ts';
import { labelOf, type Job, type PlannedAnalysis, type PlannedWindow } from './job.ts';

/** Which plugin works where: what a worker needs to find it, and an error to name it. */
export interface Assignment<
  Kind extends AnalysisName['kind'] = AnalysisName['kind'],
> extends PlannedAnalysis<Kind> {
  readonly place: string;
}

export function assignmentOf<J extends Job>(
  job: J,
  window: PlannedWindow,
): J['analysis'] & { readonly place: string } {
  return { ...job.analysis, place: `in the window ${labelOf(job, window)}` };
}

/** How the pool accounts for a plugin's task, and words its death. */
export function pluginWork({ plugin, place }: Assignment) {
  return { phase: 'fitting', doing: `while the plugin '${plugin}' worked ${place}` } as const;
}

const analyses = new Map<string, ReturnType<typeof findAnalysis>>();

/** The model or command of a job or an assignment, loaded once on each thread. */
export async function analysisOf<Kind extends AnalysisName['kind']>({
  specifier,
  kind,
  name,
}: AnalysisName & { readonly kind: Kind }) {
  const key = `${kind} ${name} ${specifier}`;
  const found = analyses.get(key) ?? findAnalysis({ specifier, kind, name });
  analyses.set(key, found);
  return (await found).analysis as AnalysisOf<Kind>;
}

/** A window with its fit, as the workers see it. */
export interface FittedWindow {
  readonly assignment: Assignment<'model'>;
  readonly window: Shared<Window>;
  readonly fits: Shared<readonly unknown[]>;
}
