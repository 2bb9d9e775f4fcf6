import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { WeftError } from '@weft/core';
import type { Review } from '@weft/library/review';

/** Changes when a field is removed or comes to mean something else. */
export const PLAN_FORMAT = 1;
export const PLAN_FILE = 'plan.json';

/** Every plan has these stages, though some may have no job. A command's has more before the last. */
export const STAGES = ['extract', 'tune', 'impute', 'join'] as const;

/** The name of any stage. */
export const STAGE = /^(?:extract|tune|impute|gather|(?:pass|merge)\d+|analyse|join)$/;

/** One process of a workflow, with what to ask a scheduler for. */
export interface PlannedJob {
  /** The batches of alignment files that it extracts, or the windows that it works on. */
  readonly parts: readonly number[];
  readonly threads: number;
  readonly memoryMb: number;
  /** A time limit, well above the time that is expected. */
  readonly minutes: number;
  readonly cpuSeconds: number;
  readonly diskBytes: number;
  /** The files that it writes. */
  readonly makes: readonly string[];
}

/** The content of plan.json. */
export interface Plan {
  readonly format: number;
  /** The command that runs the weft which made the plan. */
  readonly weft: readonly string[];
  /** The engine's record of the run, and the key that it had when this plan was made. */
  readonly job: string;
  readonly key: string;
  readonly samples: number;
  readonly sites: number;
  readonly review: Review;
  /** In the order in which they run. Each needs all jobs of those before it. */
  readonly stages: Readonly<Record<string, readonly PlannedJob[]>>;
  /** Of a command. `imputation` is the job that it begins with, if it has one. */
  readonly command?: { readonly imputation?: string };
}

export function readPlan(folder: string): Plan {
  const path = join(folder, PLAN_FILE);
  const unusable = (fault: string, cause?: unknown) =>
    new WeftError(`${path} ${fault}. Run weft plan with --workflow ${folder}.`, { cause });
  let plan: Partial<Plan> | null;
  try {
    plan = JSON.parse(readFileSync(path, 'utf8')) as Partial<Plan> | null;
  } catch (error) {
    throw unusable(error instanceof SyntaxError ? 'is damaged' : 'cannot be read', error);
  }
  if (plan?.format !== PLAN_FORMAT)
    throw unusable(`is not a plan of format ${PLAN_FORMAT}, which this weft reads`);
  const { job, review, stages } = plan;
  if (typeof job !== 'string' || !review || !STAGES.every((stage) => Array.isArray(stages?.[stage]))) {
    throw unusable('is damaged');
  }
  return plan as Plan;
}

/** The stages of the plan in a folder; the usual ones if it has none that can be read, which running one then tells. */
export function stagesOf(folder?: string): readonly string[] {
  try {
    return folder === undefined ? STAGES : Object.keys(readPlan(folder).stages);
  } catch {
    return STAGES;
  }
}
