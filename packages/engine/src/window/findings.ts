import {
  WeftError,
  type Analysis,
  type Findings,
  type OriginSegment,
  type Span,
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

/** Where a plugin's findings belong. */
export interface Placement {
  /** As indices into the window's sites. */
  readonly core: Span;
  /** The index, among all samples, of the window's first. */
  readonly firstSample: number;
  /** Rows are put in order this many sites at a time. */
  readonly stripeSites: number;
  readonly tables: readonly string[];
  /** The segments of the samples before this one are kept. */
  readonly segmentSamples: number;
}

/** The findings of some samples: their segments, and their rows as text, by table and stripe. */
export interface PlacedFindings {
  readonly segments: readonly PlacedSegment[];
  readonly rows: readonly { readonly record: string; readonly bytes: Uint8Array }[];
}

type Line = [site: number, sample: number, text: string];

const ROWS_PER_STRIPE = 100_000;
const LEAST_STRIPE_SITES = 4;

export const stripeSitesFor = (samples: number) =>
  Math.max(LEAST_STRIPE_SITES, Math.floor(ROWS_PER_STRIPE / samples));

const isIndex = (value: number | undefined, count: number) =>
  value !== undefined && Number.isInteger(value) && value >= 0 && value < count;

/** Checks findings, drops what lies in the flanks, and turns indices into positions and names. */
export function placeFindings(
  analysis: Analysis,
  window: Window,
  findings: Findings,
  placement: Placement,
): PlacedFindings {
  const { contig, positions } = window.sites;
  const { core, firstSample, stripeSites, segmentSamples } = placement;
  const invalid = (fault: string) => new WeftError(`'${analysis.name}' gave ${fault}. Tell its author.`);

  const stripes = new Map<string, Line[]>();
  for (const table of placement.tables) {
    const { bySample, columns } = analysis.tables?.[table] ?? { bySample: false, columns: [] };
    for (const { site, sample, cells } of findings.tables?.[table] ?? []) {
      const named = !bySample || isIndex(sample, window.samples.length);
      if (!isIndex(site, positions.length) || !named || cells.length !== columns.length) {
        throw invalid(
          `a row of the table '${table}' without a valid site, a sample or its ${columns.length} cells`,
        );
      }
      if (site < core.from || site >= core.to) continue;
      const row = bySample ? (sample ?? 0) : 0;
      const text = tableLine([contig, positions[site], ...(bySample ? [window.samples[row]] : []), ...cells]);
      const record = `table/${table}/${Math.floor((site - core.from) / stripeSites)}`;
      const lines = stripes.get(record) ?? [];
      if (lines.push([site, firstSample + row, text]) === 1) stripes.set(record, lines);
    }
  }

  function place({ sample, from, to, origins, probability }: OriginSegment): PlacedSegment | [] {
    if (!isIndex(sample, window.samples.length) || !isIndex(from, to) || !isIndex(to - 1, positions.length)) {
      throw invalid('a segment without a valid sample or sites');
    }
    const [first, last] = [Math.max(from, core.from), Math.min(to, core.to) - 1];
    if (first > last || firstSample + sample >= segmentSamples) return [];
    const [start, end] = [positions[first], positions[last]];
    return { sample: firstSample + sample, start, end, sites: last - first + 1, origins, probability };
  }
  return {
    segments: segmentSamples > 0 ? (findings.segments ?? []).flatMap(place) : [],
    rows: Array.from(stripes, ([record, lines]) => ({ record, bytes: encode(lines) })),
  };
}

/** The rows of one stripe of a table, as text in the order of sites and then samples. */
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
