import { UsageError } from '@weft/core';
import type { Command } from 'commander';
import { addFlags, type Typed } from './flag-group.ts';

export const RESOURCE_FLAGS = {
  threads: { type: 'integer', min: 1, summary: 'worker threads (default: all cores)' },
  memory: { type: 'text', value: 'SIZE', summary: 'a budget for the whole process, such as 600M or 4G' },
  quiet: { type: 'boolean', default: false, short: 'q', summary: 'print only warnings and errors' },
} as const;

export const RUN_FLAGS = {
  seed: {
    type: 'integer',
    min: 0,
    max: 2 ** 32 - 1,
    default: 1,
    summary: 'the same seed gives the same records',
  },
  ...RESOURCE_FLAGS,
  work: {
    type: 'file',
    value: 'DIR',
    summary: 'the folder for evidence and finished windows (default: weft-work beside --out)',
  },
  keep: {
    type: 'text',
    choices: ['nothing', 'evidence', 'all'],
    summary: 'what stays in it after a run; evidence for --bams and nothing for --vcf unless given',
  },
  windowSites: {
    type: 'integer',
    min: 1,
    summary: "the most sites in a window (default: the model's choice)",
  },
  flankSites: { type: 'integer', min: 0, summary: 'the sites that a window also sees on either side' },
} as const;

/** These are read before the rest, as they decide which flags there are. */
export const GENERAL_FLAGS = {
  plugin: {
    type: 'text',
    many: 'repeated',
    value: 'SPECIFIER',
    summary: 'load a plugin: a package name or a path',
  },
  config: { type: 'file', summary: 'a JSON file of plugins and options (default: $WEFT_CONFIG)' },
  debug: { type: 'boolean', default: false, summary: 'show the stack trace of an error' },
} as const;

/** Bytes from `600M`, `4G` or `1.5GiB`. */
export function parseMemory(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [, amount, unit] = /^(\d+\.?\d*|\.\d+) ?([KMGT])(?:i?B)?$/i.exec(text) ?? [];
  if (!(Number(amount) > 0)) {
    throw new UsageError(`--memory must be a size with its unit, such as 600M or 4G, not "${text}".`);
  }
  return Math.round(Number(amount) * 1024 ** (1 + 'KMGT'.indexOf(unit.toUpperCase())));
}

/** Adds the flags that say how to run, and gives their reader. */
export function addRunFlags(command: Command) {
  const read = addFlags(command, 'Running', RUN_FLAGS);
  return (): Omit<Typed<typeof RUN_FLAGS>, 'memory'> & { readonly memory?: number } => {
    const typed = read();
    return { ...typed, memory: parseMemory(typed.memory) };
  };
}
