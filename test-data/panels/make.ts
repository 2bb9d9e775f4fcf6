// Makes the panels and the admixed samples that the guides use: npx tsx test-data/panels/make.ts
import { fileURLToPath } from 'node:url';
import { simulateAdmixture } from '@weft/testing/admixture/simulate';
import { writeAdmixture } from '@weft/testing/admixture/write';

const admixture = simulateAdmixture({
  length: 4e6,
  spacing: 2000,
  panel: 40,
  samples: 8,
  share: 0.4,
  generations: 20,
});
writeAdmixture(fileURLToPath(new URL('.', import.meta.url)), admixture, { seed: 1, typedEvery: 4, depth: 1 });

// hfhmm-v1.weft is never remade, as it shows that old saved models still open. It came from:
//   weft impute --model hfhmm --local-ancestry --reach 0.5 -K 6 --starts 1 --region chr1:1-400000 \
//     --vcf depths.vcf.gz --panel A.vcf.gz --panel B.vcf.gz --save-model hfhmm-v1.weft --out out.vcf.gz
