// Makes the cohort that the guides use: npx tsx test-data/cohort/make.ts
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { Random, sum } from '@weft/core';
import { simulateCohort } from '@weft/evaluate';

await simulateCohort({
  folder: fileURLToPath(new URL('.', import.meta.url)),
  samples: 40,
  sites: 200,
  length: 20_000,
  depth: 0.8,
  founders: 4,
  generations: 1000,
});

// A weight that the ALT of one site raises, for the example of a command.
const random = new Random(1);
const [header, ...records] = gunzipSync(readFileSync(new URL('truth.vcf.gz', import.meta.url)))
  .toString()
  .split('\n')
  .filter((line) => /^(#CHROM|[^#])/.test(line))
  .map((line) => line.split('\t').slice(9));
const counts = records.map((cells) => cells.map((cell) => Number(cell[0]) + Number(cell[2])));
const cause = counts.slice(100).find((site) => Math.abs(sum(site) / site.length - 1) < 0.2) ?? [];
const rows = header.map((name, i) => {
  const isMale = random.uniform() < 0.5;
  const weight = 20 + 2 * cause[i] + Number(isMale) + random.normal();
  return `${name},${i === 1 ? 'NA' : weight.toFixed(1)},${isMale ? 'M' : 'F'}\n`;
});
writeFileSync(new URL('phenotypes.csv', import.meta.url), `sample,weight,sex\n${rows.join('')}`);
