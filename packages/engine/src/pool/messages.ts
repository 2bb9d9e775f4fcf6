import { UsageError, WeftError } from '@weft/core';
import { UnusableFile } from '@weft/store';

/** What a worker is sent. */
export interface TaskMessage {
  readonly name: string;
  readonly input: unknown;
  /** The shared values that are still in use. */
  readonly live: readonly number[];
  /** The bytes of shared values released so far, from which a worker knows when to collect. */
  readonly released: number;
}

/** An error as plain data: cloning would lose its class. */
export interface PackedError {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly path?: string;
  readonly cause?: PackedError;
}

/** What a worker answers. */
export interface TaskReply {
  readonly output?: unknown;
  readonly error?: PackedError;
  readonly warnings: readonly string[];
  readonly milliseconds: number;
}

export function packError(error: unknown): PackedError {
  if (!(error instanceof Error)) return { name: 'Error', message: String(error) };
  const { name, message, stack, cause } = error;
  return {
    name: error instanceof WeftError && !(error instanceof UsageError) ? 'WeftError' : name,
    message,
    stack,
    ...(error instanceof UnusableFile && { path: error.path }),
    ...(cause !== undefined && { cause: packError(cause) }),
  };
}

export function unpackError({ name, message, stack, path, cause }: PackedError): Error {
  const Class = name === 'UsageError' ? UsageError : name === 'WeftError' ? WeftError : Error;
  const error = path === undefined ? new Class(message) : new UnusableFile(path, message);
  return Object.assign(error, { stack }, cause && { cause: unpackError(cause) });
}

/** Each thread collects its garbage once this much shared memory has been released. */
export const COLLECT_BYTES = 12 * 2 ** 20;
