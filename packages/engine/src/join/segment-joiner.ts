import type { Mosaic, MosaicSegment } from '@weft/core';
import { bedColumns, bedRow, TableWriter } from '@weft/formats/tables';
import type { PlacedSegment } from '../window/findings.ts';
import type { Orientation } from '../window/seams.ts';

const COLUMNS = bedColumns(['SAMPLE', 'ORIGIN1', 'ORIGIN2', 'PROBABILITY', 'SITES']);
const MOST_MOSAIC_SEGMENTS = 10_000;

/** One window's segments, in the order of samples and then of positions. */
export interface WindowSegments extends Orientation {
  readonly contig: string;
  /** The positions of the first and last site of its core. */
  readonly start: number;
  readonly end: number;
  readonly segments: readonly PlacedSegment[];
  /** The names that `founderOrder` reorders. */
  readonly founderNames?: readonly string[];
}

const same = (a: readonly string[], b: readonly string[]) =>
  a.length === b.length && a.every((name, i) => name === b[i]);

/** Mends the segments that the windows cut, and writes them as BED, a contig at a time. */
export class SegmentJoiner {
  readonly #samples: readonly string[];
  readonly #file?: TableWriter;
  readonly #mosaics: MosaicSegment[][];
  #contig = '';
  #lastEnd = 0;
  /** Those of the contig so far, by sample. */
  #segments: PlacedSegment[][] = [];

  constructor(samples: readonly string[], path: string | undefined, mosaicSamples: number) {
    this.#samples = samples;
    this.#mosaics = samples.slice(0, mosaicSamples).map(() => []);
    if (path !== undefined) this.#file = new TableWriter(path, COLUMNS, { bed: true });
  }

  add({ contig, start, end, segments, flips, founderOrder = [], founderNames = [] }: WindowSegments): void {
    if (contig !== this.#contig) this.#flush(contig);
    const renamed = new Map(founderOrder.map((own, founder) => [founderNames[own], founderNames[founder]]));
    let sample = -1;
    let swapped = false;
    for (const segment of segments) {
      const own = (this.#segments[segment.sample] ??= []);
      const origins = segment.origins.map((name) => renamed.get(name) ?? name);
      const last = own.at(-1);
      let continues = false;
      if (segment.sample !== sample) {
        sample = segment.sample;
        const meets = last?.end === this.#lastEnd && segment.start === start;
        const [straight, crossed] = [origins, origins.toReversed()].map(
          (order) => meets && same(order, last.origins),
        );
        continues = straight || crossed;
        swapped = straight === crossed ? flips?.[sample] === 1 : crossed;
      }
      if (!last || !continues) own.push({ ...segment, origins: swapped ? origins.reverse() : origins });
      else {
        const sites = last.sites + segment.sites;
        const probability = (last.probability * last.sites + segment.probability * segment.sites) / sites;
        own[own.length - 1] = { ...last, end: segment.end, sites, probability };
      }
    }
    this.#lastEnd = end;
  }

  /** As many of the first samples as a summary has room for. */
  mosaics(): Mosaic[] {
    let room = MOST_MOSAIC_SEGMENTS;
    return this.#mosaics.flatMap((segments, sample) => {
      const fits = segments.length > 0 && (sample === 0 || segments.length <= room);
      if (!fits) return [];
      room -= segments.length;
      return { sample: this.#samples[sample], segments: segments.slice(0, MOST_MOSAIC_SEGMENTS) };
    });
  }

  finish(): void {
    this.#flush('');
    this.#file?.finish();
  }

  abort(): void {
    this.#file?.abort();
  }

  #flush(next: string): void {
    const contig = this.#contig;
    const segments = this.#segments.flat().sort((a, b) => a.start - b.start || a.sample - b.sample);
    for (const { sample, start, end, sites, origins, probability } of segments) {
      this.#file?.add(
        bedRow(contig, start, end, [this.#samples[sample], origins.at(0), origins.at(1), probability, sites]),
      );
      this.#mosaics.at(sample)?.push({ contig, start, end, origins, probability });
    }
    [this.#contig, this.#segments] = [next, []];
  }
}
