import type { GenotypeRecord, GenotypeSource } from '../../genotypes/source.ts';
import { withinRegion, type ReadOptions } from '../../sites/region.ts';
import { readChunks } from '../../text/bytes.ts';
import { damagedBgen, readHeader, type BgenHeader } from './header.ts';
import { parseVariant } from './variant.ts';

async function* records(header: BgenHeader): AsyncGenerator<GenotypeRecord[]> {
  let bytes = Buffer.alloc(0);
  let [at, count] = [header.firstVariantAt, 0];
  for await (const chunk of readChunks(header.path)) {
    const done = Math.min(at, bytes.length);
    bytes = Buffer.concat([bytes.subarray(done), chunk]);
    at -= done;
    const batch: GenotypeRecord[] = [];
    for (let next = parseVariant(header, bytes, at); next; next = parseVariant(header, bytes, at)) {
      batch.push(next.record);
      at = next.end;
    }
    count += batch.length;
    yield batch;
  }
  if (count !== header.variantCount || at !== bytes.length)
    throw damagedBgen(header.path, `after variant ${count}`);
}

/** Opens a BGEN; gives undefined for any other file. It has no REF, so the first allele is taken for that. */
export async function openBgen(path: string, { region }: ReadOptions): Promise<GenotypeSource | undefined> {
  const header = await readHeader(path);
  return (
    header && {
      path,
      files: [path, ...(header.samplePath ? [header.samplePath] : [])],
      format: 'BGEN',
      samples: header.samples,
      contigs: [],
      records: () => withinRegion(records(header), region),
    }
  );
}
