import assert from 'node:assert/strict';
import {
  isIndex,
  resolveOptions,
  rowChecker,
  type Analysis,
  type Findings,
  type Inputs,
  type Shape,
  type TableRow,
  type TableSpec,
  type Window,
} from '@weft/core';
import { localRunner, type Runner } from '@weft/fitting';
import { makeCohort, type CohortPlan } from './cohort.ts';

/** How one model or command is run by the suite. */
export interface ConformanceSetup {
  /** Values for its options; the defaults unless given. */
  readonly options?: Readonly<Record<string, unknown>>;
  /** The number of panels, named PANEL1, PANEL2 and so on. 1 if it requires a panel, and else 0. */
  readonly panels?: number;
  /** Whether to give it the trios' pedigree. Only if it requires one, unless given. */
  readonly pedigree?: boolean;
  /** Whether to give it a genetic map. Only if it requires one, unless given. */
  readonly map?: boolean;
}

/** Checks by their names. */
export type Checks = Readonly<Record<string, () => Promise<void>>>;

/** A cohort with the inputs that `analysis` takes, and its options, which it has accepted for them. */
export function prepare(analysis: Analysis, setup: ConformanceSetup, changes: Partial<CohortPlan> = {}) {
  const { needs } = analysis;
  const cohort = makeCohort({
    form: needs.genotypes ?? needs.evidence,
    phenotypes: !!needs.phenotypes,
    covariates: !!needs.covariates,
    panels: setup.panels ?? Number(needs.panel === 'required'),
    pedigree: setup.pedigree ?? needs.pedigree === 'required',
    map: setup.map ?? needs.map === 'required',
    ...changes,
  });
  const given = resolveOptions(analysis, setup.options);
  const defaults = analysis.defaults?.(given, inputsOf(cohort.window), () => undefined);
  return {
    ...cohort,
    options: defaults ? resolveOptions(analysis, { ...defaults, ...setup.options }) : given,
  };
}

export function inputsOf({
  samples,
  pedigree,
  panels,
  centimorgans,
  phenotypes,
  covariates,
}: Window): Inputs {
  return {
    samples,
    pedigree,
    phenotypes,
    covariates,
    panelNames: panels.map(({ name }) => name),
    hasMap: Boolean(centimorgans),
  };
}

export function shapeOf({ samples, sites: { positions }, panels }: Window): Shape {
  return {
    samples: samples.length,
    sites: positions.length,
    basePairs: positions[positions.length - 1] - positions[0] + 1,
    panelHaplotypes: panels.reduce((total, panel) => total + panel.haplotypeSamples.length, 0),
  };
}

/** Runs tasks here, but copies what goes in and out as a thread's port would. */
export function copyingRunner(analysis: Analysis, window: Window): Runner {
  const runner = localRunner(analysis, window);
  return async (kind, input) => {
    const output = await runner(kind, structuredClone(input));
    if (kind === 'fit') assertPlain(output, 'fit()');
    return structuredClone(output);
  };
}

/** Fails on what would not survive being saved: functions, class instances, maps and sets. */
export function assertPlain(value: unknown, path: string): void {
  if (typeof value !== 'function' && (typeof value !== 'object' || !value || ArrayBuffer.isView(value)))
    return;
  const plain =
    Array.isArray(value) || [Object.prototype, null].includes(Object.getPrototypeOf(value) as object);
  assert(plain, `${path} must be plain data: objects, arrays, typed arrays, numbers and strings`);
  for (const [key, part] of Object.entries(value)) assertPlain(part, `${path}.${key}`);
}

/** Passes if `work` does, or if it refuses the case with an error that is meant for the user. */
export async function unlessRefused(work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    const { name, message } = error as Error;
    // weft's own complaint about the posteriors is of the same class.
    if (!['WeftError', 'UsageError'].includes(name) || message.includes('invalid posteriors')) throw error;
  }
}

/** Runs `work` once, however many checks await it. */
export function once<T>(work: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | undefined;
  return () => (result ??= work());
}

function assertRows(
  name: string,
  spec: TableSpec,
  { sites, samples }: Window,
  rows: Iterable<TableRow>,
): void {
  const faultOf = rowChecker(name, spec, { sites: sites.positions.length, samples: samples.length });
  for (const row of rows) assert(!faultOf(row), `it gave ${faultOf(row)}`);
}

/** Tables and segments must be declared, and must point at the window's sites and samples. */
export function assertFindings(
  analysis: Analysis,
  window: Window,
  { tables = {}, segments = [] }: Findings,
): void {
  const [sites, samples] = [window.sites.positions.length, window.samples.length];
  for (const [name, rows] of Object.entries(tables)) {
    const spec = analysis.tables?.[name];
    assert(spec, `the table '${name}' is not declared`);
    assertRows(name, spec, window, rows);
  }
  for (const segment of segments) {
    const { sample, from, to, probability } = segment;
    const inside = isIndex(sample, samples) && isIndex(from, to) && to <= sites;
    assert(inside && probability >= 0 && probability < 1.001, `a segment is ${JSON.stringify(segment)}`);
  }
}

/** The engine plans memory and jobs by these, so they must be numbers that it can use. */
export function assertPlanning(analysis: Analysis, { window, options }: ReturnType<typeof prepare>): void {
  assert(analysis.summary, 'it needs a summary, for --help');
  const shape = shapeOf(window);
  const { sites = 1, flank = 0 } = analysis.windowSize?.(options, shape) ?? {};
  assert(sites >= 1 && flank >= 0, `windowSize() gave ${sites} sites and a flank of ${flank}`);
  for (const [name, value] of Object.entries(analysis.cost?.(options, { ...shape, starts: 1 }) ?? {})) {
    assert(Number.isFinite(value) && value >= 0, `cost() gave ${value} for ${name}`);
  }
}
