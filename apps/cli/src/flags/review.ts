import { resolve } from 'node:path';
import { UsageError } from '@weft/core';
import type { Command } from 'commander';
import type { Config } from '../config.ts';
import { addFlags, type Typed } from './flag-group.ts';

const REVIEW_FLAGS = {
  report: {
    type: 'file',
    value: 'HTML',
    summary: 'write a page on how the run went, with its numbers beside it',
  },
  summary: { type: 'file', value: 'JSON', summary: "write the run's numbers" },
} as const;

/** Adds `--report` and `--summary`, and gives their reader. */
export function addReviewFlags(command: Command, config?: Config): () => Typed<typeof REVIEW_FLAGS> {
  const read = addFlags(command, 'Output', REVIEW_FLAGS);
  return () => {
    const { report, summary } = read();
    // run.html puts its numbers in run.json, which is a likely name for a config file too.
    const written = [summary, report?.replace(/(\.html?)?$/i, '.json')];
    if (config && written.some((path) => path && resolve(path) === resolve(config.path))) {
      throw new UsageError(
        `The run's numbers would replace the config file ${config.path}. Give --report or --summary another name.`,
      );
    }
    return { report, summary };
  };
}
