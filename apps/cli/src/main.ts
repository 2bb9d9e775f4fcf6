#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { CommanderError } from 'commander';
import { printFailure } from './print/failure.ts';
import { createProgram } from './program.ts';
import { openSession } from './session.ts';

// Each thread optimises its own copy of the code, which takes an eighth of a short run; these save a third of that.
setFlagsFromString('--max-inlined-bytecode-size-cumulative=150 --no-turbo-loop-peeling');

// `weft models | head` closes the pipe early, which is no fault.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

/** `weft` alone, `weft help`, `weft help impute` and `--help-all` all ask for help. */
function withHelpAsFlag(args: readonly string[]): readonly string[] {
  const given = args.map((arg) => (arg === '--help-all' ? '--help' : arg));
  return args.length === 0 || args[0] === 'help' ? [...given.slice(1), '--help'] : given;
}

const args = withHelpAsFlag(process.argv.slice(2));
try {
  await createProgram(await openSession(args, process.argv.includes('--help-all'))).parseAsync(args, {
    from: 'user',
  });
} catch (error) {
  // Commander has printed its help or its version by now.
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else process.exitCode = printFailure(error, args.includes('--debug'));
}
