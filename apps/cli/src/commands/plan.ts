import { realpathSync } from 'node:fs';
import { counted, sum } from '@weft/core';
import { findListed } from '@weft/library/catalogue';
import type { Plan } from '@weft/workflow';
import type { Command } from 'commander';
import { addFlags } from '../flags/flag-group.ts';
import { chosenModel } from '../flags/imputing.ts';
import { parseMemory, RUN_FLAGS } from '../flags/running.ts';
import { shortenHelp } from '../flags/short-help.ts';
import { columns, duration, printNote, printResult, size } from '../print/lines.ts';
import { watching } from '../print/watch.ts';
import { peek, shellWord, type Session } from '../session.ts';
import { addAnalysisFlags } from './analysis.ts';
import { addImputeFlags } from './impute.ts';

const FLAGS = {
  workflow: { type: 'file', value: 'DIR', required: true, summary: 'the folder to write the workflow in' },
  command: {
    type: 'text',
    value: 'NAME',
    summary: 'plan this command, with its flags, in place of an imputation',
  },
  jobMinutes: { type: 'number', min: 1e-6, default: 15, summary: 'how long a job should run' },
  seed: RUN_FLAGS.seed,
  threads: { ...RUN_FLAGS.threads, default: 8, summary: 'the most threads of a job' },
  memory: { ...RUN_FLAGS.memory, summary: 'the most memory of a job, such as 16G' },
  work: { ...RUN_FLAGS.work, summary: 'a folder that all nodes see (default: work, in --workflow)' },
  windowSites: RUN_FLAGS.windowSites,
  flankSites: RUN_FLAGS.flankSites,
  quiet: RUN_FLAGS.quiet,
} as const;

function addPlanFlags(command: Command) {
  const read = addFlags(command, 'Workflow', FLAGS);
  return () => {
    const {
      jobMinutes = FLAGS.jobMinutes.default,
      threads = FLAGS.threads.default,
      memory,
      ...typed
    } = read();
    return { ...typed, jobMinutes, threads, memory: parseMemory(memory) };
  };
}

function planLines({ samples, sites, stages }: Plan): string[] {
  const all = Object.values(stages).flat();
  const rows = Object.entries(stages).flatMap(([stage, jobs]) => {
    const most = (key: 'threads' | 'memoryMb' | 'minutes') => Math.max(...jobs.map((job) => job[key]));
    const total = (key: 'cpuSeconds' | 'diskBytes') => sum(jobs.map((job) => job[key]));
    const asked = [most('threads'), size(most('memoryMb') * 2 ** 20), `${most('minutes')} min`];
    return jobs.length > 0
      ? [[stage, jobs.length, ...asked, duration(total('cpuSeconds')), size(total('diskBytes'))].map(String)]
      : [];
  });
  const hours = sum(all.map(({ cpuSeconds }) => cpuSeconds)) / 3600;
  return [
    `${counted(samples, 'sample')} at ${counted(sites, 'site')}: ${counted(all.length, 'job')}, about ` +
      `${hours < 10 ? hours.toPrecision(2) : Math.round(hours)} CPU hours and ${size(sum(all.map(({ diskBytes }) => diskBytes)))} of disk.`,
    ...columns([['STAGE', 'JOBS', 'THREADS', 'MEMORY', 'TIME LIMIT', 'ALL CPU', 'ALL DISK'], ...rows], '  '),
  ];
}

async function addRunToPlan(command: Command, session: Session) {
  const [name] = peek(session.args, '--command');
  if (name)
    return addAnalysisFlags(
      command,
      session,
      findListed('command', session.catalogue.commands, name),
      addPlanFlags,
    );
  const model = await chosenModel(session);
  const read = addImputeFlags(command, session, model, addPlanFlags);
  shortenHelp(command, session, model);
  return read;
}

export async function definePlan(command: Command, session: Session): Promise<void> {
  const read = await addRunToPlan(command, session);
  command.action(async () => {
    const { quiet = false, ...settings } = await read();
    const { planWorkflow } = await import('@weft/workflow');
    const weft = [process.execPath, realpathSync(process.argv[1])];
    const plan = await watching(quiet, (listeners) => planWorkflow({ ...settings, weft }, listeners));
    printResult(...planLines(plan));
    const enter = `cd ${shellWord(settings.workflow)}`;
    if (!quiet)
      printNote(
        `Run it here:  ${enter} && snakemake --cores all`,
        `Or on Slurm:  ${enter} && snakemake --profile slurm`,
      );
  });
}
