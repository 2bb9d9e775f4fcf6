// Makes the families of docs/trios.md: npx tsx test-data/trios/make.ts
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { NO_CALL, Random, range } from '@weft/core';
import { noisyCalls, nuclearFamilies, simulateFamilies, trueGenotypes } from '@weft/testing/families';

const plan = nuclearFamilies(20);
const contigs = [
  simulateFamilies(plan, { contig: 'chr1', sites: 500, seed: 1 }),
  simulateFamilies(plan, { contig: 'chrX', sites: 100, seed: 2 }),
];
const write = (name: string, data: string | Buffer) => writeFileSync(new URL(name, import.meta.url), data);

/** `cells` is `[contig][sample][site]`. */
function writeVcf(name: string, format: 'GT' | 'AD', cells: string[][][]): void {
  const lines = [
    '##fileformat=VCFv4.2',
    '##contig=<ID=chr1,length=248956422>',
    '##contig=<ID=chrX,length=156040895>',
    format === 'GT'
      ? '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">'
      : '##FORMAT=<ID=AD,Number=R,Type=Integer,Description="Allelic depths">',
    ['#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT', ...contigs[0].samples].join('\t'),
    ...contigs.flatMap(({ sites: { contig, positions, ref, alt } }, c) =>
      Array.from(positions, (position, site) =>
        [
          contig,
          position,
          '.',
          ref[site],
          alt[site],
          '.',
          '.',
          '.',
          format,
          ...cells[c].map((row) => row[site]),
        ].join('\t'),
      ),
    ),
  ];
  write(name, gzipSync(`${lines.join('\n')}\n`));
}

// As arrays do, the calls give a male's X as a homozygote.
const asText = (rows: number[][]) =>
  rows.map((row) => row.map((call) => (call === NO_CALL ? './.' : ['0/0', '0/1', '1/1'][call])));
writeVcf('truth.vcf.gz', 'GT', contigs.map(trueGenotypes).map(asText));
writeVcf(
  'calls.vcf.gz',
  'GT',
  contigs.map((families) => asText(noisyCalls(families))),
);

const random = new Random(1);
function depthsOf(genotype: number): string {
  const reads = range(0, 10).filter(() => random.uniform() < 0.1);
  const alt = reads.filter(() => random.uniform() < genotype / 2).length;
  return `${reads.length - alt},${alt}`;
}
writeVcf(
  'depths.vcf.gz',
  'AD',
  contigs.map(trueGenotypes).map((rows) => rows.map((row) => row.map(depthsOf))),
);

const famLines = plan.map(({ name, father = 0, mother = 0, sex }) =>
  [`F${name.slice(3)}`, name, father, mother, sex === 'male' ? 1 : 2, -9].join('\t'),
);
write('families.fam', `${famLines.join('\n')}\n`);
