// Makes the example of docs/crosses.md: npx tsx test-data/cross/make.ts
// 100 four-way lines, selfed four times and read at 0.5x. Founder Ash was sequenced twice and Dune never.
// The marker chr1_41 has the genotypes of a site at the chromosome's other end.
// version-1.model is what --save-model wrote for chr2:1-10000000, and stays as it is.
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { range } from '@weft/core';
import { breeder, paint, sequence } from '../../packages/plugins/magic/test/breeding.ts';

const [LINES, SITES, MISPLACED] = [100, 300, 40];
const lines = range(0, LINES).map((i) => `L${String(i + 1).padStart(3, '0')}`);
const founders = { Ash_a: 0, Ash_b: 0, Birch: 1, Cedar: 2 };
const header = (samples: string[], formats: string[]) => [
  '##fileformat=VCFv4.2',
  ...[1, 2].map((n) => `##contig=<ID=chr${n},length=50000000>`),
  '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
  ...formats,
  ['#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT', ...samples].join('\t'),
];
const gbs = header(
  [...Object.keys(founders), ...lines],
  ['##FORMAT=<ID=AD,Number=R,Type=Integer,Description="Allelic depths">'],
);
const truth = header(lines, []);

for (const n of [1, 2]) {
  const { random, selfed, funnel } = breeder(n);
  const mosaics = lines.map(() => selfed(funnel(4), 4));
  const { places, alleles, genotypes } = paint(random, 4, SITES, mosaics);
  places.forEach((place: number, site: number) => {
    const misplaced = n === 1 && site === MISPLACED;
    const source = misplaced ? SITES - 1 : site;
    const own: number[] = genotypes.map((line: number[]) => line[source]);
    const reads = [
      ...Object.values(founders).map((label) => sequence(random, 2 * alleles[source][label], 4)),
      ...own.map((genotype) => sequence(random, genotype, 0.5)),
    ];
    const start = `chr${n}\t${Math.round(5e7 * place)}\tchr${n}_${site + 1}\tA\tG\t.\t.\t.`;
    gbs.push([start, 'GT:AD', ...reads.map((counts) => `./.:${counts.join()}`)].join('\t'));
    truth.push([start, 'GT', ...own.map((genotype) => ['0/0', '0/1', '1/1'][genotype])].join('\t'));
  });
}
for (const [name, rows] of Object.entries({ gbs, truth })) {
  writeFileSync(new URL(`${name}.vcf.gz`, import.meta.url), gzipSync(`${rows.join('\n')}\n`));
}
