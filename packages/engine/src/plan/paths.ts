import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { UsageError, type Warn } from '@weft/core';
import { checkWritable } from '@weft/formats/files';
import { companionsOf, otherEndingOf } from '@weft/formats/output';
import { isStream } from '@weft/store';
import type { ImputeJob } from '../job/job.ts';
import type { CommandRequest, EvidenceRequest } from '../request.ts';

/** Any request, as far as it names files. */
type Request = ImputeJob['request'] & CommandRequest;

const INPUTS = [
  'genotypes',
  'founderGenotypes',
  'extracted',
  'sites',
  'reference',
  'pedigree',
  'map',
  'sexes',
  'loadModel',
  'phenotypes',
] as const;
const OUTPUTS = ['out', 'segments', 'saveModel', 'exportFounders', 'exportMap', 'corrected'] as const;

const absolute = (path: string) => (path === '-' ? path : resolve(path));

function mapValues<Given extends object>(values: Given, names: readonly string[]): Given {
  const changed = Object.entries(values).map(([name, value]: [string, unknown]) => [
    name,
    names.includes(name) && typeof value === 'string' ? absolute(value) : value,
  ]);
  return Object.fromEntries(changed.filter(([, value]) => value !== undefined)) as Given;
}

/** A request that means the same from any working directory. */
export function withAbsolutePaths<Given extends EvidenceRequest & Partial<Request>>(request: Given): Given {
  const { alignments, panels, tables, summaries, imputation } = request;
  return {
    ...mapValues(request, [...INPUTS, ...OUTPUTS, 'work']),
    ...(alignments && { alignments: alignments.map(absolute) }),
    ...(panels && { panels: panels.map((panel) => mapValues(panel, ['path', 'legend', 'samples'])) }),
    ...(tables && { tables: mapValues(tables, Object.keys(tables)) }),
    ...(summaries && { summaries: mapValues(summaries, Object.keys(summaries)) }),
    ...(imputation && { imputation: mapValues(imputation, [...INPUTS, ...OUTPUTS]) }),
  };
}

/** Every file that a request asks for, the main one first. */
export function outputsOf(request: Partial<Request>): string[] {
  const named = [...Object.values(request.tables ?? {}), ...Object.values(request.summaries ?? {})];
  const [main, ...others] = OUTPUTS.map((name) => request[name] ?? []);
  const imputed = [request.imputation?.out ?? [], request.imputation?.saveModel ?? []];
  return [main, companionsIn(request), ...others, named, ...imputed].flat();
}

/** The files that go beside an imputation's genotypes. */
export function companionsIn({ out, format }: Partial<Request>): string[] {
  return out && format ? companionsOf(out, format) : [];
}

/** Warns if a file that will be a VCF has the name of another format. */
export function warnOfEnding(
  path: string | undefined,
  warn: Warn,
  remedy = 'Name it .vcf.gz or .vcf.',
): void {
  const ending = path && otherEndingOf(path);
  if (ending) warn(`${path} is written as a compressed VCF, though its name ends in ${ending}. ${remedy}`);
}

/** The same of all the outputs of a model or a command. */
export function warnOfEndings(
  { out, format, corrected, exportFounders }: Partial<Request>,
  warn: Warn,
): void {
  const remedy = 'The formats of --out are .vcf.gz, .vcf, .bcf, .bgen, .bed (PLINK) and .bimbam (GEMMA).';
  if (format === 'vcf') warnOfEnding(out, warn, remedy);
  for (const path of [corrected, exportFounders]) warnOfEnding(path, warn);
}

/** One name for all the ways to reach a file, even one that is not there yet. */
function identityOf(path: string): string {
  for (const real of [() => realpathSync(path), () => join(realpathSync(dirname(path)), basename(path))]) {
    try {
      return real();
    } catch {
      // It is reported by whatever opens it.
    }
  }
  return path;
}

/** Throws if an output would replace one of `inputs`. */
export function checkNotReplaced(request: Partial<Request>, inputs: readonly string[]): void {
  const outputs = outputsOf(request).filter((path) => !isStream(path));
  const identities = new Set(outputs.map(identityOf));
  const names = new Set([...identities, ...outputs].map((path) => basename(path)));
  // Resolving thousands of alignment files would be slow, so only those of a telling name are.
  const candidates = inputs.length > 100 ? inputs.filter((path) => names.has(basename(path))) : inputs;
  const lost = candidates.find((path) => identities.has(identityOf(path)));
  if (!lost) return;
  const isCompanion = companionsIn(request).map(identityOf).includes(identityOf(lost));
  throw new UsageError(
    `${lost} is both an input and an output${isCompanion ? `, as it goes with ${request.out}` : ''}. Give the output another name.`,
  );
}

/** Throws now what would go wrong with the files after hours of work. */
export function checkFiles(request: Partial<Request>): void {
  const outputs = outputsOf(request);
  const identities = outputs.map(identityOf);
  const twice = outputs.find((path, i) => path !== '/dev/null' && identities.indexOf(identities[i]) !== i);
  if (twice) throw new UsageError(`${twice} is given for two outputs. Give each a name of its own.`);
  const panels = (request.panels ?? []).flatMap(({ path, legend, samples }) => [path, legend, samples]);
  const inputs = [
    ...INPUTS.map((name) => request[name]),
    ...(request.alignments ?? []),
    ...panels,
    request.ploidy,
    request.imputation?.loadModel,
  ];
  checkNotReplaced(
    request,
    inputs.filter((path) => path !== undefined),
  );
  for (const path of outputs) checkWritable(path);
}
