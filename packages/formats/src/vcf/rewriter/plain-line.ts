import type { Cells } from '../../genotypes/cells.ts';
import type { GenotypeRecord, GenotypeSource } from '../../genotypes/source.ts';

/** The VCF line of a record from a format that holds no more than calls and depths. `cells` must read AD. */
export function plainLine(record: GenotypeRecord, { samples }: GenotypeSource, cells: Cells): Buffer {
  const [ref, ...alts] = record.alleles;
  const calls = samples.map(() => ['.', '.']);
  // Cells tell two alleles apart at a time, so a marker with more takes several turns.
  for (let alt = 1; alt < Math.max(2, record.alleles.length); alt++) {
    record.decode(cells, { ref: 0, alt });
    cells.alleles.forEach((allele, i) => {
      if (allele >= 0) calls[i >> 1][i & 1] = String(allele * alt);
    });
  }
  const hasDepths = cells.depths.some((depth) => depth > 0);
  const columns = calls.map((call, sample) => {
    const text = call.sort().join('/');
    return hasDepths ? `${text}:${cells.depths[2 * sample]},${cells.depths[2 * sample + 1]}` : text;
  });
  const site = [record.contig, record.position, record.id, ref, alts.join() || '.', '.', '.', '.'];
  return Buffer.from(`${site.join('\t')}\t${hasDepths ? 'GT:AD' : 'GT'}\t${columns.join('\t')}\n`);
}
