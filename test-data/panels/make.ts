// Makes the panels and the admixed samples that the guides use: npx tsx test-data/panels/make.ts
import { fileURLToPath } from 'node:url';
import { simulateAdmixture } from '../../tools/admixture/simulate.ts';
import { writeAdmixture } from '../../tools/admixture/write.ts';

const admixture = simulateAdmixture({
  length: 4e6,
  spacing: 2000,
  panel: 40,
  samples: 8,
  share: 0.4,
  generations: 20,
});
writeAdmixture(fileURLToPath(new URL('.', import.meta.url)), admixture, { seed: 1, typedEvery: 4, depth: 1 });
