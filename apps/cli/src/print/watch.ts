import { constants } from 'node:os';
import type { Progress, RunListeners } from '@weft/engine';
import { SingleBar } from 'cli-progress';
import { printNote, printWarning } from './lines.ts';
import { timeKeeper } from './time-left.ts';

const STAGES: Readonly<Record<Progress['stage'], string>> = {
  planning: 'Checking inputs',
  reading: 'Reading',
  tuning: 'Choosing options',
  imputing: 'Fitting',
  joining: 'Writing',
};

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
/** A log gets a line at most this often. */
const LOG_MILLISECONDS = 60_000;

/** How long a run may take to tidy up after a signal. */
const GRACE_MILLISECONDS = 3000;

interface Display {
  show(progress: Progress): void;
  clear(): void;
}

function terminalBar(): Display {
  const bar = new SingleBar({
    format: '{stage} [{bar}] {percentage}%  {duration_formatted}{left}',
    barsize: 30,
    clearOnComplete: true,
    linewrap: true,
  });
  const timeLeft = timeKeeper();
  return {
    show({ stage, fraction }) {
      const payload = { stage: STAGES[stage].padEnd(16), left: timeLeft({ stage, fraction }) };
      if (bar.isActive) bar.update(fraction, payload);
      else bar.start(1, fraction, payload);
    },
    clear: () => bar.stop(),
  };
}

function logLines(): Display {
  let last = Date.now();
  const timeLeft = timeKeeper();
  return {
    show({ stage, fraction }) {
      const left = timeLeft({ stage, fraction });
      if (Date.now() - last < LOG_MILLISECONDS) return;
      last = Date.now();
      printNote(`${STAGES[stage]}: ${Math.floor(100 * fraction)}%${left}`);
    },
    clear: () => undefined,
  };
}

/** Runs `work` while showing its warnings and progress. A signal lets it tidy up, and then ends the process. */
export async function watching<T>(
  quiet: boolean,
  work: (listeners: Required<RunListeners>) => Promise<T>,
): Promise<T> {
  const display = quiet ? undefined : process.stderr.isTTY ? terminalBar() : logLines();
  const stop = new AbortController();
  let received: NodeJS.Signals | undefined;
  // Leaving through `exit` lets the writers remove their temporary files.
  function leave(signal: NodeJS.Signals): never {
    display?.clear();
    printNote('Stopped. Finished work is kept: run the same command to go on.');
    process.exit(128 + constants.signals[signal]);
  }
  function interrupt(signal: NodeJS.Signals) {
    if (received) leave(signal);
    received = signal;
    stop.abort();
    setTimeout(leave, GRACE_MILLISECONDS, signal);
  }
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await work({
      signal: stop.signal,
      progress: (progress) => display?.show(progress),
      warn(message) {
        display?.clear();
        printWarning(message);
      },
    });
  } finally {
    display?.clear();
    for (const signal of SIGNALS) process.off(signal, interrupt);
    if (received) leave(received);
  }
}
