import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { counted, UsageError, WeftError } from '@weft/core';
import type { RunRequest } from '@weft/engine';
import { findListed } from '@weft/library/catalogue';
import { VERSION } from '@weft/library/version';
import { Option, type Command } from 'commander';
import { configuredOptions } from '../config.ts';
import { addFlags } from '../flags/flag-group.ts';
import { parseMemory, RUN_FLAGS } from '../flags/running.ts';
import { printNote } from '../print/lines.ts';
import { watching } from '../print/watch.ts';
import { commandLine, type Session } from '../session.ts';
import { STITCH_FLAGS } from '../stitch/flags.ts';
import { translate, type StitchJob } from '../stitch/translate.ts';
import { StitchValues } from '../stitch/values.ts';
import { runImpute } from './impute.ts';

const EXTRACTED = '.extracted';

const HELP = `
It takes the flags of STITCH 1.8.5, as --K 4 or --K=4; docs/from-stitch.md says what becomes of each. For example:
  weft stitch --chr=chr19 --posfile=pos.txt --bamlist=bamlist.txt --K=4 --nGen=100 --outputdir=out`;

export function defineStitch(command: Command, { args, catalogue, config }: Session): void {
  const given: Record<string, string> = {};
  for (const name of Object.keys(STITCH_FLAGS)) {
    command.addOption(new Option(`--${name} <value>`).hideHelp());
    command.on(`option:${name}`, (value: string) => (given[name] = value));
  }
  const { seed, memory, quiet } = RUN_FLAGS;
  const readOwn = addFlags(command.addHelpText('after', HELP), "Besides STITCH's flags", {
    seed,
    memory,
    quiet,
  });

  command.action(async () => {
    const job = translate(new StitchValues(given));
    const { quiet = false, ...own } = readOwn();
    printNote(...job.notes.map((note) => `note: ${note}`));
    const { extractOnly, writePileup } = await import('@weft/library/tools');
    const extraction = join(job.run.work, job.extraction + EXTRACTED);
    const run: RunRequest = {
      ...{ ...job.run, ...(await samplesOf(job)), ...(!job.run.alignments && extractedBefore(extraction)) },
      ...{
        seed: own.seed,
        memory: parseMemory(own.memory),
        version: VERSION,
        commandLine: commandLine(args),
      },
    };
    // Pipelines expect input/ and RData/ after any run.
    for (const file of [extraction, run.out, job.imputation.summary, job.imputation.report]) {
      if (file) mkdirSync(dirname(file), { recursive: true });
    }

    if (job.task === 'impute') {
      const model = findListed('model', catalogue.models, 'stitch');
      const typed = Object.entries(job.imputation.options).filter(([, value]) => value !== undefined);
      const options = { ...configuredOptions(config, model), ...Object.fromEntries(typed) };
      await runImpute({ ...run, ...job.imputation, options }, quiet);
      // The reads are in the work folder already: this only names them, for --regenerateInput=FALSE.
      if (run.alignments) await extractOnly({ ...run, out: extraction });
      return;
    }
    const { samples, sites, outputs } = await watching(quiet, (listeners) =>
      job.task === 'pileup'
        ? writePileup(run, listeners)
        : extractOnly({ ...run, out: extraction }, listeners),
    );
    if (!quiet)
      printNote(
        `Read ${counted(samples.length, 'sample')} at ${counted(sites, 'site')}. Wrote ${outputs.join(', ')}.`,
      );
  });
}

function extractedBefore(path: string): Partial<RunRequest> {
  if (existsSync(path)) return { extracted: path };
  const others = (existsSync(dirname(path)) ? readdirSync(dirname(path)) : [])
    .filter((name) => name.endsWith(EXTRACTED))
    .map((name) => `--originalRegionName=${name.slice(0, -EXTRACTED.length)}`);
  const remedy = others.join(' or ') || "--bamlist: weft cannot read STITCH's own .RData files";
  throw new UsageError(
    `--regenerateInput=FALSE needs ${path}, which no earlier run has left. Give ${remedy}.`,
  );
}

async function samplesOf({ run, sampleNamesFile, keepListFile }: StitchJob): Promise<Partial<RunRequest>> {
  const { readSampleNames } = await import('@weft/library/tools');
  const keep =
    keepListFile === undefined ? undefined : indicesIn(keepListFile, await readSampleNames(keepListFile));
  return {
    sampleNames: sampleNamesFile === undefined ? undefined : await readSampleNames(sampleNamesFile),
    sampleShare: run.sampleShare && { ...run.sampleShare, keep },
  };
}

/** STITCH counts samples from 1. */
function indicesIn(path: string, words: readonly string[]): number[] {
  const bad = words.find((word) => !/^[1-9]\d*$/.test(word));
  if (bad)
    throw new WeftError(`${path} must hold the numbers of samples, counted from 1, but it has '${bad}'.`);
  return words.map((word) => Number(word) - 1);
}
