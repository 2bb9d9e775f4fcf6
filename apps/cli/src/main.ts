#!/usr/bin/env node
import { CommanderError } from 'commander';
import { printFailure } from './print/failure.ts';
import { createProgram } from './program.ts';
import { openSession } from './session.ts';

// `weft models | head` closes the pipe early, which is no fault.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

/** `weft` alone, `weft help` and `weft help impute` all ask for help. */
function withHelpAsFlag(args: readonly string[]): readonly string[] {
  return args.length === 0 || args[0] === 'help' ? [...args.slice(1), '--help'] : args;
}

const args = withHelpAsFlag(process.argv.slice(2));
try {
  await createProgram(await openSession(args)).parseAsync(args, { from: 'user' });
} catch (error) {
  // Commander has printed its help or its version by now.
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else process.exitCode = printFailure(error, args.includes('--debug'));
}
