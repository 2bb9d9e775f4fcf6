/**
 * A failure that the user can act on, shown without a stack trace. Its message is a sentence that names the
 * file, the line or position, the cause and the remedy.
 */
export class WeftError extends Error {
  override name = 'WeftError';
}

/** A wrong call: an unknown flag, a bad value, a missing input. The command line exits with 2. */
export class UsageError extends WeftError {
  override name = 'UsageError';
}

/** Receives what the user should know but what does not stop the run. */
export type Warn = (message: string) => void;
