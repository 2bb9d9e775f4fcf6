import { UsageError } from '@weft/core';
import { Argument, type Command } from 'commander';
import { addFlags } from '../flags/flag-group.ts';
import { parseMemory, RESOURCE_FLAGS } from '../flags/running.ts';
import { printNote } from '../print/lines.ts';
import { spent, summaryLines } from '../print/summary.ts';
import { watching } from '../print/watch.ts';
import { peek, type Session } from '../session.ts';

const FLAGS = {
  workflow: { type: 'file', value: 'DIR', required: true, summary: 'the folder that weft plan wrote' },
  ...RESOURCE_FLAGS,
  threads: { ...RESOURCE_FLAGS.threads, summary: "worker threads (default: the plan's)" },
  memory: { ...RESOURCE_FLAGS.memory, summary: "a budget for the process (default: the plan's)" },
} as const;

export async function defineStage(command: Command, { args }: Session): Promise<void> {
  const { runStage, stagesOf } = await import('@weft/workflow');
  const stages = stagesOf(peek(args, '--workflow').at(-1));
  const read = addFlags(command, 'Options', FLAGS);
  command
    .addArgument(
      new Argument('<stage>', "each needs all jobs of those before it; a command's plan has more").choices(
        stages,
      ),
    )
    .argument('[job]', "the job's number in its stage", '0')
    .action(async (stage: string, job: string) => {
      const { workflow, threads, memory, quiet = false } = read();
      if (!/^\d+$/.test(job)) throw new UsageError(`A job's number is a whole number from 0, not "${job}".`);
      const resources = { threads, memory: parseMemory(memory) };
      const result = await watching(quiet, (listeners) =>
        runStage(workflow, stage, Number(job), { ...resources, ...listeners }),
      );
      if (quiet) return;
      if ('kind' in result) printNote(...summaryLines(result));
      else printNote(`Finished ${stage} ${job} (${spent(result.usage)}).`);
    });
}
