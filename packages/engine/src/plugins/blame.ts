import { UsageError, WeftError } from '@weft/core';

/** A plugin may bring its own copy of weft's error classes, so they are known by name. */
const ERROR_CLASSES = { UsageError, WeftError };

/** The same error as one of our own classes, if it is meant for the user. */
function asWeftError(error: unknown): WeftError | undefined {
  if (error instanceof WeftError) return error;
  if (!(error instanceof Error) || !Object.hasOwn(ERROR_CLASSES, error.name)) return undefined;
  return new ERROR_CLASSES[error.name as keyof typeof ERROR_CLASSES](error.message, { cause: error });
}

/** Runs a plugin's code, and turns an exception into an error that names the plugin and the place. */
export async function blaming<T>(plugin: string, place: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    const reason = (cause instanceof Error ? cause.message : String(cause)).replace(/\.$/, '');
    const meant = asWeftError(cause);
    if (!meant) throw new WeftError(`The plugin '${plugin}' failed ${place}: ${reason}.`, { cause });
    meant.message = meant.message.replace(/Tell its author\.$/, `Tell the author of the plugin '${plugin}'.`);
    throw meant;
  }
}
