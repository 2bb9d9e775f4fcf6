import { WeftError, type FitDescription, type Sites, type Span } from '@weft/core';
import { TableWriter } from '@weft/formats/tables';
import { encodeFounders, FOUNDER_FIELDS, VcfJoiner } from '@weft/formats/vcf/writer';
import { headerContigs, type ImputeJob } from '../job/job.ts';
import { reorderFounders } from '../window/seams.ts';
import { provenanceOf, type Outputs } from './outputs.ts';

/** What a model says of the sites of one core, with its founders in the order of the output. */
export interface CoreFit {
  readonly sites: Sites;
  readonly founders?: FitDescription['founders'];
  /** Each site's genetic distance from the one before; 0 for a contig's first. */
  readonly steps?: Float64Array;
}

/** Cuts a window's description to `core`, which counts from the window's first site. */
export function coreFitOf(
  { founders, centimorgans }: FitDescription,
  sites: Sites,
  { from, to }: Span,
  founderOrder: readonly number[] | undefined,
): CoreFit {
  const count = founders?.names.length ?? 0;
  const cut = (values: Float32Array) =>
    reorderFounders(values.subarray(from * count, to * count), founderOrder);
  return {
    sites,
    founders: founders && {
      ...founders,
      alleles: cut(founders.alleles),
      usage: founders.usage && cut(founders.usage),
    },
    steps: centimorgans
      ?.slice(from, to)
      .map((place, i) => Math.max(0, place - centimorgans[Math.max(0, from + i - 1)])),
  };
}

const MAP_COLUMNS = ['Chromosome', 'Position(bp)', 'Rate(cM/Mb)', 'Map(cM)'];

/** Writes the founders as a VCF and the fitted map in HapMap's layout, if they were asked for. */
export class FitExports {
  readonly #job: ImputeJob;
  readonly #outputs: Outputs;
  readonly #map?: TableWriter;
  #founders?: { readonly file: VcfJoiner; readonly count: number };
  /** A row gives the rate up to the next site, so the last one waits. */
  #waiting?: { readonly contig: string; readonly position: number; readonly centimorgans: number };

  constructor(job: ImputeJob, outputs: Outputs) {
    [this.#job, this.#outputs] = [job, outputs];
    if (job.request.exportMap) this.#map = outputs.add(new TableWriter(job.request.exportMap, MAP_COLUMNS));
  }

  add({ sites, founders, steps }: CoreFit): void {
    const file = this.#foundersFile(founders?.names ?? []);
    if (file && founders?.names.length === file.count)
      file.file.append(encodeFounders(sites, founders.alleles));
    else if (file)
      throw new WeftError('The founders cannot be exported, as their number differs between windows.');
    if (!this.#map || !steps) return;
    sites.positions.forEach((position, site) => {
      const last = this.#waiting?.contig === sites.contig ? this.#waiting : undefined;
      const step = last ? steps[site] : 0;
      this.#flush(last && position > last.position ? (1e6 * step) / (position - last.position) : 0);
      this.#waiting = { contig: sites.contig, position, centimorgans: (last?.centimorgans ?? 0) + step };
    });
  }

  end(): void {
    this.#foundersFile([]);
    this.#flush(0);
  }

  #foundersFile(names: readonly string[]) {
    const { request } = this.#job;
    if (!request.exportFounders) return undefined;
    const header = {
      samples: names,
      contigs: headerContigs(this.#job),
      fields: FOUNDER_FIELDS,
      meta: provenanceOf(request),
    };
    return (this.#founders ??= {
      file: this.#outputs.add(new VcfJoiner(request.exportFounders, header)),
      count: names.length,
    });
  }

  #flush(rate: number): void {
    const row = this.#waiting;
    if (row) this.#map?.add([row.contig, row.position, rate, row.centimorgans.toFixed(8)]);
  }
}
