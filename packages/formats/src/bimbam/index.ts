// BIMBAM's mean genotypes, as GEMMA reads them with -g, and their annotation for -a.
import { gunzipSync } from 'node:zlib';
import { range, sliceSites, type Sites } from '@weft/core';
import { BGZF_EOF, compressBlocks, deflateFast } from '../bgzf/writer/index.ts';
import { FileSet } from '../posteriors/file-set.ts';
import {
  carrierOf,
  describeSites,
  homozygousAltOf,
  thousandths,
  type Joiner,
  type Piece,
  type SiteBlock,
} from '../posteriors/index.ts';
import { markerName, variantId } from '../posteriors/statistics-table.ts';

/** How mean genotypes are written. */
export interface BimbamOptions {
  /** Names every marker by its place. GEMMA finds a marker's place by its name, so no name may repeat. */
  readonly namesByPlace?: boolean;
  /** Only for the samples' call rates. */
  readonly callThreshold?: number;
}

const DOSAGES = range(0, 2001).map((value) => String(value / 1000));

const namerOf = ({ namesByPlace }: BimbamOptions) => (namesByPlace ? variantId : markerName);

/** The annotation of the markers, and the list of the samples. */
export function bimbamCompanions(path: string) {
  const stem = path.replace(/\.gz$/i, '');
  return { markers: `${stem}.anno.txt`, samples: `${stem}.samples.txt` };
}

/** The compressed lines of a block: the marker, ALT, REF, and each ALT dosage. A haploid is a homozygote. */
export function encodeMeanGenotypes(block: SiteBlock, allSites: Sites, options: BimbamOptions): Piece {
  const { packed, span, ploidy } = block;
  const sites = sliceSites(allSites, span);
  const dosages = new Array<string>(ploidy.length);
  const lines = sites.ref.map((ref, site) => {
    for (let sample = 0, at = (span.from + site) * ploidy.length; sample < ploidy.length; sample++, at++) {
      const carrier = thousandths(carrierOf(packed.cells[at]));
      const second = ploidy[sample] === 2 ? thousandths(homozygousAltOf(packed.cells[at])) : carrier;
      dosages[sample] = ploidy[sample] === 0 ? 'NA' : DOSAGES[carrier + second];
    }
    return `${namerOf(options)(sites, site)}, ${sites.alt[site]}, ${ref}, ${dosages.join(', ')}\n`;
  });
  const { bytes } = compressBlocks(Buffer.from(lines.join('')), deflateFast);
  return { sites, bytes, offsets: new Float64Array(0), ...describeSites(block, options.callThreshold) };
}

/** Joins mean genotypes into one file, which is compressed if its name ends in `.gz`. */
export class BimbamJoiner extends FileSet implements Joiner {
  readonly #compressed: boolean;
  readonly #nameOf: typeof markerName;

  constructor(path: string, samples: readonly string[], options: BimbamOptions) {
    super(path, bimbamCompanions(path), samples.map((name) => `${name}\n`).join(''));
    this.#compressed = /\.gz$/i.test(path);
    this.#nameOf = namerOf(options);
  }

  append(piece: Piece): void {
    const { sites, bytes } = piece;
    const lines = Array.from(
      sites.positions,
      (position, site) => `${this.#nameOf(sites, site)}, ${position}, ${sites.contig}\n`,
    );
    this.genotypes.write(this.#compressed ? bytes : gunzipSync(bytes));
    this.markers.write(lines.join(''));
    this.statistics.append(piece, this.#nameOf);
  }

  override finish(): void {
    if (this.#compressed) this.genotypes.write(BGZF_EOF);
    super.finish();
  }
}
