// Makes the cohort that the guides use: npx tsx test-data/cohort/make.ts
import { fileURLToPath } from 'node:url';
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
