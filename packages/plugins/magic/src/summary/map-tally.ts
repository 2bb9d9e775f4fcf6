import { counted, countOf, listSome, sum, type DiagnosedWindow, type FindingTable } from 'weft/plugin-kit';
import type { CrossDiagnosis } from './diagnose.ts';
import { cell } from './words.ts';

/** A blank is warned of if it is this share of its contig, and so many times as long as the mean gap there. */
const [LARGE_SHARE, TIMES_USUAL] = [0.2, 8];
/** Ends further apart than this, in cM, seem unlinked. */
const UNLINKED = 50;

interface Contig {
  readonly start: number;
  end: number;
  markers: number;
  centimorgans: number;
}

interface Blank {
  readonly contig: string;
  readonly start: number;
  readonly end: number;
  readonly centimorgans: number;
  /** Whether informative markers lie on both sides. */
  readonly isFlanked: boolean;
}

const isMeasured = ({ isFlanked, centimorgans }: Blank) => isFlanked && centimorgans < UNLINKED;

/** Adds up the map of each contig, and the stretches where the data did not determine it. */
export class MapTally {
  readonly #contigs = new Map<string, Contig>();
  readonly #blanks: Blank[] = [];
  #isFitted = false;

  /** Gives the place on its contig of each site of the core, in cM. */
  add({ diagnosis: { gaps, blanks }, sites, core }: DiagnosedWindow<CrossDiagnosis>): Float64Array {
    const { contig, positions } = sites;
    const own = this.#contigs.get(contig) ?? {
      start: positions[core.from],
      end: 0,
      markers: 0,
      centimorgans: 0,
    };
    this.#contigs.set(contig, own);
    const places = new Float64Array(core.to - core.from).map(
      (_, i) => (own.centimorgans += own.markers + i > 0 ? 100 * (gaps[core.from + i - 1] ?? 0) : 0),
    );
    own.end = positions[core.to - 1];
    own.markers += places.length;
    this.#isFitted ||= blanks !== undefined;
    for (const { from, to } of blanks?.filter(({ from }) => from >= core.from && from < core.to) ?? []) {
      const [start, end, centimorgans] = [positions[from], positions[to], 100 * sum(gaps.subarray(from, to))];
      const isFlanked = to === from + 1 || (from > 0 && to < gaps.length);
      this.#blanks.push({ contig, start, end, centimorgans, isFlanked });
    }
    return places;
  }

  line(): string {
    const length = sum(Array.from(this.#contigs.values(), ({ centimorgans }) => centimorgans));
    return `The ${this.#isFitted ? 'fitted ' : ''}map has ${countOf(length)} cM on ${counted(this.#contigs.size, 'contig')}.`;
  }

  warning(): string | undefined {
    const large = this.#blanks.filter(({ contig, start, end }) => {
      const own = this.#contigs.get(contig);
      return own && end - start >= (own.end - own.start) * Math.max(LARGE_SHARE, TIMES_USUAL / own.markers);
    });
    if (large.length === 0) return undefined;
    const places = large.map(
      (blank) =>
        `${blank.contig}:${blank.start}-${blank.end} ` +
        `(${isMeasured(blank) ? `${blank.centimorgans.toFixed(1)} cM from end to end` : 'of unknown length'})`,
    );
    return (
      `The data do not determine the map within ${large.length} long ${large.length === 1 ? 'stretch' : 'stretches'} ` +
      `without informative markers: ${listSome(places)}. There it follows the physical distance; give --map if you have one.`
    );
  }

  tables(): FindingTable[] {
    return [
      {
        name: 'map-by-contig',
        title: 'The map of each contig',
        columns: ['CHROM', 'MARKERS', 'START', 'END', 'CM', 'CM_PER_MB'],
        rows: Array.from(this.#contigs, ([name, { markers, start, end, centimorgans }]) => [
          ...[name, markers, start, end, cell(centimorgans)],
          end > start ? cell((1e6 * centimorgans) / (end - start)) : null,
        ]),
      },
      {
        name: 'map-undetermined',
        title: 'Stretches without informative markers, within which the map follows the physical distance',
        columns: ['CHROM', 'START', 'END', 'CM', 'LENGTH'],
        rows: this.#blanks.map((blank) => [
          ...[blank.contig, blank.start, blank.end, cell(blank.centimorgans)],
          isMeasured(blank) ? 'measured' : 'unknown',
        ]),
      },
    ];
  }
}
