import type { Window } from '@weft/core';
import { findAnalysis } from '../plugins/load.ts';
import type { Shared } from '../pool/share.ts';
import { labelOf, type Job, type PlannedWindow } from './job.ts';

/** Which plugin works where: what a worker needs to find it, and an error to name it. */
export type Assignment = Job['analysis'] & { readonly place: string };

export function assignmentOf(job: Job, window: PlannedWindow): Assignment {
  return { ...job.analysis, place: `in the window ${labelOf(job, window)}` };
}

/** How the pool accounts for a plugin's task, and words its death. */
export function pluginWork({ plugin, place }: Assignment) {
  return { phase: 'fitting', doing: `while the plugin '${plugin}' worked ${place}` } as const;
}

const analyses = new Map<string, ReturnType<typeof findAnalysis>>();

/** The model or command of an assignment, loaded once on each thread. */
export async function analysisOf({ specifier, kind, name }: Job['analysis']) {
  const key = `${kind} ${name} ${specifier}`;
  const found = analyses.get(key) ?? findAnalysis({ specifier, kind, name });
  analyses.set(key, found);
  return (await found).analysis;
}

/** A window with its fit, as the workers see it. */
export interface FittedWindow {
  readonly assignment: Assignment;
  readonly window: Shared<Window>;
  readonly fits: Shared<readonly unknown[]>;
}
