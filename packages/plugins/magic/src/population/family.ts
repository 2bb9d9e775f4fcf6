import type { Process } from '../process/process.ts';

/** Offspring that share one process. */
export interface Family {
  readonly name: string;
  readonly process: Process;
  /** Sample names. Without them, the family takes every sample that has no other. */
  readonly offspring?: readonly string[];
  /** Whether the process is a guess, for the fit to improve. */
  readonly estimated?: boolean;
}
