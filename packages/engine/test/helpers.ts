import { spawn } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { repoPath } from '@weft/testing/paths';

export const TOY = repoPath('packages/engine/test/plugins/toy.js');
export const ANALYSES = repoPath('packages/engine/test/plugins/analyses.js');
export const cohortPath = (...parts) => repoPath('test-data/cohort', ...parts);
export const BAMS = readdirSync(cohortPath('reads'))
  .filter((name) => name.endsWith('.bam'))
  .map((name) => cohortPath('reads', name));
export const POSITIONS = readFileSync(cohortPath('sites.txt'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => Number(line.split('\t')[1]));

/** Makes new folders within `scratch`, each as a function from a name to its path. */
export const folderMaker = (scratch) => () => {
  const folder = mkdtempSync(join(scratch, 'run-'));
  return (...parts) => join(folder, ...parts);
};

/** A request for six samples of the small cohort. */
export const fromReads = (at, more = {}) => ({
  plugin: TOY,
  model: 'frequency',
  threads: 1,
  out: at('out.vcf.gz'),
  alignments: BAMS.slice(0, 6),
  sites: cohortPath('sites.txt'),
  ...more,
});

export function textOf(path) {
  const bytes = readFileSync(path);
  return (bytes[0] === 0x1f ? gunzipSync(bytes) : bytes).toString();
}

/** The rows of a VCF or a table, without comments, split at tabs. */
export const rowsOf = (path) =>
  textOf(path)
    .split('\n')
    .filter((line) => line !== '' && !line.startsWith('#'))
    .map((line) => line.split('\t'));

export const samplesOf = (path) => /^#CHROM.*$/m.exec(textOf(path))[0].split('\t').slice(9);

/** `[record][sample]`: one FORMAT field. */
export const fieldOf = (path, field) =>
  rowsOf(path).map((row) => row.slice(9).map((cell) => cell.split(':')[row[8].split(':').indexOf(field)]));

/** Writes a VCF of calls. Each record is its contig, its position, and then a GT for each sample. */
export function writeCalls(path, samples, records) {
  const lines = [
    '##fileformat=VCFv4.2',
    '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
    ['#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT', ...samples].join('\t'),
    ...records.map(([contig, position, ...calls]) =>
      [contig, position, '.\tA\tC\t.\t.\t.\tGT', ...calls].join('\t'),
    ),
  ];
  writeFileSync(path, `${lines.join('\n')}\n`);
  return path;
}

/** Every file below a folder. */
export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();

export function flipByte(path, at = 20) {
  const bytes = readFileSync(path);
  bytes[at] ^= 0x10;
  writeFileSync(path, bytes);
}

/** Starts the built command. `limit` is a `ulimit` to run under, and `fault` is for `fault.js`. */
export function startWeft(args, { limit = '-c 0', fault = undefined } = {}) {
  const preload = fault ? ['--import', repoPath('packages/engine/test/fault.js')] : [];
  const command = [process.execPath, ...preload, repoPath('dist/weft.js'), ...args];
  const child = spawn('sh', ['-c', `ulimit ${limit} && exec "$@"`, 'sh', ...command], {
    env: { ...process.env, FAULT: fault },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let stderr = '';
  child.stderr.on('data', (data) => (stderr += data));
  return new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal, stderr })));
}
