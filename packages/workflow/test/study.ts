import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { repoPath } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect } from 'vitest';

/** What a shell, a Snakemake wildcard or a Python format would each take for its own. */
const AWKWARD = `it's a "{sample}" $(touch run) {0} \\n`;

export const recordsOf = (path) =>
  gunzipSync(readFileSync(path))
    .toString()
    .replace(/^##.*\n/gm, '');

export function succeed(args, options) {
  const result = weft(args, options);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

/** The small cohort in four windows, under awkward paths, with the records that one `weft impute` gives. */
export function makeStudy(scratch, modelFlags) {
  const data = join(scratch, AWKWARD);
  mkdirSync(data);
  cpSync(repoPath('test-data/cohort'), data, { recursive: true });
  const flags = [
    ...['--bams', join(data, 'bamlist.txt'), '--sites', join(data, 'sites.txt')],
    ...['--window-sites', '50', '--flank-sites', '20', ...modelFlags],
  ];
  succeed(['impute', ...flags, '--threads', '1', '--out', join(scratch, 'single.vcf.gz')]);
  return {
    data,
    flags,
    out: join(data, '{out}.vcf.gz'),
    expected: recordsOf(join(scratch, 'single.vcf.gz')),
  };
}

/** Flags that give every batch and every window a job of its own. */
export const SMALLEST_JOBS = ['--threads', '1', '--job-minutes', '0.000001'];

/** Joins the 40 extract jobs of such a plan into two, as each is a process, and gives the plan's stages. */
export function withTwoExtractJobs(folder) {
  const plan = JSON.parse(readFileSync(join(folder, 'plan.json'), 'utf8'));
  const { extract } = plan.stages;
  plan.stages.extract = [extract.slice(0, 20), extract.slice(20)].map((jobs) => ({
    ...jobs[0],
    parts: jobs.flatMap(({ parts }) => parts),
    makes: jobs.flatMap(({ makes }) => makes),
  }));
  writeFileSync(join(folder, 'plan.json'), JSON.stringify(plan));
  return plan.stages;
}

/** A command of three passes that begins with a study's imputation, with the table that one run of it gives. */
export function commandStudy(scratch, study) {
  const flags = [...study.flags, '--plugin', repoPath('packages/engine/test/plugins/analyses.js')];
  const single = join(scratch, 'single.tsv');
  succeed(['moments', ...flags, '--threads', '1', '--out', single]);
  return { flags, out: join(study.data, '{out}.tsv'), expected: readFileSync(single, 'utf8') };
}
