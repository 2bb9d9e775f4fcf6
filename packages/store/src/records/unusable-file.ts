import { WeftError } from '@weft/core';

/** A stored file that is missing, damaged, stale or of another version. Making it again is the remedy. */
export class UnusableFile extends WeftError {
  readonly path: string;

  constructor(path: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.path = path;
  }
}
