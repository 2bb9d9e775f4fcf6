// What the rows of a plugin's table must be like. The engine and the conformance suite both go by it.
import type { RowBatch, TableRow } from '../posteriors.ts';
import type { TableSpec } from './analysis.ts';

type Key = 'site' | 'otherSite' | 'sample' | 'otherSample';

/** The indices that a row needs, and the headings under which they are written. */
export function keysOf({ key = 'site', bySample }: TableSpec): {
  keys: readonly Key[];
  headings: readonly string[];
} {
  if (key === 'none') return { keys: [], headings: [] };
  if (key === 'sitePair') return { keys: ['site', 'otherSite'], headings: ['CHROM', 'POS', 'POS2'] };
  if (key === 'samplePair')
    return { keys: ['site', 'sample', 'otherSample'], headings: ['SAMPLE1', 'SAMPLE2', 'CHROM', 'POS'] };
  return bySample
    ? { keys: ['site', 'sample'], headings: ['CHROM', 'POS', 'SAMPLE'] }
    : { keys: ['site'], headings: ['CHROM', 'POS'] };
}

export function isIndex(value: number | undefined, count: number): value is number {
  return value !== undefined && Number.isInteger(value) && value >= 0 && value < count;
}

/** Gives the function that tells what is wrong with a row, in a window of that size. */
export function rowChecker(
  name: string,
  spec: TableSpec,
  size: { readonly sites: number; readonly samples: number },
) {
  const { keys } = keysOf(spec);
  const counts = { site: size.sites, otherSite: size.sites, sample: size.samples, otherSample: size.samples };
  return (row: TableRow): string | undefined => {
    const bad = keys.find((key) => !isIndex(row[key], counts[key]));
    if (bad)
      return `a row of the table '${name}' whose ${bad} is ${row[bad]}, and no index into the window's`;
    const { length } = spec.columns;
    return (row as Partial<TableRow>).cells?.length === length
      ? undefined
      : `a row of the table '${name}' without a cell for each of its ${length} columns`;
  };
}

/** What is wrong with the shape of a batch, which may have been made without types. */
export function faultOfBatch(
  name: string,
  spec: TableSpec | undefined,
  batch?: Partial<RowBatch>,
): string | undefined {
  if (!spec) return `rows for '${name}', which is none of its tables`;
  const members = keysOf(spec).keys.map((key) => `${key}s` as const);
  const columns: RowBatch['columns'] = Array.isArray(batch?.columns)
    ? (batch.columns as RowBatch['columns'])
    : [];
  const lengths = [...members.map((member) => batch?.[member]), ...columns].map((own) => own?.length);
  if (
    columns.length === spec.columns.length &&
    lengths.every((length) => length !== undefined && length === lengths[0])
  )
    return undefined;
  const shape = [...members, `columns: [${spec.columns.join(', ')}]`].join(', ');
  return `rows for the table '${name}' that are not { ${shape} }, with arrays of one length`;
}

export function* rowsOfBatch({
  sites,
  otherSites,
  samples,
  otherSamples,
  columns,
}: RowBatch): Generator<TableRow> {
  const count = (sites ?? columns.at(0))?.length ?? 0;
  for (let i = 0; i < count; i++) {
    yield {
      site: sites?.[i] ?? 0,
      otherSite: otherSites?.[i],
      sample: samples?.[i],
      otherSample: otherSamples?.[i],
      cells: columns.map((column) => column[i]),
    };
  }
}
