import { open } from 'node:fs/promises';
import { WeftError } from '@weft/core';
import type { AllelePair, Cells } from '../genotypes/cells.ts';
import type { GenotypeRecord, GenotypeSource } from '../genotypes/source.ts';
import { hasMoreAutosomes } from '../sites/contig-names.ts';
import { withinRegion, type ReadOptions } from '../sites/region.ts';
import type { Variant } from '../sites/site-log.ts';
import { readSiteTable } from '../sites/site-table.ts';
import { explainReadError } from '../text/errors.ts';
import { readFamSamples } from './fam.ts';

const MAGIC_BYTES = 3;
const BATCH_BYTES = 1 << 22;

/** For each two-bit code, a genotype's alleles: PLINK's first allele is ALT. */
const FIRST = Int8Array.of(1, -1, 0, 0);
const LAST = Int8Array.of(1, -1, 1, 0);

export interface BedFiles {
  readonly bed: string;
  readonly bim: string;
  readonly fam: string;
}

function bedRecord({ contig, position, id, alleles }: Variant, bytes: Buffer, at: number): GenotypeRecord {
  // A .bim writes 0 for an allele that was never seen, so the one allele of such a marker may be either.
  const most = alleles.length - 1;
  const decode = (cells: Cells, pair: AllelePair) => {
    cells.reset(alleles.length, pair);
    for (let sample = 0; sample < cells.ploidy.length; sample++) {
      const code = (bytes[at + (sample >> 2)] >> (2 * (sample & 3))) & 3;
      cells.setCall(sample, Math.min(most, FIRST[code]), Math.min(most, LAST[code]), 2, false);
    }
  };
  return { contig, position, id, alleles, decode };
}

async function* bedRecords({ bed, bim, fam }: BedFiles, samples: number, { warn }: ReadOptions) {
  const stride = Math.ceil(samples / 4);
  const perBatch = Math.ceil(BATCH_BYTES / stride);
  const file = await open(bed).catch((error: unknown) => {
    throw explainReadError(bed, error);
  });
  const misfit = () =>
    new WeftError(
      `The size of ${bed} does not fit the markers of ${bim} and the ${samples} samples of ${fam}. One of them is cut short, compressed or from another set.`,
    );
  try {
    let offset = MAGIC_BYTES;
    for await (const all of readSiteTable(bim, warn, 'bim')) {
      for (let from = 0; from < all.length; from += perBatch) {
        const variants = all.slice(from, from + perBatch);
        const bytes = Buffer.allocUnsafe(variants.length * stride);
        if ((await file.read(bytes, 0, bytes.length, offset)).bytesRead < bytes.length) throw misfit();
        offset += bytes.length;
        yield variants.map((variant, i) => bedRecord(variant, bytes, i * stride));
      }
    }
    if (offset !== (await file.stat()).size) throw misfit();
  } finally {
    await file.close();
  }
}

async function contigsOf(bim: string): Promise<string[]> {
  const names = new Set<string>();
  for await (const batch of readSiteTable(bim, () => undefined, 'bim'))
    for (const { contig } of batch) names.add(contig);
  return [...names];
}

/** Opens PLINK's binary files. */
export async function openBed(files: BedFiles, options: ReadOptions): Promise<GenotypeSource> {
  const samples = await readFamSamples(files.fam);
  const hasCodes = options.region !== undefined && !hasMoreAutosomes(await contigsOf(files.bim));
  return {
    path: files.bed,
    files: [files.bed, files.bim, files.fam],
    format: 'PLINK bed',
    samples,
    contigs: [],
    pedigreePath: files.fam,
    records: () => withinRegion(bedRecords(files, samples.length, options), options.region, hasCodes),
  };
}
