import {
  isIndex,
  rowChecker,
  WeftError,
  type Analysis,
  type Findings,
  type OriginSegment,
  type Span,
  type TableRow,
  type TableSpec,
  type Window,
} from '@weft/core';
import { tableLine } from '@weft/formats/tables';
import { decode, encode, readAt, type Extent, type RecordWriter, type Scratch } from '@weft/store';
import { defineTask } from '../pool/task.ts';

/** A segment within a core, by position, and with its sample counted among all. */
export interface PlacedSegment {
  readonly sample: number;
  readonly start: number;
  readonly end: number;
  readonly sites: number;
  readonly origins: readonly string[];
  readonly probability: number;
}

/** What a window reports of a plugin's findings. */
export interface Reported {
  /** As indices into the window's sites. */
  readonly core: Span;
  /** The index, among all samples, of the window's first. */
  readonly firstSample: number;
  /** The samples of the whole run. */
  readonly sampleCount: number;
  readonly tables: readonly string[];
  /** The segments of the samples before this one are kept. */
  readonly segmentSamples: number;
}

/** The findings of some samples: their segments, and their rows as text, by table and stripe. */
export interface PlacedFindings {
  readonly segments: readonly PlacedSegment[];
  readonly rows: readonly { readonly record: string; readonly bytes: Uint8Array }[];
}

type Line = [site: number, order: number, text: string];

/** The part of a window that names its rows. */
type Named = Pick<Window, 'sites' | 'samples'>;

const ROWS_PER_STRIPE = 100_000;
const LEAST_STRIPE_SITES = 4;
/** A guess at the sites that one is paired with. */
const PARTNERS = 1000;

/** A table's rows are put in order so many sites at a time. */
export function stripeSitesOf({ key = 'site' }: TableSpec, samples: number): number {
  const rowsPerSite = { site: samples, sitePair: PARTNERS, samplePair: samples ** 2 / 2, none: 1 }[key];
  return Math.max(LEAST_STRIPE_SITES, Math.floor(ROWS_PER_STRIPE / rowsPerSite));
}

export const faultyFindings = ({ name }: Pick<Analysis, 'name'>, fault: string) =>
  new WeftError(`'${name}' gave ${fault}. Tell its author.`);

/** Checks the rows of a table, drops those of the flanks, and turns the rest into text. `onKept` sees each of those. */
export function placeRows(
  analysis: Analysis,
  [table, rows]: readonly [string, Iterable<TableRow>],
  { sites: { contig, positions }, samples }: Named,
  { core, firstSample, sampleCount }: Reported,
  onKept?: (row: TableRow) => void,
): PlacedFindings['rows'] {
  const spec = analysis.tables?.[table] ?? { summary: '', columns: [] };
  const { key = 'site', bySample } = spec;
  const faultOf = rowChecker(table, spec, { sites: positions.length, samples: samples.length });
  const stripeSites = stripeSitesOf(spec, sampleCount);
  function lineOf({ site, otherSite = 0, sample = 0, otherSample = 0, cells }: TableRow): Line {
    const position = positions[site];
    if (key === 'none') return [core.from, 0, tableLine(cells)];
    if (key === 'sitePair')
      return [site, otherSite, tableLine([contig, position, positions[otherSite], ...cells])];
    if (key === 'samplePair') {
      const text = tableLine([samples[sample], samples[otherSample], contig, position, ...cells]);
      return [site, sample * sampleCount + otherSample, text];
    }
    if (!bySample) return [site, firstSample, tableLine([contig, position, ...cells])];
    return [site, firstSample + sample, tableLine([contig, position, samples[sample], ...cells])];
  }
  const stripes = new Map<number, Line[]>();
  for (const row of rows) {
    const fault = faultOf(row);
    if (fault) throw faultyFindings(analysis, fault);
    if (key !== 'none' && (row.site < core.from || row.site >= core.to)) continue;
    onKept?.(row);
    const line = lineOf(row);
    const stripe = Math.floor((line[0] - core.from) / stripeSites);
    const lines = stripes.get(stripe) ?? [];
    if (lines.push(line) === 1) stripes.set(stripe, lines);
  }
  return Array.from(stripes, ([stripe, lines]) => ({
    record: `table/${table}/${stripe}`,
    bytes: encode(lines),
  }));
}

/** Checks segments, cuts them to the core, and turns indices into positions. */
export function placeSegments(
  analysis: Analysis,
  segments: readonly OriginSegment[] = [],
  { sites: { positions }, samples }: Named,
  { core, firstSample, segmentSamples }: Reported,
): PlacedSegment[] {
  return (segmentSamples > 0 ? segments : []).flatMap(({ sample, from, to, origins, probability }) => {
    if (!isIndex(sample, samples.length) || !isIndex(from, to) || !isIndex(to - 1, positions.length)) {
      throw faultyFindings(analysis, 'a segment without a valid sample or sites');
    }
    const [first, last] = [Math.max(from, core.from), Math.min(to, core.to) - 1];
    if (first > last || firstSample + sample >= segmentSamples) return [];
    const [start, end] = [positions[first], positions[last]];
    return { sample: firstSample + sample, start, end, sites: last - first + 1, origins, probability };
  });
}

/** Both of these, for all that is reported. */
export function placeFindings(
  analysis: Analysis,
  window: Named,
  findings: Findings,
  reported: Reported,
): PlacedFindings {
  return {
    rows: reported.tables.flatMap((table) =>
      placeRows(analysis, [table, findings.tables?.[table] ?? []], window, reported),
    ),
    segments: placeSegments(analysis, findings.segments, window, reported),
  };
}

/** The rows of one stripe of a table, as text in the order of their keys. */
function mergeRows({ descriptor, extents }: { descriptor: number; extents: readonly Extent[] }): Uint8Array {
  const lines = extents.flatMap(({ offset, length }) => decode(readAt(descriptor, offset, length)) as Line[]);
  lines.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return new TextEncoder().encode(lines.map((line) => line[2]).join(''));
}

export const mergeRowsTask = defineTask('mergeRows', mergeRows);

/** Gathers a window's findings. Rows come sample by sample but are written site by site, so they wait on the disk. */
export class FindingsSpool {
  readonly #scratch: Scratch;
  readonly #segments: (readonly PlacedSegment[])[] = [];
  readonly #waiting = new Map<string, Extent[]>();

  constructor(scratch: Scratch) {
    this.#scratch = scratch;
  }

  add({ segments, rows }: PlacedFindings): void {
    this.#segments.push(segments);
    for (const { record, bytes } of rows) {
      const extents = this.#waiting.get(record) ?? [];
      if (extents.push(this.#scratch.append(bytes)) === 1) this.#waiting.set(record, extents);
    }
  }

  /** What {@link mergeRows} needs for each record of the piece. */
  stripes() {
    return Array.from(this.#waiting, ([record, extents]) => ({
      record,
      extents,
      descriptor: this.#scratch.descriptor,
    }));
  }

  writeSegments(piece: RecordWriter): void {
    piece.add(
      'segments',
      this.#segments.flat().sort((a, b) => a.sample - b.sample || a.start - b.start),
    );
  }
}
